"""Search one algorithm's constants on a grid. All get the same effort and the same seeds."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from netbandit.replication.planning.case_files import Matrices, checked_cases, matrix_of
from netbandit.replication.search_tables import Candidate, SearchResult, write_search
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_matrices
from netbandit.simulation.case import Case, play

# Each stage's share of the candidates, and of the runs.
_NARROWING: list[tuple[float, float]] = [(1, 0.2), (1 / 4, 0.4), (1 / 16, 1)]


def try_candidates(
    plan: str,
    matrices: list[str],
    choices: list[dict[str, Any]],
    runs: int,
    narrowing: bool,
    output: Output,
) -> None:
    """Play each choice of constants, and write their mean regrets with the winner.

    A choice has one case, or one for each village. With `narrowing`, only the best choices of each
    stage get more runs.
    """
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    with checked_cases(plan, output) as planned, threadpool_limits(1):
        count = len(planned) // len(choices)
        cases_by_choice = [
            planned[first : first + count] for first in range(0, len(planned), count)
        ]
        best, regrets = _race(cases_by_choice, stored, runs, _NARROWING if narrowing else [(1, 1)])
    candidates = [
        Candidate(choice, len(of_choice), float(np.mean(of_choice)))
        for choice, of_choice in zip(choices, regrets, strict=True)
    ]
    winner = SearchResult(choices[best], cases_by_choice[best][0].options)
    write_search(Path(output), candidates, winner)


def _race(
    cases_by_choice: list[list[Case]],
    matrices: Matrices,
    runs: int,
    stages: list[tuple[float, float]],
) -> tuple[int, list[list[float]]]:
    """Return the index of the best choice, and each choice's regret in the runs that it got."""
    regrets: list[list[float]] = [[] for _ in cases_by_choice]
    ranked = list(range(len(cases_by_choice)))
    for share_kept, share_of_runs in stages:
        ranked = ranked[: math.ceil(share_kept * len(cases_by_choice))]
        for index in ranked:
            seeds = range(len(regrets[index]), math.ceil(share_of_runs * runs))
            regrets[index] += [_regret(cases_by_choice[index], seed, matrices) for seed in seeds]
        ranked.sort(key=lambda index: np.mean(regrets[index]))
    return ranked[0], regrets


def _regret(cases: list[Case], seed: int, matrices: Matrices) -> float:
    """Return the mean regret over the cases. Villages count per person, as in Figure 3."""
    mean_size = round(np.mean([case.scenario.size for case in cases]))
    scaled = (
        play(case, seed, matrix_of(case, matrices)).regret * (mean_size / case.scenario.size)
        for case in cases
    )
    return sum(scaled) / len(cases)


if __name__ == "__main__":
    run_step(try_candidates)
