"""Arrays of pixels: boxes, shapes, depths, colours, and the working space."""
