"""Take the measures that an experiment asks for after a run's last round."""

from collections.abc import Callable
from inspect import signature
from math import inf, isinf, nan
from numbers import Real

import numpy as np

from netbandit.arrays import Floats
from netbandit.basics import boundary
from netbandit.basics.loading import is_user_file, load
from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError
from netbandit.policies.base import Policy, within_budget
from netbandit.simulation.environment import Environment


def estimation_error(estimate: Floats, environment: Environment) -> float:
    """Return the root mean square error of an estimate of theta."""
    return float(np.sqrt(np.mean((estimate - environment.theta) ** 2)))


def simple_regret(estimate: Floats, environment: Environment) -> float:
    """Return the regret of one round of the action that would be best if the estimate were true."""
    gains = estimate - environment.cost / 2
    gains[gains == 0] = np.nextafter(0, inf)  # a tie is treated, as by the paper's sign
    regret = float(environment.regrets(within_budget(gains, environment.budget)[None])[0])
    # The best action's total is added up in another order than the best total itself.
    return 0.0 if regret <= 1e-12 * abs(environment.best_reward) else regret


# They are given the environment, since the effects alone do not show a cost or a budget.
BUILT_IN: dict[str, Callable[[Floats, Environment], float]] = {
    "estimation_error": estimation_error,
    "simple_regret": simple_regret,
}


def measure_name(measure: str) -> str:
    """Return the function's name, of a built-in measure or of FILE.py:function."""
    return measure.rpartition(":")[2]


def require_measure(measure: str) -> None:
    """Refuse a measure that is neither built in nor a function of (policy, effects)."""
    if measure in BUILT_IN:
        return
    if not is_user_file(measure):
        raise InputError(unknown_name("measure", measure, [*BUILT_IN, "FILE.py:function"]))
    function = load(measure)
    try:
        signature(function).bind("policy", "effects")
    except (TypeError, ValueError):
        raise InputError(f"{measure}: must be a function of (policy, effects)") from None


def take_measures(
    measures: list[str], policy: Policy, environment: Environment
) -> dict[str, float]:
    """Return each measure's value by its name, with NaN where it does not apply to the policy."""
    estimate = _estimate_of(policy) if BUILT_IN.keys() & measures else None
    values = {}
    for measure in measures:
        if measure in BUILT_IN:
            values[measure] = nan if estimate is None else BUILT_IN[measure](estimate, environment)
        else:
            values[measure_name(measure)] = _take_users_measure(measure, policy, environment)
    return values


def _take_users_measure(measure: str, policy: Policy, environment: Environment) -> float:
    value = load(measure)(policy, environment.true_effects())
    if isinstance(value, np.generic | np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, Real) or isinf(value):
        given = value if isinstance(value, Real | None) else f"a {type(value).__name__}"
        raise InputError(
            f"{measure}: must give one finite number, or NaN where it does not apply, not {given}"
        )
    return float(value)


def _estimate_of(policy: Policy) -> Floats | None:
    """Return the policy's checked estimate of theta, or None if it has none."""
    if not callable(policy.theta_estimate):
        raise InputError(f"{type(policy).__name__}.theta_estimate: must be a method")
    estimate = policy.theta_estimate()
    if estimate is None:
        return None
    wanted = f"None, or a finite number for each of the {policy.size} people"
    values = boundary.checked_array(policy, "theta_estimate", estimate, (policy.size,), wanted)
    if not np.isfinite(values).all():
        raise boundary.user_error(policy, "theta_estimate", f"must give {wanted}")
    return values
