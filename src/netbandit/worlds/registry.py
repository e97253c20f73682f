"""The worlds by name. Names join with +, as in incomes+typos."""

from collections.abc import Mapping
from typing import Any

from netbandit.basics.loading import is_outside, load_subclass
from netbandit.basics.validation import unknown_name, validated_options
from netbandit.errors import InputError
from netbandit.worlds.base import MOST_ENUMERATED, World
from netbandit.worlds.linear import LinearWorld

# Each is the linear world with these options.
WORLDS: dict[str, dict[str, Any]] = {
    "paper": {},
    "student_t3": {"noise": "student_t3"},
    "shocks": {"movement": "shocks"},
    "trend": {"movement": "trend"},
    "season": {"movement": "season"},
    "clean": {"field": True},
    "incomes": {"field": True, "inequality": 1.0},
    "counts": {"field": True, "inequality": 1.2, "noise": "poisson"},
    "typos": {"field": True, "typos": 0.01},
    "carry_over": {"field": True, "own_delay": 0.5, "spillover_delay": 0.5},
    "late": {"field": True, "spillover_delay": 1.0},
    "groups": {"field": True, "communities": 4},
}


def world_class(name: str) -> type[World]:
    return load_subclass(name, World, name) if is_outside(name) else LinearWorld


def resolve_world(
    name: str, also: list[str], options: Mapping[str, Any], size: int
) -> tuple[str, dict[str, Any]]:
    """The address, if it is a user's, and the checked options. `also` has further entries."""
    kind = world_class(name)
    values: dict[str, Any] = {}
    if is_outside(name) and also:
        raise InputError(f"{name}: decides the noise itself, so it cannot have {also[0]} too")
    if kind.best_total is World.best_total and size > MOST_ENUMERATED:
        raise InputError(
            f"{name}: has no `best_total`, and the best action can be found by trying all only "
            f"up to {MOST_ENUMERATED} people, not {size}"
        )
    for part in [] if is_outside(name) else [*name.split("+"), *also]:
        entry = part.strip().lower().replace("-", "_")
        if entry not in WORLDS:
            raise InputError(unknown_name("world", part, [*WORLDS, "FILE.py:Class"]))
        values |= WORLDS[entry]
    values |= options
    checked = vars(validated_options(kind.Options, values, name))
    return name * is_outside(name), {key: checked[key] for key in values}
