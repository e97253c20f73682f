"""A cluster's own profile, and what its jobs need."""

import re

import pytest
import yaml

from tests.workflow.harness import SUMMARY, Folder

pytestmark = pytest.mark.slow

TITLE = """Ann's "first" $HOME `try`"""
SUBMIT = """#!/bin/sh
echo "$(date +%s) $XDG_CACHE_HOME" >> submitted
sh "$1" > /dev/null 2>&1
"""


def test_a_sites_limits_win_and_a_quoted_value_reaches_the_jobs(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(experiments={"sweep": {"runs": 1}})
    folder.environment.pop("XDG_CACHE_HOME", None)
    (tmp_path / "site").mkdir()
    (tmp_path / "submit").write_text(SUBMIT)
    site = {
        "executor": "cluster-generic",
        "cluster-generic-submit-cmd": "sh submit",
        "jobs": 9,
        "max-jobs-per-timespan": "1/2s",
        "resources": ["tokens=7"],
        "seconds-between-status-checks": 1,
    }
    (tmp_path / "site/config.yaml").write_text(yaml.safe_dump(site))
    command = folder.command(SUMMARY, "--profile", "site")
    del command[(at := command.index("--max-jobs-per-timespan")) : at + 2]
    entry = yaml.safe_dump(
        {"sweep": {"title": TITLE, "point": {"seed": 5}}}, default_flow_style=True
    )
    text = folder.execute([*command, "--config", f"experiments={entry}"]).text
    assert re.search(r"Provided resources: .*tokens\D+7", text) and "rate limit reached" in text
    caches = {line.split(" ", 1)[1] for line in (tmp_path / "submitted").read_text().splitlines()}
    assert caches == {str(tmp_path / ".snakemake/cache")} and len(folder.summary) == 4


@pytest.mark.parametrize(("given", "licences"), [("mem_mb=8000", 1), ("gurobi=3", 3)])
def test_only_naming_it_lifts_the_limit_of_one_gurobi_licence(tmp_path, given, licences):
    text = Folder(tmp_path).run("results/config.json", "--resources", given).text
    assert re.search(rf"Provided resources: .*gurobi\D+{licences}\b", text)


def test_figures_are_drawn_on_the_submitting_host(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(only=["main"], experiments={"main": {"runs": 1, "policies": ["uniform"]}})
    folder.run("results/experiments/main.parquet")
    no_queue = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "false", "-j", "1"]
    assert "paper_figs/stated/fig1_main.pdf" in folder.run("fig1", *no_queue).written
