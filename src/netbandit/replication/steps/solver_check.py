"""Check our two default solvers against those that the authors use: Gurobi, and cvxpy's Lasso."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.errors import InputError
from netbandit.policies.linucb import LinUCB, LinUCBOptions
from netbandit.replication import paper
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.steps.solver_study import objectives
from netbandit.simulation.linucb_loop import play
from netbandit.simulation.scenario import POLICY, Scenario
from netbandit.solvers.gurobi_licence import remote_licence
from netbandit.solvers.lasso_admm import lasso_admm
from netbandit.solvers.lasso_cvxpy import lasso_cvxpy

_COLUMNS = [
    "ours",
    "reference",
    "size",
    "problems",
    "share_as_good",
    "mean_gap",
    "largest_gap",
    "note",
]
_AS_GOOD = 1e-4  # of the objective
_SECONDS_A_SOLVE = 2.0
# These are NETC's constants, as printed.
_EXPLORATION_ROUNDS = 200
_PENALTY = 0.035


def check_solvers(
    sizes: list[int], states: int, lasso_rows: int, seed: int, output: Output
) -> None:
    """Write a table of gaps, by which our objective is worse, as a share of the reference's."""
    with threadpool_limits(1):
        rows = [
            _row("flip search", "Gurobi", size, partial(_search_gaps, size, states, seed))
            for size in sizes
        ]
        size = int(paper.POINT["size"])
        rows.append(_row("ADMM Lasso", "cvxpy", size, partial(_lasso_gaps, size, lasso_rows, seed)))
    write_csv(output, pd.DataFrame(rows, columns=_COLUMNS))


def _row(
    ours: str, other: str, size: int, compare: Callable[[], Iterator[float]]
) -> dict[str, Any]:
    """Return one comparison's row, with a note in place of numbers if a solver is lacking."""
    row = {"ours": ours, "reference": other, "size": size}
    try:
        gaps = np.array(list(compare()))
    except InputError as error:
        return row | {"problems": 0, "note": f"Not checked: {error}"}
    return row | {
        "problems": len(gaps),
        "share_as_good": np.mean(gaps < _AS_GOOD),
        "mean_gap": gaps.mean(),
        "largest_gap": gaps.max(),
    }


def _scenario(size: int, seed: int) -> Scenario:
    sparsity = min(paper.POINT["sparsity"], size / 2)
    horizon = int(paper.POINT["horizon"])
    return Scenario("random", size, horizon, seed, sparsity, paper.POINT["signal"], 0.001)


def _search_gaps(size: int, states: int, seed: int) -> Iterator[float]:
    """Yield the search's gap to Gurobi at states from separate runs, spread over the horizon."""
    if file := remote_licence():
        raise InputError(
            f"{file.name} sends Gurobi to a server, which only a run that asks for Gurobi may use"
        )
    scenario = _scenario(size, seed)
    for run, played in enumerate(np.geomspace(10, scenario.horizon, states).astype(int).tolist()):
        environment = scenario.environment(run, draws_sums=True)  # for the compiled loop
        knowledge = environment.knowledge(scenario.horizon, LinUCB.knows)
        policy = LinUCB(knowledge, LinUCBOptions(), scenario.stream(run, POLICY))
        play(policy, environment, played)
        ours, best = objectives(policy, _SECONDS_A_SOLVE).values()
        if np.isnan(best):
            raise InputError(f"Gurobi found no action within {_SECONDS_A_SOLVE:g} seconds")
        yield 1 - ours / best


def _lasso_gaps(size: int, rows: int, seed: int) -> Iterator[float]:
    """Yield our Lasso's gap to cvxpy's, for some rows of NETC's problem."""
    environment = _scenario(size, seed).environment(0)
    actions = environment.rng.choice([-1.0, 1.0], (_EXPLORATION_ROUNDS, size))
    outcomes = environment.outcomes(actions)[:, :rows]
    problem = actions.T @ actions / len(actions), outcomes.T @ actions / len(actions), _PENALTY
    ours, reference = (
        np.square(outcomes - actions @ fit.T).mean(axis=0) / 2 + _PENALTY * np.abs(fit).sum(axis=1)
        for fit in (lasso_admm(*problem), lasso_cvxpy(*problem))
    )
    yield from ours / reference - 1


if __name__ == "__main__":
    run_step(check_solvers)
