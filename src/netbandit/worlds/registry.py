"""The worlds by name. Names join with +, as in incomes+typos."""

from collections.abc import Mapping
from typing import Any

from netbandit.basics.loading import is_outside, load_subclass
from netbandit.basics.validation import unknown_name, validated_options
from netbandit.errors import InputError
from netbandit.networks.patterns import MOST_ENUMERATED
from netbandit.worlds.base import World
from netbandit.worlds.linear import LinearWorld

INTERACTIONS = "netbandit.worlds.interactions:InteractionWorld"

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
    "persistent": {"field": True, "persistence": 0.9},
    "drifting": {"field": True, "persistence": 1.0},
}


def world_address(name: str) -> str:
    """Empty for the linear world."""
    return name if is_outside(name) else INTERACTIONS if _entry(name) == "interactions" else ""


def resolve_world(
    name: str, also: list[str], options: Mapping[str, Any], size: int, has_cost: bool = False
) -> tuple[str, dict[str, Any]]:
    """Its address and its checked options. `also` has further entries."""
    address = world_address(name)
    kind = load_subclass(address, World, name) if address else LinearWorld
    values: dict[str, Any] = {}
    if address and also:
        raise InputError(f"{name}: decides the noise itself, so it cannot have {also[0]} too")
    if address and size > MOST_ENUMERATED and (has_cost or kind.best_total is World.best_total):
        reason = "has no `best_total`, and " if is_outside(name) else ""
        raise InputError(
            f"{name}: {'with a cost, ' if has_cost else reason}the best action can be found by "
            f"trying all only up to {MOST_ENUMERATED} people, not {size}"
        )
    for part in [] if address else [*name.split("+"), *also]:
        if _entry(part) == "interactions":
            raise InputError(f"{name}: interactions cannot be joined with another world")
        if _entry(part) not in WORLDS:
            known = [*WORLDS, "interactions", "FILE.py:Class"]
            raise InputError(unknown_name("world", part, known))
        values |= WORLDS[_entry(part)]
    values |= options
    checked = vars(validated_options(kind.Options, values, name))
    return address, {key: checked[key] for key in values}


def _entry(name: str) -> str:
    return name.strip().lower().replace("-", "_")
