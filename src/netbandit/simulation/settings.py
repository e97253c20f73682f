"""Points and settings: the part of the config that one simulation needs."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from netbandit.basics.limits import LIMITS
from netbandit.basics.locations import WORKFLOW
from netbandit.basics.mappings import as_mapping, merged, without_nulls
from netbandit.basics.options import Share
from netbandit.basics.validation import unknown_name, validated
from netbandit.basics.written_values import checked_values
from netbandit.basics.yaml_text import parse_mapping
from netbandit.errors import InputError

Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Text = Annotated[str, Field(coerce_numbers_to_str=True)]
Key = TypeVar("Key")
Entry = TypeVar("Entry")
# Named entries, of which null drops one.
Entries = Annotated[dict[Key, Entry], BeforeValidator(without_nulls)]
OptionsByPolicy = Entries[str, dict[str, Any]]

SHIPPED_CONFIG = WORKFLOW / "config" / "config.yaml"


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _null_gives_the_default(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        known = cls.model_fields  # any other key stays, to be refused
        return {key: each for key, each in values.items() if each is not None or key not in known}


class Point(Section):
    """One point of an experiment."""

    size: Count
    sparsity: NonNegative
    signal: Positive
    horizon: Count
    seed: Seed
    noise: Literal["normal", "student_t3"] = "normal"
    noise_scale: Positive = 1.0  # multiplies every policy's noise
    one_sign: bool = False
    missing_links: Share = 0.0
    false_links: Share = 0.0
    movement: Literal["none", "shocks", "trend", "season"] = "none"
    world: str = "paper"  # a name in WORLDS, several joined by +, or FILE.py:Class
    world_options: dict[str, Any] = {}
    network_options: dict[str, Any] = {}  # for a network model
    budget: Annotated[int, Field(ge=0)] | None = None  # at most this many are treated
    cost: float = 0.0  # of treating one person, which regret counts

    @field_validator("horizon")
    @classmethod
    def _within_limit(cls, horizon: int) -> int:
        if horizon > LIMITS["rounds"]:
            raise ValueError(f"is too large: it must be within the limit of {LIMITS['rounds']:,}")
        return horizon


class Constants(Section):
    """Options by policy. The last two are more specific, and win over the first."""

    policies: OptionsByPolicy = {}
    village_policies: OptionsByPolicy = {}
    size_policies: Entries[Count, OptionsByPolicy] = {}  # on drawn networks of exactly that size

    def options(self, policy: str, drawn_size: int | None, on_villages: bool) -> dict[str, Any]:
        """`drawn_size` is None on a given network."""
        specific = self.village_policies if on_villages else self.size_policies.get(drawn_size or 0)
        own = self.policies.get(policy, {}) | (specific or {}).get(policy, {})
        if policy == "linucb-search":
            baseline = self.options("linucb", drawn_size, on_villages)
            return {k: v for k, v in baseline.items() if k not in ("solver", "time_limit")} | own
        return own


class Setting(Constants):
    extends: str | None = Field(None, exclude=True)  # all that it has is written out here
    description: Text = ""
    change: Text = ""  # from the setting that it extends; titles a panel of the `steps` study
    weak_factor: Share
    summed_noise: Literal["sqrt_d", "d"]
    noise_scales: Entries[
        str, Positive
    ] = {}  # by policy, where the world gives it other noise than 1
    tuned: bool = False  # its constants were searched, so it gives no verdict on the paper
    tuned_at: dict[str, Any] = {}  # how the point of that search differed from Figure 1's
    tuning_villages: list[int] = []  # where `village_policies` was searched


class Limit(Section):
    memory_limit_gb: Positive


class Defaults(Limit, Constants):
    point: Point
    settings: dict[str, Setting]


@cache
def shipped_values(file: Path = SHIPPED_CONFIG) -> Mapping[str, Any]:
    """Return a shipped file as it is written, for `checked_values`."""
    return parse_mapping(file.read_bytes(), file)


@cache
def shipped_defaults() -> Defaults:
    needed = {key: value for key, value in shipped_values().items() if key in Defaults.model_fields}
    values = checked_values(needed, Defaults)
    return validated(Defaults, values | {"settings": with_inheritance(values["settings"])}, "")


def with_inheritance(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Each setting with all that it `extends` written out."""
    settings = without_nulls(settings)
    return {name: _inherited(settings, [name]) for name in settings}


def _inherited(settings: Mapping[str, Any], chain: list[str]) -> dict[str, Any]:
    own = as_mapping(settings[chain[-1]], f"settings.{chain[-1]}")
    if own.get("extends") is None:
        return without_nulls(own)
    parent = str(own["extends"])
    if parent not in settings:
        raise InputError(
            f"settings.{chain[-1]}.extends: {unknown_name('setting', parent, settings)}"
        )
    if parent in chain:
        raise InputError(f"settings.{chain[-1]}.extends: {parent!r} closes a circle")
    inherited = _inherited(settings, [*chain, parent])
    inherited.update(description="", change="")
    for policy, stated in as_mapping(own.get("policies"), f"settings.{chain[-1]}.policies").items():
        if stated == {}:
            continue
        # Or constants that a setting states would be overruled in some places by its parent's.
        inherited["size_policies"] = {
            size: merged(as_mapping(policies, f"settings.{parent}.size_policies"), {policy: None})
            for size, policies in inherited.get("size_policies", {}).items()
        }
        on_villages = inherited.get("village_policies", {})
        if isinstance(on_villages.get(policy), Mapping) and isinstance(stated, Mapping):
            kept = {key: each for key, each in on_villages[policy].items() if key not in stated}
            inherited["village_policies"] = on_villages | {policy: kept}
    return without_nulls(merged(inherited, own))
