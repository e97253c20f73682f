"""A user's program, written against commit 0a50ea1. `printed.json` is what it printed then."""

import json

import numpy as np

import netbandit
from netbandit.arrays import Floats
from netbandit.moments import Moments
from netbandit.policies.base import Count, Knowledge, Policy, PolicyOptions
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
from netbandit.policies.registry import POLICIES, Registration
from netbandit.replication import storage

assert issubclass(BatchedPolicy, Policy) and all([Floats, Count, Knowledge, PolicyOptions])
assert Batch(FOREVER, np.ones(2)).learns and isinstance(POLICIES["nse"], Registration)

network = netbandit.read_network("friends.csv", True)
policy = netbandit.make_policy("thompson-fs", network, horizon=30, seed=1, spread=0.8)
for number in range(10):
    policy.update(policy.propose(budget=2), np.arange(4.0) * number)
point = {"size": 8, "sparsity": 3, "horizon": 300, "signal": 0.5, "runs": 2}
table, about = storage.read_table("results/experiments/sweep.parquet")
try:
    netbandit.as_network([1, 2])
except netbandit.InputError as error:
    refusal = str(error)
print(
    json.dumps(
        {
            "labels": netbandit.Network(network.labels, network.support).labels,
            "support": network.support.toarray().tolist(),
            "estimates": policy.estimates()._fields,
            "gram": Moments.of(np.eye(2), np.eye(2)).gram.tolist(),
            "regret": [
                round(netbandit.simulate(name, setting=setting, **point).mean_regret, 4)
                for name in ("linucb", "netc", "nse", "nse-fs")
                for setting in ("stated", "tuned")
            ],
            "stored": [table.column_names, table["regret"].to_pylist(), about],
            "refusal": refusal,
        }
    )
)
