"""Measurements of speed, memory and the papers' claims. See docs/benchmarks.md."""
