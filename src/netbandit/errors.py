"""The errors that users see."""


class InputError(ValueError):
    """Something the user can put right. The message names the place and the cause."""


class SolverError(InputError):
    """A solver ended in a way that gives no usable answer."""


class InputWarning(UserWarning):
    """Something in a user's file was left out, or read in a way that they should check."""
