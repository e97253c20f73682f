"""All 900 Lasso rows from 200 rounds, each solver at its loosest tolerance that is as accurate"""

import warnings
from collections.abc import Callable

import celer
import numpy as np
import skglm
from sklearn.linear_model import Lasso

from benchmarks.measuring import Rows, seconds
from netbandit.arrays import Floats
from netbandit.simulation.api import prepare_simulation
from netbandit.solvers.lasso_admm import lasso_admm

SIZE, ROUNDS, PENALTY = 900, 200, 0.035


def _solvers(actions: Floats, outcomes: Floats) -> dict[str, Callable[[float], Floats]]:
    common = {"alpha": PENALTY, "fit_intercept": False}
    design = np.asfortranarray(actions)

    def with_scikit_learn(tol: float, gram: bool) -> Floats:
        precompute = actions.T @ actions if gram else False
        lasso = Lasso(**common, precompute=precompute, tol=tol, max_iter=100_000)
        return lasso.fit(design, outcomes).coef_

    def row_by_row(kind: type, tol: float) -> Floats:
        return np.array([kind(**common, tol=tol).fit(design, row).coef_ for row in outcomes.T])

    return {
        "scikit-learn, Gram matrix": lambda tol: with_scikit_learn(tol, gram=True),
        "scikit-learn": lambda tol: with_scikit_learn(tol, gram=False),
        "celer": lambda tol: row_by_row(celer.Lasso, tol),
        "skglm": lambda tol: row_by_row(skglm.Lasso, tol),
    }


def rows() -> Rows:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(1)
    effects = prepare_simulation("netc", size=SIZE).case.scenario.effects(0).toarray()
    actions = rng.choice([-1.0, 1.0], (ROUNDS, SIZE))
    outcomes = actions @ effects.T + rng.standard_normal((ROUNDS, SIZE))

    def ours() -> Floats:
        return lasso_admm(actions.T @ actions / ROUNDS, outcomes.T @ actions / ROUNDS, PENALTY)

    def loss(estimate: Floats) -> float:
        squares = np.square(outcomes - actions @ estimate.T).sum()
        return squares / (2 * ROUNDS) + PENALTY * np.abs(estimate).sum()

    solvers = _solvers(actions, outcomes)
    least = loss(solvers["scikit-learn"](1e-9))
    our_excess = loss(ours()) / least - 1
    our_time = min(seconds(ours) for _ in range(2))

    def row(name: str, excess: float, time: float) -> dict[str, str]:
        return {
            "Solver": name,
            "Excess loss": f"{excess:.1e}",
            "Seconds": f"{time:.2f}",
            "Ratio": f"{time / our_time:.1f}",
        }

    yield row("ours", our_excess, our_time)
    for name, solve in solvers.items():
        tight, loose = 1e-6, 1e-1
        for _ in range(6):  # bisection, to within a factor of 1.2
            middle = (tight * loose) ** 0.5
            accurate = loss(solve(middle)) / least - 1 <= our_excess
            tight, loose = (middle, loose) if accurate else (tight, middle)
        excess = loss(solve(tight)) / least - 1
        yield row(name, excess, min(seconds(solve, tight) for _ in range(2)))
