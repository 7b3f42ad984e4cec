"""What the engine and the editors' plug-ins share. Standard library only: editors have no numpy."""

__version__ = "0.2.0"
