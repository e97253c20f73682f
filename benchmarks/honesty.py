"""thompson-fs on village 10 for 60 rounds where outcomes persist or are rare, and on placebos"""

import numpy as np
import pandas as pd

from benchmarks.measuring import Rows
from netbandit.replication.villages.files import file_name
from tests.honesty_trials import (
    WORLDS,
    counts_with_own_trends,
    epidemic,
    epidemic_placebo,
    false_diagnosis,
    placebo,
    play_world,
)
from tests.support import SHARED

RUNS = 20


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for name in WORLDS:
        own, random = (
            pd.DataFrame(play_world(links, name, run, at_random) for run in range(RUNS)).mean()
            for at_random in (False, True)
        )
        yield {
            "World": name,
            "Regret": f"{own.regret / own.random:.2f}",
            "Coverage": f"{own.coverage:.1%}",
            "Under random treatments": f"{random.coverage:.1%}",
        }
    for file in sorted((SHARED / "panels").glob("*.csv")):
        outcomes = pd.read_csv(file, index_col=0).to_numpy()
        share = np.mean([placebo(outcomes, run) for run in range(RUNS)])
        yield {"Panel": file.stem, "Intervals that exclude zero": f"{share:.1%}"}
    for name, with_links in {"chickenpox": False, "chickenpox, with borders": True}.items():
        runs = [epidemic_placebo(SHARED / "epidemic", run, with_links) for run in range(10 * RUNS)]
        yield {"Panel": name, "Intervals that exclude zero": f"{np.mean(runs):.1%}"}
    histories = {
        "chickenpox, with borders": lambda run: epidemic(SHARED / "epidemic", run),
        "counts with trends of their own": lambda run: (links, counts_with_own_trends(77, run)),
    }
    for name, history in histories.items():
        lag, change = np.mean([false_diagnosis(*history(k), k) for k in range(5 * RUNS)], axis=0)
        yield {"Random treatments": name, "A false lag": f"{lag:.0%}", "A change": f"{change:.0%}"}
