"""The docs' examples, run as they are printed."""

import io
import os
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import netbandit
from examples.make_history import make_history, make_links, true_effects
from tests.support import code_blocks, copy_examples, example, run

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short", "ignore:the horizon")

COST = 0.5


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    copy_examples(tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def village():
    return netbandit.read_network("examples/friends.csv")


@pytest.fixture
def net_effects(village):
    """What treating each household really adds, less its cost."""
    return pd.Series(true_effects(village).sum(axis=0) - COST, index=village.labels)


def true_gain(net_effects):
    history = pd.read_csv("examples/history.csv")
    return net_effects[history.household[history.treated == 1]].sum()


def typed(commands, folder="."):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return run("sh", "-ec", commands, cwd=folder, PATH=path)


def test_the_readmes_loop_learns_whom_to_treat():
    (code,) = code_blocks("README.md", "python")
    assert len([line for line in code.splitlines() if line.strip()]) <= 10
    names = {}
    exec(code, names)
    theta = names["effects"].sum(axis=0)
    assert theta @ names["policy"].propose() > 0.9 * np.abs(theta).sum()


def test_the_readmes_commands_run_as_they_stand():
    activation, *commands = code_blocks("README.md", "sh", "## Our policy")[0].splitlines()
    assert activation == "source .venv/bin/activate"
    simulated, recommended, evaluated = map(typed, commands)
    assert "thompson-fs" in simulated.stdout and Path("regret.png").exists()
    assert len(pd.read_csv(io.StringIO(recommended.stdout))) == 40
    assert "marginal effects" in evaluated.stdout
    assert "warning" not in simulated.stderr + recommended.stderr + evaluated.stderr


def test_the_live_programme_gets_advice_that_pays(net_effects):
    planned, advised, evaluated = map(typed, code_blocks("docs/live-programme.md", "sh"))
    assert "net of the cost" in planned.stdout and "left out" not in advised.stderr
    table = advised.stdout[advised.stdout.index("unit,treat") :]  # what `inspect` says comes first
    advice = pd.read_csv(io.StringIO(table), index_col="unit")
    assert advice.treat.sum() <= 10 and advice.probability.sum() < 0.8 * 10.1
    assert net_effects.mean() < 0 < net_effects @ advice.probability  # chance would lose
    assert list(advice.columns[-3:]) == ["upper", "probability", "held_back"]
    ends = re.search(r"interval (\S+) to (\S+)\)", evaluated.stdout).groups()
    lower, upper = (float(end.replace(",", "")) for end in ends)
    assert lower < true_gain(net_effects) < upper


def test_the_page_on_python_simulates_advises_and_evaluates(net_effects):
    names = {}
    for code in code_blocks("docs/python.md", "python"):
        exec(code, names)
    assert names["result"].mean_regret < 0.5 * names["result"].mean_uniform_regret
    assert net_effects.to_numpy() @ (names["action"] > 0) > 0
    assert names["evaluation"].lower < true_gain(net_effects) < names["evaluation"].upper


def test_the_example_policy_learns():
    printed = typed(code_blocks("docs/your-policy.md", "sh")[0], "examples").stdout
    assert float(re.search(r"Pooled.* ([\d.]+)%", printed)[1]) < 80


@pytest.mark.parametrize(("language", "file"), [("python", "pooled.py"), ("yaml", "paper.yaml")])
def test_a_file_that_a_page_shows_is_the_one_that_is_shipped(language, file):
    assert code_blocks("docs/your-policy.md", language)[0] == example(file)


def test_the_made_up_files_come_from_their_script(village):
    pd.testing.assert_frame_equal(make_links(), pd.read_csv("examples/friends.csv"))
    # Later weeks follow the advice, whose draws can differ between processors.
    first_week = make_history(village).query("week == 1")
    pd.testing.assert_frame_equal(
        first_week, pd.read_csv("examples/history.csv").query("week == 1")
    )


def test_a_history_with_a_column_of_notes_is_told_how_to_name_its_outcome(village):
    pd.read_csv("examples/history.csv").assign(notes="fine").to_csv("noted.csv", index=False)
    with pytest.raises(netbandit.InputError, match="--history-columns outcome=NAME"):
        netbandit.read_history("noted.csv", village)
    with pytest.warns(netbandit.InputWarning, match="left out the column 'notes'"):
        noted = netbandit.read_history("noted.csv", village, columns="outcome=income")
    clean = netbandit.read_history("examples/history.csv", village)
    np.testing.assert_array_equal(noted.outcomes, clean.outcomes)
