"""The one error that users are meant to see."""


class LacunaError(ValueError):
    """A fill cannot be done. The message names the cause and the cure."""
