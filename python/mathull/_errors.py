"""What the package raises, and warns of."""


class Error(Exception):
    """The input or the machine failed. With `comm`, every rank raises it."""

    __module__ = "mathull"


class UsageError(Error, ValueError):
    """An argument is wrong."""

    __module__ = "mathull"


class Notice(UserWarning):
    """The call went on, but its result may not be what was meant."""

    __module__ = "mathull"
