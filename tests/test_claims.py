"""Every check, on made-up results in which its claim is true and in which it is false."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from netbandit.replication import paper
from netbandit.replication.claims.checks import CLAIMS
from netbandit.replication.claims.conditions import Condition, deciding
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.intervals import Interval, mean_interval
from netbandit.replication.results import Results

TIME = np.linspace(0.005, 1, 200)
ORDER = {"linucb": 9.0, "netc": 7.0, "nse": 4.0, "nse-fs": 4.0}
LEVELLING = {"netc": lambda d: 7.0, "nse": lambda d: 6 - 200 / d, "nse-fs": lambda d: 6 - 200 / d}
# Regret per person, by policy and varied value, as the paper tells it.
STORY = {
    "main": lambda policy, _: ORDER[policy],
    "villages": lambda policy, _: ORDER[policy],
    "size": lambda policy, d: LEVELLING.get(policy, lambda d: 9.0)(d),
    "signal": lambda policy, beta: 9 - 10 * beta,
    "sparsity": lambda policy, s: 2 + (s - 5) * {"linucb": 0.15, "nse-fs": 0.02}.get(policy, 0.08),
    "hard_summed_size": lambda policy, d: d**0.5,
    "hard_individual_size": lambda policy, d: 3.0,
}
# Claim, experiment, and the one thing that is different there.
COUNTEREXAMPLES = [
    (2, "main", "netc", lambda _: 7 * TIME**0.3),  # ahead at the end, behind early on
    (3, "main", "netc", lambda _: 10.0),
    (3, "main", "nse-fs", lambda _: 8.0),
    (4, "main", "nse", lambda _: 5.0),
    (5, "main", "nse", lambda _: 8 * TIME**3),
    (6, "size", "netc", lambda d: 7 + d / 500),
    (7, "size", "nse", lambda d: 8 - 20 / d),
    (7, "size", "nse", lambda d: 6 - d / 2000),
    (7, "size", "nse", lambda d: 4 if d < 900 else 6),
    (7, "size", "nse-fs", lambda d: min(d, 600) / 100),
    (8, "villages", "linucb", lambda _: 5.0),
    (9, "signal", "nse", lambda beta: 5 + beta * 10),
    (10, "signal", "linucb", lambda beta: 12 - 10 * beta),
    (11, "signal", "netc", lambda beta: 9 - 6 * beta),
    (12, "sparsity", "nse", lambda s: 3.0),
    (13, "sparsity", "netc", lambda s: 2 + (s - 5) * 0.2),
    (14, "sparsity", "nse", lambda s: 2.0),
    (15, "hard_summed_size", "linucb", lambda d: 3.0),
    (15, "hard_individual_size", "nse-fs", lambda d: d**0.5),
]


def made_up(name, changed=None, instead=None, noise=0.01):
    rng, rows = np.random.default_rng(0), []
    varied = None if name in ("main", "villages") else name.split("_")[-1]
    for policy in paper.ALGORITHMS:
        for value in paper.SWEEPS[varied] if varied else [np.nan]:
            level = instead(value) if policy == changed else STORY[name](policy, value)
            for run in range(20):
                size = value if varied == "size" else 100 + run * (name == "villages")
                curve = size * (level if np.ndim(level) else level * TIME) * rng.lognormal(0, noise)
                network = run if name == "villages" else np.nan
                rows.append(["s", policy, value, network, size, run, curve[-1], 10 * size, curve])
    columns = "setting policy value network size run regret uniform_regret curve"
    return Results(
        pd.DataFrame(rows, columns=columns.split()), {"varied": varied, "reduced": False}
    )


@pytest.fixture(scope="module")
def story():
    return {name: made_up(name) for name in STORY}


def verdict(claim, results, table2=paper.TABLE_2):
    evidence = Evidence(results, "s", pd.DataFrame(table2).T)
    return deciding(list(CLAIMS[claim].check(evidence))).verdict


@pytest.mark.parametrize("claim", range(1, 16))
def test_a_true_claim_holds(claim, story):
    assert verdict(claim, story) == "holds"


@pytest.mark.parametrize(("claim", "name", "policy", "instead"), COUNTEREXAMPLES)
def test_a_false_claim_fails(claim, name, policy, instead, story):
    assert verdict(claim, story | {name: made_up(name, policy, instead)}) == "fails"


def test_one_wrong_number_fails_table_2():
    wrong = paper.TABLE_2 | {"sparsity": paper.TABLE_2["sparsity"] | {"std": 0.064}}
    assert verdict(1, {}, wrong) == "fails"


def test_noise_makes_a_claim_unclear():
    assert verdict(4, {"main": made_up("main", noise=0.5)}) == "unclear"
    assert verdict(3, {"main": made_up("main", "netc", lambda _: 9.0)}) == "unclear"
    assert Condition("one run", Interval(5, np.nan, np.nan), low=0).verdict == "unclear"


@pytest.mark.parametrize("claim", range(1, 16))
def test_a_claim_without_its_runs_is_not_run(claim):
    with pytest.raises(NotRun):
        list(CLAIMS[claim].check(Evidence({}, "s")))


def test_evidence_reports_shares_of_random_play():
    evidence = Evidence({"main": made_up("main", noise=0)}, "s")
    list(CLAIMS[4].check(evidence))
    assert evidence.shares == "NSE 40%, NSE-FS 40%"


def test_intervals_are_the_paired_t_intervals():
    first, second = np.random.default_rng(0).standard_normal((2, 12))
    expected = stats.ttest_rel(first, second).confidence_interval()
    assert mean_interval(pd.Series(first - second))[1:] == pytest.approx(expected)
