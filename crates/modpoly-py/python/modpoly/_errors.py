"""The one exception of our own."""


class LimitError(MemoryError, ValueError):
    """A job is above one of the stated limits, however much memory there is."""
