"""Every limit that the docs state, tried just over. The numbers here are the docs', not the code's."""
