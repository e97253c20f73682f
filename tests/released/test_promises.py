"""What users stored with each released commit still opens."""

import os
import shutil

import pandas as pd
import pytest
import yaml

from netbandit.replication import storage
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.overrides import read_overrides
from netbandit.replication.results import read_results
from tests.replication.helpers import about, cases
from tests.support import REPOSITORY, run_netbandit
from tests.workflow.harness import SUMMARY, Folder

RELEASES = ["0a50ea1", "e71a84f", "d654357", "2543df2", "c3198dd"]


@pytest.fixture(params=RELEASES)
def released(request):
    return REPOSITORY / "tests/released" / request.param


def test_a_history_gives_advice_in_the_same_columns(released):
    arguments = "recommend --network friends.csv --history history.csv --budget 1 --horizon 9"
    lines = run_netbandit(*arguments.split(), cwd=released).stdout.splitlines()
    assert lines[0] == "unit,treat,effect,lower,upper"
    assert [line.split(",")[0] for line in lines[1:]] == ["007", "Ann", "Bo", "NA"]


def test_the_whole_shipped_config_still_plans_and_every_name_is_kept(released):
    old = yaml.safe_load((released / "shipped_config.yaml").read_text(encoding="utf-8"))
    config, shipped = load_config(old, local=False), load_config(local=False)
    assert all(cases(config, name) for name in config.selected)
    assert set(old["settings"]) <= set(shipped.settings)
    assert set(old["experiments"]) <= set(shipped.selected)


def test_a_users_config_still_plans(released, monkeypatch):
    monkeypatch.chdir(released)
    config = load_config(read_overrides(["config.yaml"]), local=False)
    assert config.selected and all(cases(config, name) for name in config.selected)


def test_stored_results_open_whole(released):
    results = released / "results"
    assert sum(len(storage.read_table(file)[0]) for file in results.glob("runs/**/*.parquet")) == 17
    assert storage.read_matrices(*results.glob("networks/*.npz"))[0].nnz == 10
    runs = read_results(results / "experiments/sweep.parquet").runs
    means = runs.groupby(["setting", "value", "policy"], sort=False).regret.mean()
    assert list(means) == pytest.approx(list(pd.read_csv(results / "summary.csv").mean_regret[:8]))


def test_stored_winners_count_as_given_under_a_tuned_setting(monkeypatch):
    monkeypatch.chdir(REPOSITORY / "tests/released/c3198dd")
    stored = read_overrides(["tuning.yaml", "tuned.yaml"])
    played = {
        (e["policy"], e["setting"]): e for e in about(load_config(stored), "main")["constants"]
    }
    assert len(stored["winners"]) == 2
    for winner in stored["winners"].values():
        tuned, stated = (played[winner["policy"], setting] for setting in ("tuned", "stated"))
        assert winner["options"].items() <= tuned["options"].items()
        assert {tuned["sources"][key] for key in winner["options"]} == {"given"}
        assert "given" not in stated["sources"].values()


@pytest.mark.slow
@pytest.mark.parametrize("released", [RELEASES[0], RELEASES[-1]], indirect=True)
def test_a_run_on_top_keeps_the_stored_runs_and_the_numbers_of_stated(released, tmp_path):
    shutil.copytree(released, tmp_path, dirs_exist_ok=True)
    for file in tmp_path.glob("results/**/*"):
        os.utime(file, (1e9, 1e9))  # they were made before the upgrade
    folder = Folder(tmp_path)
    shutil.copy(tmp_path / "config.yaml", tmp_path / "small.yaml")
    before = folder.summary.query("setting == 'stated'")
    stored = {file: file.read_bytes() for file in tmp_path.glob("results/runs/**/*.*")}
    outcome = folder.run(SUMMARY)
    assert SUMMARY in outcome.written
    assert all(file.read_bytes() == content for file, content in stored.items())
    after = folder.summary.query("setting == 'stated'")
    pd.testing.assert_frame_equal(after.iloc[:, : before.shape[1]], before)


@pytest.mark.slow
def test_only_the_league_refuses_its_first_version(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(league={"version": 1})
    folder.run("--dry-run")
    assert "version 1 is withdrawn" in folder.run("league", succeeds=False).text
