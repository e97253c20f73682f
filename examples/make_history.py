"""Make up friends.csv and history.csv: 40 weeks of a programme that followed our advice."""

import networkx
import numpy as np
import pandas as pd

import netbandit

HOUSEHOLDS = 40
WEEKS = 40


def make_links() -> pd.DataFrame:
    graph = networkx.connected_watts_strogatz_graph(HOUSEHOLDS, k=4, p=0.3, seed=1)
    links = [(f"H{source + 1:02}", f"H{target + 1:02}") for source, target in graph.edges]
    return pd.DataFrame(links, columns=["source", "target"])


def true_effects(network: netbandit.Network) -> np.ndarray:
    """Return the matrix whose entry (i, j) is what treating j adds to the income of i."""
    support = network.support.toarray()
    return support * np.random.default_rng(1).normal(0.1, 0.6, support.shape)


def make_history(network: netbandit.Network) -> pd.DataFrame:
    rng = np.random.default_rng(2)
    effects = true_effects(network)
    usual_income = rng.normal(10, 2, network.size)
    policy = netbandit.make_policy("thompson-fs", network, horizon=52, seed=1)
    weeks = []
    for week in range(1, WEEKS + 1):
        chosen = policy.propose(budget=10, cost=0.5) > 0
        held_back = chosen & (rng.random(network.size) < 0.2)
        treated = chosen & ~held_back
        season = 3 * np.sin(2 * np.pi * week / 52)
        income = usual_income + season + effects @ treated + rng.normal(size=network.size)
        income[rng.random(network.size) < 0.05] = np.nan  # nobody was at home
        policy.update(np.where(treated, 1, -1), income)
        columns = {
            "week": week,
            "household": network.labels,
            "treated": treated.astype(int),
            "held_back": held_back.astype(int),
            "income": income.round(1),
        }
        weeks.append(pd.DataFrame(columns))
    return pd.concat(weeks)


if __name__ == "__main__":
    make_links().to_csv("friends.csv", index=False)
    make_history(netbandit.read_network("friends.csv")).to_csv("history.csv", index=False)
