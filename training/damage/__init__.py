"""Trains the network that finds damage."""
