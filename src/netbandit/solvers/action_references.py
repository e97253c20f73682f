"""Check LinUCB's action against the bilinear model that the authors solve, and an upper bound."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.solvers.gurobi_licence import optimize, start_gurobi
from netbandit.solvers.lasso_cvxpy import require_cvxpy, solve


def optimistic_value(inverse: Floats, estimate: Floats, radius: float, action: Floats) -> float:
    """Return LinUCB's objective, h'a + r sqrt(a'V^-1 a), where `inverse` is V^-1."""
    return float(estimate @ action + radius * np.sqrt(action @ inverse @ action))


def solve_bilinear(
    inverse: Floats, estimate: Floats, radius: float, time_limit: float, box: float
) -> Floats | None:
    """Maximise theta'a over the cube and the confidence ellipsoid, with |theta_j| <= box."""
    gurobipy, environment = start_gurobi()
    design = np.linalg.inv(inverse)
    with gurobipy.Model(env=environment) as model:
        model.Params.TimeLimit = time_limit
        model.Params.NonConvex = 2
        action = model.addMVar(len(estimate), lb=-1.0, ub=1.0)
        theta = model.addMVar(len(estimate), lb=-box, ub=box)
        model.addConstr((theta - estimate) @ design @ (theta - estimate) <= radius**2)
        model.setObjective(theta @ action, gurobipy.GRB.MAXIMIZE)
        optimize(model)
        return np.array(action.X) if model.SolCount else None


def semidefinite_bound(inverse: Floats, estimate: Floats, radius: float) -> float:
    """Return an upper bound on LinUCB's objective, however roughly the relaxation was solved.

    For any w > 0, sqrt(q) <= q / 2w + w / 2, which leaves a quadratic form z'Cz in z = (1, a).
    For any y, that is at most sum(y) + (d + 1) times the largest eigenvalue of C - diag(y).
    The relaxation only supplies a good w and y.
    """
    cvxpy = require_cvxpy("scs", len(estimate))
    size = len(estimate)
    lifted = cvxpy.Variable((size + 1, size + 1), PSD=True)
    trace = np.trace(inverse)
    width = np.sqrt(trace) * cvxpy.sqrt(cvxpy.sum(cvxpy.multiply(inverse / trace, lifted[1:, 1:])))
    on_the_cube = cvxpy.diag(lifted) == 1
    objective = cvxpy.Maximize(estimate @ lifted[0, 1:] + radius * width)
    solve(cvxpy.Problem(objective, [on_the_cube]), "SCS", rough=True, eps=1e-6, max_iters=20_000)
    form = np.zeros((size + 1, size + 1))
    form[0, 1:] = form[1:, 0] = estimate / 2
    form[1:, 1:] = radius * inverse / (2 * width.value)
    duals = on_the_cube.dual_value
    excess = np.linalg.eigvalsh(form - np.diag(duals))[-1]
    return float(duals.sum() + (size + 1) * excess + radius * width.value / 2)
