"""A user's program, written against commit d654357. `printed.json` is what it printed then."""

import json
import warnings

import netbandit
from netbandit.api import prepare_simulation
from netbandit.replication import storage
from netbandit.replication.results import read_results

warnings.simplefilter("ignore", netbandit.InputWarning)
network = netbandit.read_network("friends.csv")
history = netbandit.read_history("history.csv", network)
policy = netbandit.make_policy("thompson-fs", network, seed=1, carry_over=1, groups=[0, 0, 1, 1])
policy.update(history.actions, history.outcomes)
point = {"size": 8, "sparsity": 3, "horizon": 300, "signal": 0.5}
worlds = [
    {"world": "own.py:Flattening"},
    {"world": "incomes+typos", "budget": 2},
    {"network": "own.py:chain", "network_options": {"reach": 2}},
    {"network": "communities", "world": "groups"},
]
prepared = prepare_simulation("nse", setting="tuned", **point)
table, about = storage.read_table("results/experiments/sweep.parquet")
print(
    json.dumps(
        {
            "not eligible": bool((policy.propose(eligible=[False] * 4) < 0).all()),
            "weighed down": len(policy.weighed_down()),
            "regret": [
                round(netbandit.simulate(name, runs=2, **point, **world).mean_regret, 4)
                for name in ("own.py:Eager", "etc-ridge")
                for world in worlds
            ],
            "cell": [
                prepared.cell.policy.name,
                prepared.cell.policy.options["entry_cutoff"],
                prepared.run(1).cell.scenario.horizon,
            ],
            "stored": [table.column_names, table["regret"].to_pylist(), about],
            "policies": sorted(set(read_results("results/experiments/school.parquet").runs.policy)),
        }
    )
)
