"""The made-up histories of ../shared/histories, with no option beyond those that they need."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import netbandit
from netbandit.cli.app import app
from netbandit.replication.villages.files import file_name
from tests.support import SHARED, unavailable

HISTORIES = SHARED / "histories"


@pytest.fixture
def village(villages):
    if not HISTORIES.is_dir():
        unavailable("the histories are not in ../shared/histories")
    return villages / file_name(10)


@pytest.fixture
def call(village):
    def run(line, history=None, network=village):
        files = ["--network", HISTORIES / network]
        files += ["--history", HISTORIES / history] if history else []
        result = CliRunner().invoke(app, [*line.split(), *map(str, files)], catch_exceptions=False)
        is_advice = line.startswith("recommend")
        return pd.read_csv(
            io.StringIO(result.stdout)
        ) if is_advice else result.stdout, result.stderr

    return run


def test_it_goes_on_treating_after_a_poor_start(call):
    line = "recommend --budget 5 --cost 0.1 --horizon 52 --probabilities"
    assert call(line, "gave-up.csv")[0].probability.sum() > 2


def test_a_first_rare_event_gives_sane_intervals(village):
    people = netbandit.read_network(village)
    history = netbandit.read_history(HISTORIES / "singular.csv", people)
    policy = netbandit.make_policy("thompson-fs", people, horizon=52, seed=7)
    for action, outcomes in zip(history.actions, history.outcomes, strict=True):
        policy.update(action, outcomes)
        policy.propose(budget=5, cost=0.1)
        assert policy.posterior.theta.sd.min() > 1e-3


def test_two_weeks_of_a_rolling_window_get_independent_lotteries(call):
    both = []
    for seed in range(6):
        line = f"recommend --seed {seed} --holdout 0.2 --cost -99"  # so that all are chosen
        first, second = (call(line, f"window-{week}.csv")[0].held_back for week in (21, 22))
        both.append(np.mean(first & second))
    assert np.mean(both) == pytest.approx(0.2**2, abs=0.03)
    assert call(line, "window-22.csv")[0].held_back.equals(second)


def test_a_code_among_yes_and_no_is_refused_until_it_is_explained(call):
    with pytest.raises(netbandit.InputError, match=r"line \d+: .* --missing 9,.* --missing none"):
        call("recommend", "yes-no-with-9.csv")
    effects = call("recommend --missing 9", "yes-no-with-9.csv")[0].effect
    assert effects.mean() == pytest.approx(0.2, abs=0.1)
    assert len(call("recommend --missing none", "yes-no-with-9.csv")[0]) == 77


@pytest.mark.parametrize(
    ("history", "flags", "gain"),
    [("pulled-forward.csv", "", 26), ("leavers.csv", "--absent untreated", 2658)],
)
def test_the_interval_holds_the_gain(call, history, flags, gain):
    found = json.loads(call(f"evaluate --holdout 0.2 --json {flags}", history)[0])
    assert found["lower"] < gain < found["upper"] and found["carry_over"] >= 1


def test_what_was_counted_and_assumed_is_said(call):
    printed = call("evaluate --holdout 0.2 --carry-over 2", "pulled-forward.csv")[0]
    assert all(words in printed for words in ("2 later rounds", "not listed", "saturate"))
    assert printed.startswith("Sum of the treatments' marginal effects") and "by lot" in printed
    said = call("recommend --holdout 0.2", "pulled-forward.csv")[1]
    assert "note: outcomes also depend on earlier rounds'" in said and "1 later round" in said
    assert "note:" not in call("recommend --holdout 0.2 --carry-over 1", "pulled-forward.csv")[1]


def test_our_own_advice_is_neither_the_treatment_nor_the_outcome(call):
    said = call("recommend", "advised-and-delivered.xlsx", "advised-and-delivered-net.csv")[1]
    assert "'treated', 'income'" in said


def test_no_shows_feign_no_effect(call):
    advice, said = call("recommend", "no-shows.csv")
    assert "'treat' is used as the treatment" in said and np.mean(advice.lower > 0) < 0.05
    found = json.loads(call("evaluate --holdout 0.2 --json", "no-shows.csv")[0])
    assert found["lower"] < 0 < found["upper"]
    of_those_who_came = call("recommend --history-columns treated=treated", "no-shows.csv")[0]
    assert np.mean(of_those_who_came.lower > 0) > 0.15


def test_adoption_is_refused_but_its_history_opens(call):
    for line in ("recommend", "evaluate --holdout 0.2"):
        with pytest.raises(netbandit.InputError, match=r"ever falls.* each round's change"):
            call(line, "adoption.csv")
    assert json.loads(call("inspect --json", "adoption.csv")[0])["rounds"] == 16


def test_a_roster_with_two_columns_names_them_and_one_can_be_chosen(call):
    line = f"recommend --groups {HISTORIES / 'roster-with-gender.csv'}"
    for flag, words in [("", "ambiguous"), ("--group-column age", "no column 'age'")]:
        with pytest.raises(netbandit.InputError, match=f"{words}.*'class', 'sex'.*--group-column"):
            call(f"{line} {flag}", network="roster-net.csv")
    assert (
        "left out the columns 'sex'"
        in call(f"{line} --group-column Class", None, "roster-net.csv")[1]
    )


def test_people_by_groups_is_refused_with_no_flag_to_misread_it(call):
    with pytest.raises(netbandit.InputError, match="groups or events") as refusal:
        call("inspect", network="people-by-groups.csv")
    assert "--" not in str(refusal.value)


def test_it_names_the_columns_that_it_read(village):
    files = ["--network", str(village), "--history", str(HISTORIES / "gave-up.csv")]
    facts = json.loads(CliRunner().invoke(app, ["inspect", *files, "--json"]).stdout)
    assert facts["history_columns"] == ["week", "unit", "treated", "outcome"]
