"""Points and settings are the part of the config that one simulation needs."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from netbandit.basics.limits import LIMITS
from netbandit.basics.locations import WORKFLOW
from netbandit.basics.mappings import as_mapping, merged, without_nulls
from netbandit.basics.options import Share
from netbandit.basics.sections import Count, Entries, NonNegative, Positive, Section, Seed, Text
from netbandit.basics.validation import unknown_name, validated
from netbandit.basics.written_values import checked_values
from netbandit.basics.yaml_text import parse_mapping
from netbandit.errors import InputError

OptionsByPolicy = Entries[str, dict[str, Any]]

SHIPPED_CONFIG = WORKFLOW / "config" / "config.yaml"


class Point(Section):
    """A Point holds the numbers that fix a run, such as its size, sparsity, signal and horizon."""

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
    """These are options by policy. Those for villages or for one size win over the general ones."""

    policies: OptionsByPolicy = {}
    village_policies: OptionsByPolicy = {}
    size_policies: Entries[Count, OptionsByPolicy] = {}  # on drawn networks of exactly that size

    def options(self, policy: str, drawn_size: int | None, on_villages: bool) -> dict[str, Any]:
        """Return a policy's options on one network. `drawn_size` is None if it is a given one."""
        specific = self.village_policies if on_villages else self.size_policies.get(drawn_size or 0)
        options = self.policies.get(policy, {}) | (specific or {}).get(policy, {})
        if policy == "linucb-search":
            baseline = self.options("linucb", drawn_size, on_villages)
            return {
                key: value for key, value in baseline.items() if key not in ("solver", "time_limit")
            } | options
        return options


class Setting(Constants):
    """A Setting is one version of the experiment: the algorithms' constants, and the noise."""

    extends: str | None = Field(None, exclude=True)  # all that it has is written out here
    description: Text = ""
    change: Text = ""  # from the setting that it extends; titles a panel of the `steps` study
    weak_factor: Share
    summed_noise: Literal["sqrt_d", "d"]
    noise_scales: Entries[str, Positive] = {}  # by policy, where its noise is not of size 1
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
    """Return the shipped point, settings and memory limit, which `simulate` starts from."""
    needed = {key: value for key, value in shipped_values().items() if key in Defaults.model_fields}
    values = checked_values(needed, Defaults)
    return validated(Defaults, values | {"settings": with_inheritance(values["settings"])}, "")


def with_inheritance(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return each setting with all that it `extends` written out."""
    settings = without_nulls(settings)
    return {name: _inherited(settings, [name]) for name in settings}


def _inherited(settings: Mapping[str, Any], chain: list[str]) -> dict[str, Any]:
    """Return the last setting of `chain`, merged over those that it extends.

    The chain lists the settings that led here, so that a circle is noticed.
    """
    written = as_mapping(settings[chain[-1]], f"settings.{chain[-1]}")
    if written.get("extends") is None:
        return without_nulls(written)
    parent = str(written["extends"])
    if parent not in settings:
        raise InputError(
            f"settings.{chain[-1]}.extends: {unknown_name('setting', parent, settings)}"
        )
    if parent in chain:
        raise InputError(f"settings.{chain[-1]}.extends: {parent!r} closes a circle")
    inherited = _inherited(settings, [*chain, parent])
    inherited.update(description="", change="")
    for policy, stated in as_mapping(
        written.get("policies"), f"settings.{chain[-1]}.policies"
    ).items():
        if stated == {}:
            continue
        # Or constants that a setting states would be overruled in some places by its parent's.
        inherited["size_policies"] = {
            size: merged(as_mapping(policies, f"settings.{parent}.size_policies"), {policy: None})
            for size, policies in inherited.get("size_policies", {}).items()
        }
        on_villages = inherited.get("village_policies", {})
        if isinstance(on_villages.get(policy), Mapping) and isinstance(stated, Mapping):
            kept = {key: value for key, value in on_villages[policy].items() if key not in stated}
            inherited["village_policies"] = on_villages | {policy: kept}
    return without_nulls(merged(inherited, written))
