"""Searches one algorithm's constants on a grid. All get the same effort and the same seeds."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from netbandit.replication.planning.case_files import checked_cases, matrix_of
from netbandit.replication.search_tables import Candidate, SearchResult, write_search
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_matrices
from netbandit.simulation.case import play

# Each stage's share of the candidates, and of the runs.
_NARROWING = [(1, 0.2), (1 / 4, 0.4), (1 / 16, 1)]


def try_candidates(
    plan: str,
    matrices: list[str],
    choices: list[dict[str, Any]],
    runs: int,
    narrowing: bool,
    output: Output,
) -> None:
    """Each choice has a case, or one for each village.

    With `narrowing`, only the best choices of each stage get more runs.
    """
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    regrets: list[list[float]] = [[] for _ in choices]
    ranked = list(range(len(choices)))
    with checked_cases(plan, output) as planned, threadpool_limits(1):
        each = len(planned) // len(choices)
        size = round(np.mean([case.scenario.size for case in planned]))

        def regret(choice: int, seed: int) -> float:
            """Villages count per person, as in Figure 3."""
            own = planned[each * choice : each * (choice + 1)]
            found = (
                play(c, seed, matrix_of(c, stored)).regret * (size / c.scenario.size) for c in own
            )
            return sum(found) / each

        for kept, effort in _NARROWING if narrowing else [(1, 1)]:
            ranked = ranked[: math.ceil(kept * len(choices))]
            for index in ranked:
                seeds = range(len(regrets[index]), math.ceil(effort * runs))
                regrets[index] += [regret(index, seed) for seed in seeds]
            ranked.sort(key=lambda index: np.mean(regrets[index]))
    candidates = [
        Candidate(choice, len(of_choice), float(np.mean(of_choice)))
        for choice, of_choice in zip(choices, regrets, strict=True)
    ]
    best = ranked[0]
    write_search(
        Path(output), candidates, SearchResult(choices[best], planned[each * best].options)
    )


if __name__ == "__main__":
    run_step(try_candidates)
