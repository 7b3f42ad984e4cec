"""Makes the graphs with which ONNX Runtime runs the published models."""
