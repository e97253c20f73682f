"""`recommend` and `evaluate` with no option on village 10, where effects come late, last or fade"""

import numpy as np

from benchmarks.measuring import Rows
from netbandit.replication.villages.files import file_name
from tests.support import SHARED
from tests.timing_trials import TIMINGS, evaluated, gives_up, recommended, run_programme

RUNS = 40


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for name, timing in TIMINGS.items():
        for choice, advised in {"at random": False, "as advised": True}.items():
            programmes = [run_programme(links, timing, 100 + run, advised) for run in range(RUNS)]
            row = {"World": name, "Chosen": choice}
            for command, judge in {"recommend": recommended, "evaluate": evaluated}.items():
                holds, width = np.mean([judge(links, each) for each in programmes], axis=0)
                row |= {command: f"{holds:.0%}", f"{command}'s width": f"{width:,.1f}"}
            yield row
    stopped = sum(gives_up(links, 100 + run) for run in range(RUNS))
    yield {"World": "take-up that pays double its cost", "Stopped for good": f"{stopped} of {RUNS}"}
