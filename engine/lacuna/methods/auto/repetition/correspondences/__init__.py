"""Correspondences: places where a stretch of the rim is found again, such as the next window."""
