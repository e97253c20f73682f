"""The base of the constants that a policy or a world takes."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from annotated_types import Ge, Le

Share = Annotated[float, Ge(0), Le(1)]


@dataclass(frozen=True)
class Options:
    """Subclass it as a frozen dataclass. The annotations are what config is validated against."""

    __pydantic_config__: ClassVar = {"extra": "forbid", "allow_inf_nan": False}
