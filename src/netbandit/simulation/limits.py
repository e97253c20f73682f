"""What a run will cost, and the refusal of one that would not fit in memory."""

from typing import NamedTuple

from netbandit.errors import InputError
from netbandit.loading import load
from netbandit.simulation.run import PolicySpec
from netbandit.simulation.scenario import Scenario

_INTERPRETER_BYTES = 5e8
_BYTES_PER_PERSON = 4e3  # one piece of actions and outcomes
_BYTES_PER_LINK = 100


class Cost(NamedTuple):
    seconds: float  # for one run
    memory_gb: float


def cost_of(spec: PolicySpec, scenario: Scenario, row_width: float) -> Cost:
    """`row_width` is the root mean square of the number of entries in a row of X."""
    kind, size = load(spec.address), scenario.size
    options = kind.Options(**spec.options)
    memory = kind.bytes_per_run(options, size, row_width) + _INTERPRETER_BYTES
    memory += size * (_BYTES_PER_PERSON + _BYTES_PER_LINK * row_width)
    return Cost(
        2e-3 + kind.seconds_per_run(options, size, row_width, scenario.horizon), memory / 1e9
    )


def require_runnable(
    spec: PolicySpec, scenario: Scenario, row_width: float, limit_gb: float
) -> None:
    needed = cost_of(spec, scenario, row_width).memory_gb
    if needed > limit_gb:
        raise InputError(
            f"{spec.name} at size {scenario.size} would need about {needed:,.1f} GB of memory, "
            f"over the limit of {limit_gb:g} GB (memory_limit_gb in config, or --memory-limit)"
        )
    kind = load(spec.address)
    kind.check_can_run(kind.Options(**spec.options), scenario.size)
