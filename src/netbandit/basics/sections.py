"""Define the base class and the field types that all sections of the config share."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from netbandit.basics.mappings import without_nulls

Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Text = Annotated[str, Field(coerce_numbers_to_str=True)]
Key = TypeVar("Key")
Entry = TypeVar("Entry")
# Named entries, of which null drops one.
Entries = Annotated[dict[Key, Entry], BeforeValidator(without_nulls)]


class Section(BaseModel):
    """A Section is a frozen part of the config that refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _null_gives_the_default(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        known = cls.model_fields  # any other key stays, to be refused
        return {
            key: value for key, value in values.items() if value is not None or key not in known
        }
