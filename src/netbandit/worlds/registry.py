"""Look up the worlds by name. Names join with +, as in incomes+typos."""

from collections.abc import Mapping, Sequence
from typing import Any

from netbandit.basics.loading import is_user_file, load_subclass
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
    """Return the address of a world's class, or an empty string for the linear world."""
    return (
        name if is_user_file(name) else INTERACTIONS if _normalised(name) == "interactions" else ""
    )


def resolve_world(
    name: str, added: Sequence[str], options: Mapping[str, Any], size: int, has_cost: bool = False
) -> tuple[str, dict[str, Any]]:
    """Return a world's address and its checked options. `added` names worlds to join with it."""
    address = world_address(name)
    if address:
        world_class = load_subclass(address, World, name)
        if added:
            raise InputError(f"{name}: decides the noise itself, so it cannot have {added[0]} too")
        _require_best_action(world_class, name, size, has_cost)
        values = dict(options)
    else:
        world_class = LinearWorld
        values = _linear_options(name, added) | dict(options)
    checked = vars(validated_options(world_class.Options, values, name))
    return address, {key: checked[key] for key in values}


def _require_best_action(world_class: type[World], name: str, size: int, has_cost: bool) -> None:
    """Refuse a world whose best action would have to be found by trying too many."""
    tries_all = has_cost or world_class.best_total is World.best_total
    if tries_all and size > MOST_ENUMERATED:
        reason = "has no `best_total`, and " if is_user_file(name) else ""
        raise InputError(
            f"{name}: {'with a cost, ' if has_cost else reason}the best action can be found by "
            f"trying all only up to {MOST_ENUMERATED} people, not {size}"
        )


def _linear_options(name: str, added: Sequence[str]) -> dict[str, Any]:
    """Combine the options of the linear worlds that `name` joins with +, and of the added ones."""
    options: dict[str, Any] = {}
    for part in [*name.split("+"), *added]:
        if _normalised(part) == "interactions":
            raise InputError(f"{name}: interactions cannot be joined with another world")
        if _normalised(part) not in WORLDS:
            known = [*WORLDS, "interactions", "FILE.py:Class"]
            raise InputError(unknown_name("world", part, known))
        options |= WORLDS[_normalised(part)]
    return options


def _normalised(name: str) -> str:
    return name.strip().lower().replace("-", "_")
