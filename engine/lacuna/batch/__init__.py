"""Whole folders: which pictures there are to fill, and running them on this machine or on a cluster."""
