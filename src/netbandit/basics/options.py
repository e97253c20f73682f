"""Define the base class of the options that a policy or a world takes."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from annotated_types import Ge, Le

Share = Annotated[float, Ge(0), Le(1)]


@dataclass(frozen=True)
class Options:
    """Subclass this as a frozen dataclass to give a policy or a world its options.

    Assign the subclass to the attribute ``Options`` of your class. Each field is then a key that a
    config, ``--set`` or a keyword can give, and its value is checked against its annotation.
    The object finds the values in ``self.options``.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import netbandit
    >>> @dataclass(frozen=True)
    ... class MyOptions(netbandit.Options):
    ...     rounds: int = 100
    >>> MyOptions(rounds=50).rounds
    50
    """

    __pydantic_config__: ClassVar = {"extra": "forbid", "allow_inf_nan": False}
