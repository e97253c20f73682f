"""Check what a user's policy or world returns.

A mistake in their code then gives one message and no wrong number. These checks guard against
mistakes, not against cheating.
"""

import inspect
from collections.abc import Callable
from functools import cache, partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.basics.locations import PACKAGE, short_path
from netbandit.errors import InputError

# What each method is called with, after `self`.
_METHOD_ARGUMENTS: dict[str, dict[str, tuple[str, ...]]] = {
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


def is_user_method(owner: Any, method: str) -> bool:
    """Tell whether that method of an object or a class was written outside this package."""
    code = getattr(inspect.unwrap(getattr(owner, method, len)), "__code__", None)
    return code is not None and not _in_package(code.co_filename)


@cache
def _in_package(file: str) -> bool:
    return Path(file).resolve().is_relative_to(PACKAGE)


def user_error(owner: Any, method: str, cause: str) -> InputError:
    """Return an error that names the method, and also its file and line if a user wrote it."""
    owner_class = owner if isinstance(owner, type) else type(owner)
    message = f"{owner_class.__name__}.{method}: {cause}"
    if is_user_method(owner, method):
        code = inspect.unwrap(getattr(owner, method)).__code__
        message = f"{short_path(Path(code.co_filename))}, line {code.co_firstlineno}: {message}"
    return InputError(message)


def require_signatures(user_class: type) -> None:
    """Refuse a policy or world whose methods cannot take the arguments that we call them with."""
    for base in user_class.__mro__[1:]:
        for method, arguments in _METHOD_ARGUMENTS.get(base.__name__, {}).items():
            function = inspect.getattr_static(user_class, method, None)
            if not inspect.isfunction(function):
                continue
            try:
                inspect.signature(function).bind("self", *arguments)
            except TypeError:
                wanted = ", ".join(["self", *arguments])
                raise user_error(user_class, method, f"must take ({wanted})") from None


def construct(cls: type, *arguments: Any) -> Any:
    """Return a new policy or world, and refuse one that skipped its base class's `__init__`."""
    instance = cls(*arguments)
    if not hasattr(instance, "rng"):
        raise user_error(instance, "__init__", "must pass its arguments to super().__init__")
    return instance


def checked_array(
    owner: Any, method: str, value: Any, shape: tuple[int, ...], wanted: str
) -> Floats:
    """Return a float copy of what a method gave, and refuse any other shape. NaN passes.

    `wanted` describes the right value in the message.
    """
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        array = None
    if value is None or array is None or array.shape != shape:
        given = "nothing" if value is None else f"a value of type {type(value).__name__}"
        if array is not None and array.ndim:
            given += f" with the shape {array.shape}"
        raise user_error(owner, method, f"must give {wanted}, but gave {given}")
    return array


def checked_total(world: Any, method: str, argument: Any) -> float:
    """Call one of a world's methods for a total, and refuse anything but one finite number."""
    value = getattr(world, method)(argument)
    if not isinstance(value, float):
        value = np.squeeze(value) if isinstance(value, np.ndarray) else value
        value = checked_array(world, method, value, (), "one number")
    if not np.isfinite(value):
        raise user_error(world, method, f"must give a finite number, not {value}")
    return float(value)


def checked_outcomes(world: Any, actions: Floats) -> Floats:
    """Return the world's outcomes in the last round of `actions`, one for each person."""
    wanted = f"one number for each of {world.size} people"
    values = checked_array(
        world, "outcomes", world.outcomes(read_only(actions)), (world.size,), wanted
    )
    if np.isinf(values).any():
        raise user_error(world, "outcomes", "gave an infinite outcome")
    return values


def checked_proposal(policy: Any, size: int, budget: int | None) -> Floats:
    """Return the policy's next action as an array of one round, if it is a legal one."""
    wanted = f"+1 or -1 for each of the {size} people"
    action = checked_array(policy, "propose", policy.propose(), (size,), wanted)[None]
    if not policy.allows(action.copy()):
        raise user_error(policy, "propose", f"must give {wanted}")
    return checked_actions(policy, "propose", action, budget)


def checked_actions(policy: Any, method: str, actions: Floats, budget: int | None) -> Floats:
    """Return the actions, if they lie between -1 and +1 and keep to the budget.

    Any action above -1 counts as one treatment against the budget.
    """
    if not (np.abs(actions) <= 1).all():
        raise user_error(policy, method, "gave an action that is not between -1 and +1")
    if budget is not None and (treated := np.sum(actions > -1, axis=1).max()) > budget:
        raise user_error(policy, method, f"treats {treated} people, but the budget is {budget}")
    return actions


def checked_batch_fields(policy: Any, batch: Any) -> dict[str, Any]:
    """Return checked copies of the fields of a Batch that a user's policy planned."""
    rounds = batch.rounds
    size = policy.knowledge.size
    if not (isinstance(rounds, Real) and float(rounds) >= 1 and float(rounds).is_integer()):
        raise user_error(policy, "plan", f"a batch must have 1 or more whole rounds, not {rounds}")
    wanted = f"a probability between 0 and 1 for each of the {size} people"
    chances = checked_array(policy, "plan", batch.treat_probability, (size,), wanted)
    if (wrong := ~((chances >= 0) & (chances <= 1))).any():
        raise user_error(policy, "plan", f"must give {wanted}, not {chances[wrong][0]:g}")
    gains = batch.gains and partial(_checked_gains, policy, batch.gains)
    return {"rounds": int(float(rounds)), "treat_probability": chances, "gains": gains}


def _checked_gains(
    policy: Any, gains: Callable[..., Any], rounds: int, rng: np.random.Generator
) -> Floats:
    """Call a user's `gains` function, and refuse all but a number for each round and person."""
    wanted = "`gains` with a number for each round and person"
    values = checked_array(policy, "plan", gains(rounds, rng), (rounds, policy.size), wanted)
    if np.isnan(values).any():
        raise user_error(policy, "plan", f"must give {wanted}, not nan")
    return values


def require_round_count(policy: Any, played: int) -> None:
    """Refuse a policy that has changed `played`, which the simulator counts for it."""
    if policy.played != played:
        method = "learn" if is_user_method(policy, "learn") else "plan"
        raise user_error(policy, method, "must leave `played` alone: the rounds are counted for it")


def read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
