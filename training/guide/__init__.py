"""Makes the weights of `auto`'s layout network."""
