"""Checks what a policy or a world hands back, so that a slip in a user's code gives one message
and no wrong number. It guards against slips, not against cheating."""

import inspect
from collections.abc import Callable
from functools import cache, partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.basics.locations import PACKAGE, shown
from netbandit.errors import InputError

# What each method is called with, after `self`.
_CALLS: dict[str, dict[str, tuple[str, ...]]] = {
    "Policy": {
        "__init__": ("knowledge", "options", "rng"),
        "propose": (),
        "allows": ("actions",),
        "observe": ("actions", "outcomes"),
        "update": ("actions", "outcomes"),
    },
    "BatchedPolicy": {"plan": (), "learn": ("moments",)},
    "World": {
        "__init__": ("effects", "options", "rng"),
        "outcomes": ("actions",),
        "expected_total": ("action",),
        "best_total": ("budget",),
        "random_total": ("budget",),
    },
}


def is_users(owner: Any, method: str) -> bool:
    """Whether that method of an object or a class was written outside this package."""
    code = getattr(inspect.unwrap(getattr(owner, method, len)), "__code__", None)
    return code is not None and not _in_package(code.co_filename)


@cache
def _in_package(file: str) -> bool:
    return Path(file).resolve().is_relative_to(PACKAGE)


def slip(owner: Any, method: str, cause: str) -> InputError:
    kind = owner if isinstance(owner, type) else type(owner)
    message = f"{kind.__name__}.{method}: {cause}"
    if is_users(owner, method):
        code = inspect.unwrap(getattr(owner, method)).__code__
        message = f"{shown(Path(code.co_filename))}, line {code.co_firstlineno}: {message}"
    return InputError(message)


def require_signatures(kind: type) -> None:
    for base in kind.__mro__[1:]:
        for method, arguments in _CALLS.get(base.__name__, {}).items():
            if inspect.isfunction(function := inspect.getattr_static(kind, method, None)):
                try:
                    inspect.signature(function).bind("self", *arguments)
                except TypeError:
                    wanted = ", ".join(["self", *arguments])
                    raise slip(kind, method, f"must take ({wanted})") from None


def constructed(kind: type, *arguments: Any) -> Any:
    made = kind(*arguments)
    if not hasattr(made, "rng"):
        raise slip(made, "__init__", "must pass its arguments to super().__init__")
    return made


def numbers(owner: Any, method: str, value: Any, shape: tuple[int, ...], wanted: str) -> Floats:
    """A copy of what the method gave. It may still hold NaN."""
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        array = None
    if value is None or array is None or array.shape != shape:
        found = "nothing" if value is None else f"a value of type {type(value).__name__}"
        if array is not None and array.ndim:
            found += f" with the shape {array.shape}"
        raise slip(owner, method, f"must give {wanted}, but gave {found}")
    return array


def total(world: Any, method: str, argument: Any) -> float:
    value = getattr(world, method)(argument)
    if not isinstance(value, float):
        value = np.squeeze(value) if isinstance(value, np.ndarray) else value
        value = numbers(world, method, value, (), "one number")
    if not np.isfinite(value):
        raise slip(world, method, f"must give a finite number, not {value}")
    return float(value)


def outcomes(world: Any, actions: Floats) -> Floats:
    wanted = f"one number for each of {world.size} people"
    values = numbers(world, "outcomes", world.outcomes(read_only(actions)), (world.size,), wanted)
    if np.isinf(values).any():
        raise slip(world, "outcomes", "gave an infinite outcome")
    return values


def proposal(policy: Any, size: int, budget: int | None) -> Floats:
    """The next action, as an array of one round."""
    wanted = f"+1 or -1 for each of the {size} people"
    action = numbers(policy, "propose", policy.propose(), (size,), wanted)[None]
    if not policy.allows(action.copy()):
        raise slip(policy, "propose", f"must give {wanted}")
    return playable(policy, "propose", action, budget)


def playable(policy: Any, method: str, actions: Floats, budget: int | None) -> Floats:
    """Whatever the policy itself allows. A part of a treatment takes a place in the budget."""
    if not (np.abs(actions) <= 1).all():
        raise slip(policy, method, "gave an action that is not between -1 and +1")
    if budget is not None and (treated := np.sum(actions > -1, axis=1).max()) > budget:
        raise slip(policy, method, f"treats {treated} people, but the budget is {budget}")
    return actions


def batch_values(policy: Any, batch: Any) -> dict[str, Any]:
    """The fields of a Batch, checked and copied."""
    rounds, size = batch.rounds, policy.knowledge.size
    if not (isinstance(rounds, Real) and float(rounds) >= 1 and float(rounds).is_integer()):
        raise slip(policy, "plan", f"a batch must have 1 or more whole rounds, not {rounds}")
    wanted = f"a probability between 0 and 1 for each of the {size} people"
    chances = numbers(policy, "plan", batch.treat_probability, (size,), wanted)
    if (wrong := ~((chances >= 0) & (chances <= 1))).any():
        raise slip(policy, "plan", f"must give {wanted}, not {chances[wrong][0]:g}")
    gains = batch.gains and partial(_checked_gains, policy, batch.gains)
    return {"rounds": int(float(rounds)), "treat_probability": chances, "gains": gains}


def _checked_gains(
    policy: Any, gains: Callable[..., Any], rounds: int, rng: np.random.Generator
) -> Floats:
    wanted = "`gains` with a number for each round and person"
    values = numbers(policy, "plan", gains(rounds, rng), (rounds, policy.size), wanted)
    if np.isnan(values).any():
        raise slip(policy, "plan", f"must give {wanted}, not nan")
    return values


def require_count(policy: Any, played: int) -> None:
    if policy.played != played:
        method = "learn" if is_users(policy, "learn") else "plan"
        raise slip(policy, method, "must leave `played` alone: the rounds are counted for it")


def read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
