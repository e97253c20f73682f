"""Gurobi's licences, as the workflow meets them."""

import re

import pytest

from netbandit import InputError
from netbandit.solvers.gurobi_licence import require_licence_for
from tests.workflow.harness import SUMMARY, Folder

pytestmark = pytest.mark.slow

GUROBI = {"linucb": {"solver": "gurobi"}}
BASELINE = {"runs": 2, "policies": ["linucb"]}


def test_the_gurobi_preset_draws_figure_1_with_one_licence_at_a_time(tmp_path):
    folder = Folder(tmp_path)
    main = BASELINE | {"settings": ["original"]}
    small = {"size": 4, "horizon": 30}
    folder.configure(
        preset="gurobi", only=["main"], point=small, runs_per_job=1, experiments={"main": main}
    )
    outcome = folder.run("fig1")
    assert "paper_figs/gurobi/original/fig1_main.pdf" in outcome.written
    assert not any(file.endswith(".csv") for file in outcome.written)
    events = re.findall(r"^Job \d+: (Baseline)|\(Rule: (simulate)\)", outcome.text, re.MULTILINE)
    assert ["".join(event) for event in events] == ["Baseline", "simulate"] * 2


def test_a_bad_licence_stops_a_run_before_any_job_and_stops_nothing_else(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(policies=GUROBI, experiments={"sweep": BASELINE})
    (tmp_path / "gurobi.lic").write_text("EXPIRATION=2001-01-01\n")
    folder.environment["GRB_LICENSE_FILE"] = str(tmp_path / "gurobi.lic")
    outcome = folder.run(SUMMARY, succeeds=False)
    assert outcome.status == 2 and "licence" in outcome.text and "Traceback" not in outcome.text
    assert "gurobi.lic hides" in outcome.text and "GRB_LICENSE_FILE" in outcome.text
    assert not (tmp_path / "results").exists()
    folder.run("--unlock")
    folder.run("-n")


def test_a_model_too_large_for_the_licence_is_explained_before_any_job(tmp_path):
    try:
        require_licence_for(300)
    except InputError:
        folder = Folder(tmp_path)
        folder.configure(policies=GUROBI, point={"size": 300}, experiments={"sweep": BASELINE})
        text = folder.run(SUMMARY, succeeds=False).text
        assert re.search(r"sweep: .* 301 variables is too large.*make gurobi", text)
    else:
        pytest.skip("this Gurobi licence has no size limit")


def test_days_of_work_are_announced_in_a_dry_run(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(only=["main"], point={"size": 100, "horizon": 20000}, policies=GUROBI)
    assert re.search(r"warning: with Gurobi.* main [\d,]+ core days", folder.run("fig1", "-n").text)
