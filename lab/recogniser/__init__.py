"""Trains the network that reads Latin script."""
