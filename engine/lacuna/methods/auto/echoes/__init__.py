"""Things that recur: a half-hidden window is like its neighbour, and a gable like its other half."""
