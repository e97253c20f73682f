"""thompson-fs live on village 10 for 200 rounds, in the worlds like field data"""

from typing import Any

import numpy as np

from benchmarks.measuring import Rows
from netbandit.replication.villages.files import file_name
from tests.live_trials import FINDINGS, GROUPS, LAG, play_field
from tests.support import SHARED

RUNS = 20
CASES: list[tuple[str, dict[str, Any]]] = [
    *((world, {}) for world in ("clean", "incomes", "counts", "typos")),
    ("carry_over", LAG),
    ("late", LAG),
    ("groups", GROUPS),
    ("incomes+typos+late+groups", LAG | GROUPS),
    ("incomes+trend", {}),
    ("clean", LAG | GROUPS),
    *((world, {}) for world in ("carry_over", "late", "groups", "changing")),
]


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for world, options in CASES:
        runs = [play_field(links, world, run, **options) for run in range(RUNS)]
        mean = {key: np.mean([run[key] for run in runs]) for key in runs[0]}
        yield {
            "World": world,
            "Options": ", ".join(options),
            "Regret": f"{mean['regret'] / mean['random']:.3f}",
            "Coverage": f"{mean['coverage']:.1%}",
            "Weighed down": f"{mean['wild']:.1f}",
        } | {kind: f"{mean[kind]:.0%}" for kind in FINDINGS}
