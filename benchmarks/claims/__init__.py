"""Each paper's own claims, measured on our pictures."""
