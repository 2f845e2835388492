"""Which deepzoom this is."""

__version__ = "0.2.0"

# The last release to change what a kept band or segment holds. Work folders are named by it.
PIECES_RELEASE = "0.1.0"
