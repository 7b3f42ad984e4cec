"""Makes the weights of the engine's two networks. docs/methods/damage.md and auto.md say how to run it."""
