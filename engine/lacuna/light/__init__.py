"""Shadows, reflections and stains: finding those that a thing casts, and lifting them."""
