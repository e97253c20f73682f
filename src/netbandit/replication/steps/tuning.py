"""Searches one algorithm's constants on a grid. All get the same effort and the same seeds."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.replication.planning.case_files import checked_cases
from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.steps.simulate import matrix_of
from netbandit.replication.storage import read_matrices
from netbandit.simulation.case import play

# Each stage's share of the candidates, and of the runs.
_NARROWING = [(1, 0.2), (1 / 4, 0.4), (1 / 16, 1)]


def try_candidates(
    cases: str,
    matrices: list[str],
    choices: list[dict[str, Any]],
    runs: int,
    narrowing: bool,
    winner: dict[str, Any],
    output: Output,
) -> None:
    """Each choice has a case, or one for each village.

    With `narrowing`, only the best choices of each stage get more runs. `winner` is the record of
    the best one, but for its options.
    """
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    regrets: list[list[float]] = [[] for _ in choices]
    ranked = list(range(len(choices)))
    with checked_cases(cases) as planned, threadpool_limits(1):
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
    best = json.dumps(winner | {"options": choices[ranked[0]]})
    table = {
        "policy": planned[0].policy,
        "constants": list(map(json.dumps, choices)),
        "runs": list(map(len, regrets)),
        "mean_regret": list(map(np.mean, regrets)),
        "winner": {ranked[0]: best},
    }
    write_csv(output, pd.DataFrame(table, index=range(len(choices))))


if __name__ == "__main__":
    run_step(try_candidates)
