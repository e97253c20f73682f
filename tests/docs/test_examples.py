"""The docs' examples, run as they are printed."""

import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netbandit.replication.villages.files import file_name
from tests.support import code_blocks

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short", "ignore:the horizon")


def test_the_readmes_loop_learns_whom_to_treat():
    (code,) = code_blocks("README.md", "python")
    assert len([line for line in code.splitlines() if line.strip()]) <= 10
    names = {}
    exec(code, names)
    theta = names["effects"].sum(axis=0)
    assert theta @ names["policy"].propose() > 0.9 * np.abs(theta).sum()


def test_the_how_to_goes_from_a_spreadsheet_to_advice_that_pays(villages, tmp_path, monkeypatch):
    page, names = "docs/live-experiment.md", {}
    shutil.copyfile(villages / file_name(10), tmp_path / "village.csv")
    monkeypatch.chdir(tmp_path)
    exec(code_blocks(page, "python")[0], names)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    plan, _, recommended, evaluated = (
        subprocess.run(
            ["sh", "-ec", commands],
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
            check=True,
        )
        for commands in code_blocks(page, "sh")
    )
    assert "net of the cost" in plan.stdout and "left out" not in recommended.stderr
    advice = pd.read_csv(io.StringIO(recommended.stdout))
    net_gain = 2 * names["effects"].sum(axis=0) - 0.5
    assert advice.treat.sum() <= 15 and advice.probability.sum() < 0.8 * 15.1
    assert net_gain.mean() < 0 < net_gain @ advice.probability  # chance would lose
    assert list(advice.columns[-3:]) == ["upper", "probability", "held_back"]
    gained = sum(net_gain @ week.treated for week in names["weeks"])
    ends = re.search(r"interval (\S+) to (\S+)\)", evaluated.stdout).groups()
    lower, upper = (float(each.replace(",", "")) for each in ends)
    assert lower < gained < upper and gained > 0
