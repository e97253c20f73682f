"""LinUCB's action as a mixed-integer Gurobi model of d + 1 variables."""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats
from netbandit.solvers.gurobi_licence import start_gurobi


class GurobiAnswer(NamedTuple):
    action: Floats | None  # None if time ran out before any solution
    timed_out: bool


def solve_action(
    inverse: Floats, estimate: Floats, radius: float, time_limit: float
) -> GurobiAnswer:
    """Maximise h'a + r u subject to u^2 <= a'V^-1 a, with a = 2x - 1 and x binary."""
    gurobipy, environment = start_gurobi()
    # V^-1 shrinks like 1/t. At unit trace it stays well above Gurobi's absolute tolerances.
    trace = float(np.trace(inverse))
    shape = (inverse + inverse.T) / (2 * trace)
    with gurobipy.Model(env=environment) as model:
        model.Params.TimeLimit = time_limit
        model.Params.MIPGap = 0.0
        treated = model.addMVar(len(estimate), vtype="B")
        width = model.addVar(ub=np.sqrt(np.abs(shape).sum()))
        squared_width = treated @ (4 * shape) @ treated - 4 * shape.sum(axis=0) @ treated
        model.addConstr(width * width <= squared_width + shape.sum())
        model.setObjective(
            2 * estimate @ treated + radius * np.sqrt(trace) * width, gurobipy.GRB.MAXIMIZE
        )
        model.optimize()
        action = np.where(treated.X > 0.5, 1.0, -1.0) if model.SolCount else None
        return GurobiAnswer(action, model.Status == gurobipy.GRB.TIME_LIMIT)
