"""Square windows of any size: where they lie, how they differ, their best matches, and their weighted mean."""
