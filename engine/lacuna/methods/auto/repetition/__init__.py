"""What recurs: patterns on a plane, lines toward a point, and correspondences of the rim."""
