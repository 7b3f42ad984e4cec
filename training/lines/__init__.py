"""Trains the network that carries thin lines across a hole."""
