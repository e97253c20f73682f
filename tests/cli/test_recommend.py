import csv
import io

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import netbandit
from netbandit.cli.app import app
from tests.support import LABELS, run_netbandit

pytestmark = pytest.mark.filterwarnings("ignore::netbandit.InputWarning")


def advice(*arguments):
    finished = run_netbandit("recommend", *arguments)
    assert finished.returncode == 0, finished.stderr
    return list(csv.DictReader(finished.stdout.splitlines()))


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
    from netbandit.field.advice import informed_policy

    people = as_network(np.zeros((40, 40)))
    histories = ((np.ones((n, 40)), np.zeros((n, 40))) for n in range(3))
    assert (
        len({tuple(informed_policy(people, *history, seed=1).propose()) for history in histories})
        == 3
    )


@pytest.fixture
def recommend(tmp_path, monkeypatch):
    """On a chain a, b, c, d in which everybody gains from their own treatment, d the most."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    treated = rng.integers(2, size=(80, 4))
    outcomes = 20 + treated * np.arange(1, 5) + rng.normal(0, 0.3, (80, 4))
    outcomes[6, 1] = 2000
    rows = [f"{t + 1},{'abcd'[i]},{treated[t, i]},{y}" for (t, i), y in np.ndenumerate(outcomes)]
    (tmp_path / "history.csv").write_text("\n".join(["round,unit,treated,outcome", *rows]))
    (tmp_path / "chain.csv").write_text("from,to\na,b\nb,c\nc,d\n")

    def run(flags, text="", encoding="utf-8"):
        (tmp_path / "list.csv").write_text(text, encoding=encoding)
        words = f"recommend --network chain.csv --history history.csv --seed 1 {flags}".split()
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        return pd.read_csv(io.StringIO(result.stdout), index_col="unit"), result.stderr

    return run


def test_recommend_names_and_saves_what_it_weighed_down(recommend):
    advice, said = recommend("--weighed-down wild.csv")
    assert "warning: round 7, unit 'b': the outcome 2000 is weighed down" in said
    assert pd.read_csv("wild.csv").values[:, :3].tolist() == [[7, "b", 2000]]
    np.testing.assert_allclose(advice.effect, [1, 2, 3, 4], atol=0.4)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("a\nc\n", "utf-8"),
        ("UNIT\r\nA\r\nC\r\n", "utf-16"),
        ("id;eligible\na;yes\nc;yes\nd;no", "utf-8"),
    ],
)
def test_those_not_eligible_use_no_budget_and_keep_their_estimates(recommend, text, encoding):
    advice, _ = recommend("--budget 1 --probabilities --eligible list.csv", text, encoding)
    assert list(advice.treat) == [0, 0, 1, 0] and list(advice.probability.round()) == [0, 0, 1, 0]
    assert advice.effect.equals(recommend("")[0].effect)


@pytest.mark.parametrize(
    ("flags", "text", "cause"),
    [
        ("--groups list.csv", "unit,group\na,1\nb,1\nc,2\n", "no group for 'd'"),
        ("--groups list.csv", "unit,group\na,1\na,2\nb,1\nc,2\nd,2\n", "line 3.*second group"),
        ("--eligible list.csv", "a\nz\n", "line 2.*'z'"),
        ("--carry-over -1", "", "--carry-over: must be from 0"),
    ],
)
def test_a_bad_list_is_refused_by_name(recommend, flags, text, cause):
    with pytest.raises(netbandit.InputError, match=cause):
        recommend(flags, text)


def test_groups_are_matched_by_unit_and_not_by_order(recommend):
    first, _ = recommend("--groups list.csv", "unit,group\na,x\nb,x\nc,y\nd,y\n")
    second, _ = recommend("--groups list.csv", "Village;Unit\nY;d\nX.;b\n\uff59;c\nx;a\n")
    assert first.equals(second)
