"""thompson-fs live on village 10 for 100 rounds, when everybody's outcome moves together"""

import numpy as np

from benchmarks.measuring import Rows
from netbandit.replication.villages.files import file_name
from tests.live_trials import MOVING_WORLDS, play_moving
from tests.support import SHARED

RUNS, FIRST_SEED = 60, 5000


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for name, movement in MOVING_WORLDS.items():
        runs = [play_moving(links, movement, seed) for seed in range(FIRST_SEED, FIRST_SEED + RUNS)]
        regret, random_play, covered = np.mean(runs, axis=0)
        yield {"World": name, "Regret": f"{regret / random_play:.3f}", "Coverage": f"{covered:.1%}"}
