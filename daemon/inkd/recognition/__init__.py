"""Reading handwriting: the network, its language model and the lattice."""
