"""Solve the Lasso of every row through cvxpy."""

from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError, SolverError
from netbandit.solvers.gurobi_licence import read_status, require_licence_for, start_gurobi


def require_cvxpy(backend: str, size: int) -> Any:
    """Return the cvxpy module, and refuse if it or the backend's licence is lacking."""
    try:
        import cvxpy
    except ImportError:
        raise InputError(
            "the cvxpy Lasso was asked for, but cvxpy is not installed: pip install cvxpy"
        ) from None
    if backend == "gurobi":
        require_licence_for(2 * size)  # a coefficient and its absolute value for each person
    return cvxpy


def solve(problem: Any, solver: str, rough: bool = False, **options: Any) -> None:
    """Solve a problem in place, and raise unless it ends at an optimum.

    With `rough`, an optimum that misses the tolerance will do.
    """
    import cvxpy

    # In steps, since `Problem.solve` would hide that Gurobi was interrupted.
    data, chain, inverse_data = problem.get_problem_data(solver, solver_opts=options)
    try:
        answer = chain.solve_via_data(problem, data, solver_opts=options)
        if solver == "GUROBI":
            read_status(answer["model"].Status)
        problem.unpack_results(answer, chain, inverse_data)
    except cvxpy.SolverError as error:
        raise SolverError(f"cvxpy's solver {solver} failed: {error}") from None
    if problem.status not in ["optimal", *(["optimal_inaccurate"] if rough else [])]:
        raise SolverError(f"cvxpy's solver {solver} ended with the status {problem.status}")


def lasso_cvxpy(gram: Floats, cross: Floats, penalty: float, backend: str = "clarabel") -> Floats:
    """Minimise x'Gx / 2 - c'x + penalty * |x|_1 for each row c of `cross`."""
    cvxpy = require_cvxpy(backend, len(gram))
    row = cvxpy.Variable(len(gram))
    target = cvxpy.Parameter(len(gram))
    loss = cvxpy.quad_form(row, cvxpy.psd_wrap(gram)) / 2 - target @ row
    problem = cvxpy.Problem(cvxpy.Minimize(loss + penalty * cvxpy.norm1(row)))
    options = {"env": start_gurobi()[1]} if backend == "gurobi" else {}
    solution = np.empty_like(cross)
    for index, values in enumerate(cross):
        target.value = values
        solve(problem, backend.upper(), **options)
        solution[index] = row.value
    # Interior points are never exactly zero, and the sign of a sum of specks is arbitrary.
    solution[np.abs(solution) < 1e-5 * penalty] = 0.0
    return solution
