"""Selecting things: by clicks, by a loop, and people by themselves."""
