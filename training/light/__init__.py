"""Trains the networks that find what a thing casts, and what veils a selection."""
