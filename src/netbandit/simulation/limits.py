"""The refusal of a run that would not fit in memory, or whose solver is not at hand."""

from netbandit.basics.loading import load
from netbandit.errors import InputError
from netbandit.simulation.cells import Cell
from netbandit.simulation.run import PolicySpec


def require_memory(cell: Cell, limit_gb: float) -> None:
    if cell.cost.memory_gb > limit_gb:
        raise InputError(
            f"{cell.policy.name} at size {cell.scenario.size} would need about "
            f"{cell.cost.memory_gb:,.1f} GB of memory, over the limit of {limit_gb:g} GB "
            "(memory_limit_gb in config, or --memory-limit)"
        )


def require_solver(policy: PolicySpec, size: int) -> None:
    kind = load(policy.address)
    kind.check_can_run(kind.Options(**policy.options), size)
