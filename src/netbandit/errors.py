"""These are the errors and warnings that users see."""


class InputError(ValueError):
    """An input cannot be used, for a reason that the user can put right.

    The message names the file, line or key, and the cause. It is a ``ValueError``.
    """


class SolverError(InputError):
    """A solver ended in a way that gives no usable answer."""


class InputWarning(UserWarning):
    """A part of an input was left out, or was read in a way that the user should check.

    To make these errors, call ``warnings.simplefilter("error", netbandit.InputWarning)``.
    """
