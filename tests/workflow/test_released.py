"""What users wrote for commit 0a50ea1, and stored with it, still works."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from netbandit.replication import storage
from netbandit.replication.config_loading import load_config
from netbandit.replication.planning.plan import Plan
from netbandit.replication.results import read_results
from tests.support import REPOSITORY, netbandit
from tests.workflow.harness import SUMMARY, Folder

RELEASED = REPOSITORY / "tests/released"


def test_a_program_prints_what_it_printed():
    printed = subprocess.check_output([sys.executable, "program.py"], cwd=RELEASED)
    assert json.loads(printed) == json.loads((RELEASED / "printed.json").read_bytes())


def test_a_history_gives_advice_in_the_same_columns():
    arguments = "recommend --network friends.csv --history history.csv --budget 1 --horizon 9"
    lines = netbandit(*arguments.split(), cwd=RELEASED).stdout.splitlines()
    assert lines[0] == "unit,treat,effect,lower,upper"
    assert [line.split(",")[0] for line in lines[1:]] == ["007", "Ann", "Bo", "NA"]


def test_the_whole_shipped_config_still_plans_and_every_setting_is_kept():
    old = yaml.safe_load((RELEASED / "shipped_config.yaml").read_text(encoding="utf-8"))
    assert Plan(load_config(old, local=False)).blocks_of("steps")
    assert set(old["settings"]) <= set(load_config(local=False).settings)


def test_stored_results_open_whole():
    results = RELEASED / "results"
    assert sum(len(storage.read_table(file)[0]) for file in results.glob("runs/*/*.parquet")) == 17
    assert storage.read_matrices(*results.glob("networks/*.npz"))[0].nnz == 10
    runs = read_results(results / "experiments/sweep.parquet").runs
    means = runs.groupby(["setting", "value", "policy"], sort=False).regret.mean()
    assert list(means) == pytest.approx(list(pd.read_csv(results / "summary.csv").mean_regret[:8]))


def test_a_run_on_top_keeps_the_stored_runs_and_the_numbers_of_stated(tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    folder = Folder(tmp_path)
    shutil.copy(tmp_path / "config.yaml", tmp_path / "small.yaml")
    before = folder.summary.query("setting == 'stated'")
    stored = {file: file.read_bytes() for file in tmp_path.glob("results/runs/*/*")}
    assert SUMMARY in folder.run(SUMMARY).written
    assert all(file.read_bytes() == content for file, content in stored.items())
    after = folder.summary.query("setting == 'stated'")
    pd.testing.assert_frame_equal(after.iloc[:, : before.shape[1]], before)
