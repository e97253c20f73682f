"""What `recommend` and `evaluate` say when a history cannot carry what is asked of it."""

import io
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from netbandit.cli.app import app

SAMPLES = Path(__file__).parents[1] / "inputs/samples/more-files"


def call(command, history, *flags):
    files = ["--network", str(SAMPLES / "net.csv"), "--history", str(SAMPLES / history)]
    result = CliRunner().invoke(app, [command, *files, *map(str, flags)])
    return result.stdout, str(result.exception or result.stderr)


def advice(history, *flags):
    return pd.read_csv(io.StringIO(call("recommend", history, "--seed", 1, *flags)[0]))


@pytest.mark.parametrize(
    ("history", "flags", "words"),
    [
        ("rollout.csv", [], "switched only once"),
        ("arm-never-changes.csv", [], "nobody's treatment ever changed"),
        ("to-pivot.csv", ["--horizon", 30], "the horizon has passed"),
        ("to-pivot.csv", ["--groups", SAMPLES / "roster-superset.csv"], "left out 3 units"),
        ("less-is-better.csv", ["--lower-is-better"], "Smaller outcomes count as better"),
    ],
)
def test_it_is_said_there_and_not_of_an_ordinary_history(history, flags, words):
    assert words in call("recommend", history, *flags)[1]
    ordinary = call("recommend", "to-pivot.csv", "--horizon", 31)[1]
    assert words not in ordinary and "Larger outcomes count as better" in ordinary


@pytest.mark.parametrize("names", ["{}", "week {}"])
def test_with_carry_over_a_missing_round_is_not_closed_up(names, tmp_path):
    table = pd.read_csv(SAMPLES / "to-pivot.csv").query("round != 7")
    table.assign(round=table["round"].map(names.format)).to_csv(tmp_path / "h.csv", index=False)
    said = call("recommend", tmp_path / "h.csv", "--carry-over", 1)[1]
    assert f"missing before round {names.format(8)};" in said
    assert len(advice(tmp_path / "h.csv", "--carry-over", 1)) == 12


def test_lower_is_better_turns_the_advice_and_keeps_the_effects():
    usual = advice("less-is-better.csv", "--probabilities")
    turned = advice("less-is-better.csv", "--probabilities", "--lower-is-better")
    pd.testing.assert_series_equal(turned.effect, usual.effect)
    assert list(turned.probability) == pytest.approx(list(1 - usual.probability), abs=1e-8)


def test_holding_back_only_takes_from_the_chosen():
    usual = advice("to-pivot.csv", "--probabilities")
    held = advice("to-pivot.csv", "--probabilities", "--holdout", 0.5)
    assert list(held.treat + held.held_back) == list(usual.treat) and held.held_back.any()
    assert list(held.probability) == pytest.approx(list(usual.probability / 2))


def test_evaluate_refuses_a_history_without_people_held_back():
    assert "no column held_back" in call("evaluate", "to-pivot.csv", "--holdout", 0.2)[1]


@pytest.mark.parametrize("text", ["", "round,unit,treated,outcome,held_back\n"])
def test_evaluate_says_that_an_empty_history_has_no_rounds(tmp_path, text):
    (tmp_path / "empty.csv").write_text(text)
    assert "has no rounds" in call("evaluate", tmp_path / "empty.csv", "--holdout", 0.2)[1]


def test_no_effect_is_shown_where_no_treatment_ever_changed():
    assert advice("arm-never-changes.csv").effect.isna().all()


@pytest.mark.parametrize(
    ("odd", "refused"), [([9], True), ([8, 99], True), ([2, 9], False), ([-999], False)]
)
def test_codes_among_yes_and_no_are_told_from_counts(tmp_path, odd, refused):
    table = pd.read_csv(SAMPLES / "to-pivot.csv")
    table["outcome"] = [*odd, *table.index[len(odd) :] % 2]
    table.to_csv(tmp_path / "h.csv", index=False)
    assert bool(call("recommend", tmp_path / "h.csv")[0]) != refused
