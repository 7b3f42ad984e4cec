"""One fill, from checked arguments to the finished picture."""
