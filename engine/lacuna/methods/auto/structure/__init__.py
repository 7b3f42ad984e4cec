"""What is drawn or built: strokes, the edges between flat colours, and patterns on planes."""
