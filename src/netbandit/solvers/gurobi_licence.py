"""Starts Gurobi, and explains a licence that cannot do the work."""

from functools import cache
from typing import Any

from netbandit.errors import InputError

_SIZE_LIMIT_EXCEEDED = 10010
_WAY_OUT = "The default solvers need no licence."


@cache
def start_gurobi() -> tuple[Any, Any]:
    """The gurobipy module and a silent, single-threaded environment."""
    try:
        import gurobipy
    except ImportError:
        raise InputError(
            f"Gurobi was asked for, but gurobipy is not installed: pip install gurobipy. {_WAY_OUT}"
        ) from None
    try:
        return gurobipy, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        raise InputError(
            f"Gurobi was asked for, but its licence is missing or expired ({error}). {_WAY_OUT}"
        ) from None


def require_licence_for(variables: int) -> None:
    """Solve a trivial quadratic model of this size, as only solving tests the limit."""
    gurobipy, environment = start_gurobi()
    with gurobipy.Model(env=environment) as model:
        values = model.addMVar(variables, ub=1.0)
        model.setObjective(values @ values)
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != _SIZE_LIMIT_EXCEEDED:
                raise InputError(f"Gurobi cannot solve here ({error}). {_WAY_OUT}") from None
            raise InputError(
                f"a quadratic model of {variables} variables is too large for this Gurobi licence "
                f"(the one inside gurobipy allows 200). {_WAY_OUT}"
            ) from None
