"""What the patches are drawn toward: the network's guess, and what the artist has drawn."""
