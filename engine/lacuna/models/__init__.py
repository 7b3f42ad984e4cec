"""Loading and running learnt weights."""
