"""Compiled inner loops, vector instructions, threads, and a solver. Nothing here knows what a picture means."""
