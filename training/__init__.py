"""Makes the weights of the engine's models. docs/methods/damage.md and auto.md say how to run it."""
