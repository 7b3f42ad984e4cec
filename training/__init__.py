"""Makes the weights of the network that finds damage. docs/methods/damage.md says how to run it."""
