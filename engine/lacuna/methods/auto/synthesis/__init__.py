"""Patches are matched and averaged, from a coarse level to full size (Wexler et al.; Barnes et al.)."""
