"""`evaluate` on village 10: a budget of 15, a fifth held back, and thompson-fs choosing"""

from collections import defaultdict

import numpy as np

import netbandit
from benchmarks.measuring import Rows
from netbandit.replication.villages.files import file_name
from tests.honesty_trials import PROGRAMME_WORLDS, plain_gain, programme
from tests.support import SHARED

RUNS, ROUNDS = 100, (5, 20, 52)


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for name, make in PROGRAMME_WORLDS.items():
        found, refused, gains = defaultdict(list), 0, defaultdict(float)
        for run in range(RUNS):
            world = make(links, rng := np.random.default_rng([run, 11]))
            history = programme(links, world, rng)
            for rounds in ROUNDS:
                tables = [each[: rounds + 1] for each in history]
                truth = ((tables[0] > 0) @ world.effect).sum()
                try:
                    evaluation = netbandit.evaluate(links, *tables, holdout=0.2)
                except netbandit.InputError:
                    refused += 1
                    continue
                lower, upper = evaluation.lower, evaluation.upper
                plain = plain_gain(links, *tables, 0.2)[1]
                found[rounds].append([lower <= truth <= upper, (upper - lower) / 2, plain, truth])
            if run < RUNS // 5:
                world = make(links, rng := np.random.default_rng([run, 11]))
                gains["without"] += (
                    (programme(links, world, rng, holdout=0)[0] > 0) @ world.effect
                ).sum()
                gains["with"] += truth
                gains["best"] += ROUNDS[-1] * np.sort(world.effect.clip(0))[-15:].sum()
        row = {"World": name, "Refused": refused}
        for rounds in ROUNDS:
            covered, half, plain, truth = np.mean(found[rounds], axis=0)
            row[f"{rounds} rounds"] = (
                f"{covered:.1%}, ±{half / truth:.2f} (plain ±{plain / truth:.2f})"
            )
        yield row | {
            f"Share of best gain {key}": f"{gains[key] / gains['best']:.2f}"
            for key in ("without", "with")
        }
