"""Estimate what a run takes, and refuse one that this machine cannot play."""

from typing import NamedTuple

from netbandit.basics.loading import is_user_file, load
from netbandit.errors import InputError
from netbandit.policies.batched import BatchedPolicy
from netbandit.simulation.case import Case
from netbandit.simulation.scenario import Scenario

_INTERPRETER_BYTES = 5e8
_BYTES_PER_PERSON = 4e3  # one piece of actions and outcomes
_BYTES_PER_LINK = 100
_BYTES_PER_KEPT_RUN = 7e3  # four copies of its curve
_SECONDS_PER_OUTCOME = 5e-8
_SECONDS_PER_ROUND = 1e-4  # of a policy that is played round by round


class Cost(NamedTuple):
    seconds: float
    memory_gb: float
    uses_gurobi: bool


def cost(case: Case) -> Cost:
    """Estimate the time and memory of one run, and tell whether it needs a Gurobi licence."""
    policy_class = load(case.address)
    options = case.typed_options
    scenario = case.scenario
    seconds = policy_class.seconds_per_run(options, scenario.size, case.row_width, scenario.horizon)
    if not case.sums_are_enough:
        seconds = _seconds_with_outcomes(seconds, scenario)
    if case.timed:
        seconds += _seconds_with_outcomes(seconds, scenario)
        if not issubclass(policy_class, BatchedPolicy):
            seconds += _SECONDS_PER_ROUND * scenario.horizon
    memory = policy_class.bytes_per_run(options, scenario.size, case.row_width) + _INTERPRETER_BYTES
    memory += scenario.size * (_BYTES_PER_PERSON + _BYTES_PER_LINK * case.row_width)
    bytes_per_outcome = 0.0
    if case.timed or not case.sums_are_enough:
        bytes_per_outcome += policy_class.bytes_per_outcome
    if is_user_file(scenario.world):
        bytes_per_outcome += 8  # a user's world is shown all past actions
    if case.measures:
        bytes_per_outcome += 1 / 8  # the last batch's actions, as bits
    memory += bytes_per_outcome * scenario.size * scenario.horizon
    return Cost(2e-3 + seconds, memory / 1e9, policy_class.uses_gurobi(options))


def _seconds_with_outcomes(seconds_on_sums: float, scenario: Scenario) -> float:
    """Estimate the time of a run in which every single outcome is drawn."""
    return 3 * seconds_on_sums + _SECONDS_PER_OUTCOME * scenario.size * scenario.horizon


def require_memory(case: Case, limit_gb: float, runs: int = 1) -> None:
    """Refuse a case that needs more than the limit, when that many runs' curves are kept."""
    if (needed := cost(case).memory_gb + runs * _BYTES_PER_KEPT_RUN / 1e9) > limit_gb:
        kept = f", with {runs:,} runs," if runs > 1 else ""
        raise InputError(
            f"{case.policy} at size {case.scenario.size}{kept} would need about "
            f"{needed:,.1f} GB of memory, over the limit of {limit_gb:g} GB "
            "(memory_limit_gb in config, or --memory-limit)"
        )


def require_solver(case: Case) -> None:
    """Refuse a case whose solver is missing, or cannot take its size."""
    load(case.address).check_can_run(case.typed_options, case.scenario.size)
