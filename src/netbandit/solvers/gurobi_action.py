"""Find LinUCB's action with a mixed-integer Gurobi model of d + 1 variables, or 2d with the box."""

from typing import Any, NamedTuple

import numpy as np

from netbandit.arrays import Floats
from netbandit.solvers.gurobi_licence import optimize, start_gurobi


class GurobiAnswer(NamedTuple):
    action: Floats | None  # None if the box is empty, or time ran out before any solution
    timed_out: bool


def solve_action(
    inverse: Floats, estimate: Floats, radius: float, time_limit: float, bound: float = np.inf
) -> GurobiAnswer:
    """Find the action a = 2x - 1, with x binary, that has the most optimistic theta'a.

    `bound` is the box on theta.
    """
    gurobipy, environment = start_gurobi()
    with gurobipy.Model(env=environment) as model:
        model.Params.TimeLimit = time_limit
        treated = model.addMVar(len(estimate), vtype="B")
        if np.isinf(bound):
            objective = _on_ellipsoid(model, treated, inverse, estimate, radius)
        else:
            objective = _on_ellipsoid_and_box(model, treated, inverse, estimate, radius, bound)
        model.setObjective(objective, gurobipy.GRB.MAXIMIZE)
        status = optimize(model)
        action = np.where(treated.X > 0.5, 1.0, -1.0) if model.SolCount else None
        return GurobiAnswer(action, status == "time limit")


def _on_ellipsoid(
    model: Any, treated: Any, inverse: Floats, estimate: Floats, radius: float
) -> Any:
    """Add the constraint u^2 <= a'V^-1 a to the model, and return the objective h'a + r u."""
    # V^-1 shrinks like 1/t. At unit trace it stays well above Gurobi's absolute tolerances.
    trace = float(np.trace(inverse))
    shape = (inverse + inverse.T) / (2 * trace)
    model.Params.MIPGap = 0.0
    width = model.addVar(ub=np.sqrt(np.abs(shape).sum()))
    squared_width = treated @ (4 * shape) @ treated - 4 * shape.sum(axis=0) @ treated
    model.addConstr(width * width <= squared_width + shape.sum())
    return 2 * estimate @ treated + radius * np.sqrt(trace) * width


def _on_ellipsoid_and_box(
    model: Any, treated: Any, inverse: Floats, estimate: Floats, radius: float, bound: float
) -> Any:
    """Confine theta = h + shift to the ellipsoid and the box, and return the objective theta'a."""
    design = np.linalg.inv(inverse)
    shift = model.addMVar(len(estimate), lb=-bound - estimate, ub=bound - estimate)
    model.addConstr(shift @ ((design + design.T) / (2 * radius**2)) @ shift <= 1)
    return (shift + estimate) @ (2 * treated - 1)
