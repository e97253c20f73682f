import csv
import json

import numpy as np
import pytest

from tests.support import netbandit

LABELS = ["=1+1", "@x", "007", "-3", "Zoë"]


@pytest.fixture
def network(tmp_path):
    path = tmp_path / "links.csv"
    links = zip(LABELS, [*LABELS[1:], LABELS[0]], strict=True)
    path.write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in links), encoding="utf-8")
    return path


def advice(*arguments):
    finished = netbandit("recommend", *arguments)
    assert finished.returncode == 0, finished.stderr
    return list(csv.DictReader(finished.stdout.splitlines()))


def test_given_effects_fix_the_regret_of_random_play(tmp_path):
    (tmp_path / "x.csv").write_text("0.5,-2\n0,0.25\n")
    arguments = [
        "--policy",
        "uniform",
        "--effects",
        tmp_path / "x.csv",
        "--horizon",
        1000,
        "--runs",
        3,
    ]
    printed = json.loads(netbandit("simulate", *arguments, "--json").stdout)
    assert (printed["size"], printed["runs"]) == (2, 3)
    assert printed["mean_uniform_regret"] == pytest.approx(1000 * (0.5 + 1.75))
    assert printed["mean_regret"] == pytest.approx(2250, rel=0.1)
    assert printed["sd_regret"] > 0


def test_several_policies_give_a_table_and_a_plot(network, tmp_path):
    finished = netbandit(
        "simulate", "--policy", "netc,thompson-fs", "--policy", "nse", "--network", network,
        "--horizon", 300, "--set", "exploration_rounds=50", "--plot", tmp_path / "plot.png",
    )  # fmt: skip
    assert all(
        word in finished.stdout for word in ["netc", "thompson-fs", "random play", "5 people"]
    )
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("simulate --policy nsee", "did you mean 'nse'"),
        ("simulate --setting last", "unknown setting 'last'"),
        ("simulate --policy netc --set penalty=-1", "netc.penalty: Input should be greater than 0"),
        ("simulate --policy nse --set penalty=1", "unknown key 'penalty'"),
        ("simulate --size 10", "sparsity 20 exceeds size 10"),
        ("simulate --runs 0", "runs: must be at least 1"),
        ("simulate --policy nse --size 100000", "would need about 1,201.1 GB"),
        ("simulate --network absent.csv", "absent.csv: cannot be read"),
        ("recommend --network absent.csv --budget -1", "--budget: must be at least 0"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, cause):
    finished = netbandit(*arguments.split())
    assert (finished.returncode, finished.stdout) == (2, "")
    assert cause in finished.stderr
    assert len(finished.stderr.splitlines()) == 1


def test_the_first_round_is_random_and_no_label_is_a_formula(network):
    rows = advice("--network", network, "--seed", 1, "--budget", 1)
    assert {row["unit"] for row in rows} == {"'=1+1", "'@x", "007", "-3", "Zoë"}
    assert sum(row["treat"] == "1" for row in rows) <= 1
    assert {row["effect"] for row in rows} == {""}


def test_advice_finds_the_effects_and_reads_its_own_labels_back(network, tmp_path):
    rng, units = np.random.default_rng(0), ["'=1+1", "'@x", *LABELS[2:]]
    own_effects, lines = np.array([2.0, -2.0, 1.0, -1.0, 3.0]), ["round,unit,treated,outcome"]
    for number in range(200):
        treated = rng.integers(2, size=5)
        outcomes = 50 + own_effects * treated + 0.3 * rng.standard_normal(5)
        lines += [f"{number},{u},{t},{y}" for u, t, y in zip(units, treated, outcomes, strict=True)]
    (tmp_path / "history.csv").write_text("\n".join(lines), encoding="utf-8")
    rows = advice("--network", network, "--history", tmp_path / "history.csv", "--seed", 1)
    for row in rows:
        truth = own_effects[units.index(row["unit"])]
        assert float(row["lower"]) < float(row["effect"]) < float(row["upper"])
        assert float(row["effect"]) == pytest.approx(truth, abs=0.25)
        assert row["treat"] == str(int(truth > 0))
    assert len(rows) == 5


def test_one_seed_still_varies_treatment_from_round_to_round():
    from netbandit import as_network
    from netbandit.policies.advice import informed_policy

    people = as_network(np.zeros((40, 40)))
    histories = ((np.ones((n, 40)), np.zeros((n, 40))) for n in range(3))
    assert (
        len({tuple(informed_policy(people, *history, seed=1).propose()) for history in histories})
        == 3
    )
