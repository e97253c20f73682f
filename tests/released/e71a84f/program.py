"""A user's program, written against commit e71a84f. `printed.json` is what it printed then."""

import json
import warnings

import numpy as np

import netbandit
from netbandit.moments import Moments
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
from netbandit.policies.registry import POLICIES, Registration
from netbandit.replication import storage
from netbandit.replication.figures import style
from netbandit.replication.results import read_results
from netbandit.replication.steps.running import Output, run_step


class Selfish(BatchedPolicy):
    own_effects = None

    def plan(self):
        if self.own_effects is None:
            return Batch(100, np.full(self.size, 0.5))
        return Batch(FOREVER, (self.own_effects >= 0).astype(float), learns=False)

    def learn(self, moments: Moments):
        self.own_effects = moments.cross.diagonal() / moments.count


POLICIES["selfish"] = Registration("__main__:Selfish")
assert all([Output, run_step, style.new_figure, style.label_axes, style.finish, style.save])
warnings.simplefilter("ignore", netbandit.InputWarning)

network = netbandit.read_network("friends.csv", False, format="edges", encoding="utf-8")
history = netbandit.read_history("history.csv", network, encoding="utf-8")
policy = netbandit.make_policy("thompson-fs", network, seed=1, round_levels=False, cost=0.1)
policy.update(history.actions, history.outcomes)
point = {"size": 8, "sparsity": 3, "horizon": 300, "signal": 0.5, "runs": 2}
worlds = [{}, {"noise": "student_t3"}, {"movement": "shocks"}, {"missing_links": 0.2}]
table, about = storage.read_table("results/experiments/sweep.parquet")
print(
    json.dumps(
        {
            "history": [history.actions.tolist(), np.nan_to_num(history.outcomes).tolist()],
            "within budget": bool((policy.propose(budget=1, cost=0.0) > 0).sum() <= 1),
            "probabilities": len(policy.probabilities(2, 0.5)),
            "regret": [
                round(netbandit.simulate(name, **point, **world).mean_regret, 4)
                for name in ("selfish", "netc", "etc-ridge")
                for world in worlds
            ],
            "stored": [table.column_names, table["regret"].to_pylist(), about],
            "policies": sorted(set(read_results("results/experiments/sweep.parquet").runs.policy)),
        }
    )
)
