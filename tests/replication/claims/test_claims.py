"""Every check, on made-up results in which its claim is true and in which it is false."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from netbandit.replication import conditions, paper
from netbandit.replication.claims.catalogue import CLAIMS
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.claims.verdicts import judged
from netbandit.replication.conditions import Condition, deciding, turning_margins
from netbandit.replication.intervals import Interval, mean_interval
from netbandit.replication.results import Results

TIME = np.linspace(0.005, 1, 200)
HORIZON = 20_000
SWEEPS = paper.SWEEPS | {"horizon": (5000, 80_000)}
ORDER = {"linucb": 9.0, "netc": 7.0, "nse": 4.0, "nse-fs": 4.0}
LEVELLING = {"netc": lambda d: 7.0, "nse": lambda d: 6 - 200 / d, "nse-fs": lambda d: 6 - 200 / d}
# Regret per person, by policy and varied value, as the paper tells it.
STORY = {
    "main": lambda policy, _: ORDER[policy],
    "villages": lambda policy, _: ORDER[policy],
    "size": lambda policy, d: LEVELLING.get(policy, lambda d: 9.0)(d),
    "signal": lambda policy, beta: 9 - 10 * beta,
    "sparsity": lambda policy, s: 2 + (s - 5) * {"linucb": 0.15, "nse-fs": 0.02}.get(policy, 0.08),
    "hard_summed_size": lambda policy, d: 1.1 * np.sqrt(HORIZON * d) / 16,
    "hard_summed_horizon": lambda policy, horizon: 1.1 * np.sqrt(horizon * 100) / 16,
    "hard_individual_size": lambda policy, d: 1.1 * np.sqrt(HORIZON * 20) / 16,
    "hard_individual_horizon": lambda policy, horizon: 1.1 * np.sqrt(horizon * 20) / 16,
    "scaling": lambda policy, d: d**0.5 / 4 if policy == "linucb" else d**0.2 / 2,
    "crossing": lambda policy, d: 2.0,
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
    (15, "hard_summed_size", "linucb", lambda d: 0.9 * np.sqrt(HORIZON * d) / 16),
    (15, "hard_summed_horizon", "linucb", lambda horizon: 100.0),
    (15, "hard_individual_size", "thompson-fs", lambda d: 0.9 * np.sqrt(HORIZON * 20) / 16),
    (15, "hard_individual_horizon", "netc", lambda horizon: 50.0),
    (16, "scaling", "linucb", lambda d: 10 / d**0.1),
    (16, "scaling", "nse", lambda d: d**0.6 / 100),  # lower throughout, but steeper
    (19, "main", "nse", lambda _: 9.5),
    (19, "villages", "netc", lambda _: 9.5),
]


def made_up(name, changed=None, instead=None, noise=0.01):
    rng, rows = np.random.default_rng(0), []
    varied = None if name in ("main", "villages") else name.split("_")[-1]
    varied = "size" if name in ("scaling", "crossing") else varied
    for policy in [*paper.ALGORITHMS, "thompson-fs"][: 5 if "hard" in name else 4]:
        for value in SWEEPS[varied] if varied else [np.nan]:
            level = instead(value) if policy == changed else STORY[name](policy, value)
            for run in range(20):
                size = value if varied == "size" else 100 + run * (name == "villages")
                curve = size * (level if np.ndim(level) else level * TIME) * rng.lognormal(0, noise)
                network = run if name == "villages" else np.nan
                rows.append(["s", policy, value, network, size, run, curve[-1], 12 * size, curve])
                rows[-1] += [20, value if varied == "horizon" else HORIZON, 0]
    columns = "setting policy value network size run regret uniform_regret curve "
    columns += "sparsity horizon empty_box"
    return Results(
        pd.DataFrame(rows, columns=columns.split()), {"varied": varied, "reduced": False}
    )


@pytest.fixture(scope="module")
def story():
    return {name: made_up(name) for name in STORY}


def verdict(claim, results, table2=paper.TABLE_2):
    evidence = Evidence(results, "s", pd.DataFrame(table2).T)
    return deciding(list(CLAIMS[claim].check(evidence))).verdict


@pytest.mark.parametrize("claim", [*range(1, 18), 19])
def test_a_true_claim_holds(claim, story):
    assert verdict(claim, story) == "holds"


@pytest.mark.parametrize(("claim", "name", "policy", "instead"), COUNTEREXAMPLES)
def test_a_false_claim_fails(claim, name, policy, instead, story):
    assert verdict(claim, story | {name: made_up(name, policy, instead)}) == "fails"


@pytest.mark.parametrize(
    ("claim", "name", "policy", "instead", "expected"),
    [
        (6, "size", "netc", lambda d: 11.5, "uninformative"),  # flat, as random play is
        (6, "size", "netc", lambda d: min(5 + d / 100, 11.5), "fails"),  # it did rise
        (7, "size", "nse", lambda d: 11.5 - 600 / d, "uninformative"),
        (7, "size", "nse", lambda d: 11.5, "fails"),  # on another condition: it starts above NETC
        (16, "scaling", "linucb", lambda d: 11.5, "uninformative"),  # would have failed
        (16, "scaling", "nse", lambda d: 11.5, "uninformative"),  # would have held
        (17, "crossing", "netc", lambda d: 11.0, "uninformative"),  # one size refutes no rate
    ],
)
def test_a_curve_at_random_plays_regret_decides_nothing(
    claim, name, policy, instead, expected, story
):
    assert verdict(claim, story | {name: made_up(name, policy, instead)}) == expected


def finding(claim, results, traits=()):
    evidence = Evidence(results, "s", traits=traits)
    return judged(CLAIMS[claim], list(CLAIMS[claim].check(evidence)), evidence, results)


def test_a_win_against_a_baseline_that_learns_nothing_is_marked(story):
    idle = {"main": made_up("main", "linucb", lambda _: 11.9)}
    assert finding(3, idle)["idle_baseline"] and "learns nothing" in finding(3, idle)["note"]
    assert not finding(3, story)["idle_baseline"] and not finding(4, idle)["idle_baseline"]


def test_a_win_against_an_nse_fs_that_learns_nothing_is_marked(story):
    idle = {"signal": made_up("signal", "nse-fs", lambda _: 11.9)}
    assert finding(11, idle)["idle_nse_fs"] and "NSE-FS learns nothing" in finding(11, idle)["note"]
    assert not finding(11, story)["idle_nse_fs"]


def test_constants_from_another_point_give_no_failure():
    results = made_up("signal", "netc", lambda beta: 9 - 6 * beta)
    results.runs["tuning"] = "tuned elsewhere"
    assert finding(11, {"signal": results})["verdict"] == "fails"
    assert finding(11, {"signal": results}, ["tuned"])["verdict"] == "uninformative"


def test_notes_say_what_a_verdict_rests_on(story):
    assert "less noise" in finding(11, story, ["quiet_netc"])["note"]
    assert "never uses the network" in finding(14, story, ["unused_support"])["note"]
    assert not finding(11, story)["note"] and not finding(14, story)["note"]
    assert "hardly fail" in finding(15, story)["note"]
    worse = story | {"main": made_up("main", "nse", lambda _: 9.5)}
    assert finding(19, worse)["note"] == (
        "It holds for NETC and NSE-FS, and fails for NSE. "
        "On the villages alone, it holds for NETC, NSE and NSE-FS."
    )
    # The baseline's sqrt(d) / 4 meets 4 at d = 256.
    crossing = story | {"crossing": made_up("crossing", "netc", lambda d: 4.0)}
    size = re.search(r"at about (\d+) people", finding(17, crossing)["note"])[1]
    assert int(size) == pytest.approx(256, abs=10)
    idle = story | {"crossing": made_up("crossing", "netc", lambda d: 11.9)}
    assert "learns next to nothing" in finding(17, idle)["note"]


def test_claim_9_names_the_regrets_that_decide_it():
    rising = made_up("signal", "nse", lambda beta: 9.0 if beta < 0.5 else 11.0, noise=0)
    measure = finding(9, {"signal": rising})["measure"]
    assert measure.startswith("NSE at β = 0.2 (900) minus at β = 0.5 (1,100)")


def test_claim_12_says_whether_the_four_are_closest_there(story):
    assert "closer together at s = 5" in finding(12, story)["note"]
    apart = {"sparsity": made_up("sparsity", "nse", lambda s: 9.0 if s == 5 else 2 + s / 20)}
    assert "further apart at s = 5" in finding(12, apart)["note"]
    assert "closer together" not in finding(12, apart)["note"]


def test_claim_17_gives_the_first_size_that_meets_the_papers_condition(story):
    assert 27**3 < HORIZON < 28**3
    assert "T < d³" in (note := finding(17, story)["note"]) and "from 28 people on" in note


@pytest.mark.parametrize(
    ("nse", "words"),
    [
        (1.5, "The order is still"),
        (1.999, "means are still"),
        (2.5, "it is NSE-FS, NETC, NSE, the"),
    ],
)
def test_claim_12_says_whether_the_described_order_remains(nse, words, monkeypatch):
    levels = {"linucb": 3.0, "netc": 2.0, "nse": nse, "nse-fs": 1.0}
    monkeypatch.setitem(STORY, "sparsity", lambda policy, _: levels[policy])
    results = made_up("sparsity", noise=0)
    own = results.runs.policy == "nse"  # the same mean, but with a spread
    results.runs["curve"] *= 1 + 0.1 * own * (-1) ** results.runs.run
    assert words in finding(12, {"sparsity": results})["note"]


def test_one_wrong_number_fails_table_2():
    wrong = paper.TABLE_2 | {"sparsity": paper.TABLE_2["sparsity"] | {"std": 0.064}}
    assert verdict(1, {}, wrong) == "fails"


def test_noise_makes_a_claim_unclear():
    assert verdict(4, {"main": made_up("main", noise=0.5)}) == "unclear"
    assert verdict(3, {"main": made_up("main", "netc", lambda _: 9.0)}) == "unclear"
    assert Condition("one run", Interval(5, np.nan, np.nan), low=0).verdict == "unclear"


@pytest.mark.parametrize("claim", CLAIMS)
def test_a_claim_without_its_runs_is_not_run(claim):
    with pytest.raises(NotRun):
        list(CLAIMS[claim].check(Evidence({}, "s")))


def test_evidence_reports_shares_of_random_play():
    evidence = Evidence({"main": made_up("main", noise=0)}, "s")
    list(CLAIMS[4].check(evidence))
    assert evidence.shares == "NSE 33%, NSE-FS 33%"


def test_intervals_are_the_paired_t_intervals():
    first, second = np.random.default_rng(0).standard_normal((2, 12))
    expected = stats.ttest_rel(first, second).confidence_interval()
    assert mean_interval(pd.Series(first - second))[1:] == pytest.approx(expected)


@pytest.mark.parametrize(("claim", "name", "policy"), [(4, "main", "nse"), (11, "signal", "netc")])
def test_the_verdict_turns_at_the_margins_given(claim, name, policy, monkeypatch):
    results = {name: made_up(name, policy, lambda _: 5.0 if claim == 4 else 8.0, noise=0.1)}
    holds_above, fails_below = turning_margins(list(CLAIMS[claim].check(Evidence(results, "s"))))
    margins = [0.99 * fails_below, 1.01 * fails_below, 0.99 * holds_above, 1.01 * holds_above]
    for margin, expected in zip(margins, ["fails", "unclear", "unclear", "holds"], strict=True):
        monkeypatch.setattr(conditions, "ALIKE_MARGIN", margin)
        assert verdict(claim, results) == expected


def test_no_margin_is_given_where_it_has_no_say(story):
    lost_anyway = story | {"size": made_up("size", "nse", lambda d: 8 - 20 / d)}
    for claim, results in [(3, story), (7, lost_anyway)]:
        assert np.isnan(turning_margins(list(CLAIMS[claim].check(Evidence(results, "s"))))).all()
