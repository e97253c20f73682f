"""The workflow without village data, with a download that breaks off, and with a damaged file."""

import shutil

import pandas as pd
import pytest

from netbandit.replication.planning.progress import LISTENING, Tally
from tests.workflow.harness import SUMMARY, Folder

pytestmark = pytest.mark.slow

TABLE = "results/table2.csv"


def test_without_data_the_rest_is_built_and_the_same_command_completes_it(tmp_path, village_zip):
    folder = Folder(tmp_path)
    folder.configure(only=["sweep", "villages"])
    first = folder.run()
    notice = first.text[first.text.index("NOTICE") :]
    assert "Table 2" in notice and "Figure 3" in notice and "data/raw/" in notice
    assert "results/report.html" in first.written and TABLE not in first.written
    assert set(folder.summary.experiment) == {"sweep"}
    assert "Writing the report" not in folder.run("league", "all", "-n").text

    (tmp_path / "data/raw").mkdir(parents=True)
    shutil.copy(village_zip, tmp_path / "data/raw")
    second = folder.run()
    assert "NOTICE" not in second.text and len(second.blocks) == 1
    assert {TABLE, "paper_figs/stated/fig3_villages.pdf"} <= second.written
    assert list(folder.summary.network.dropna()) == [10]


def test_a_download_that_breaks_off_is_reported_and_tried_again(tmp_path, server, village_zip):
    server.files["/data.zip"], server.cut = village_zip.read_bytes(), {"/data.zip"}
    folder = Folder(tmp_path)
    folder.configure(
        only=["sweep", "villages"],
        experiments={"sweep": {"runs": 1, "policies": ["uniform"], "plot": "none"}},
        villages={"download": True, "archive_urls": [f"{server.url}/data.zip"]},
    )
    assert f"{server.url}/data.zip" in folder.run().text.split("NOTICE")[1]
    assert not [file for file in (tmp_path / "data").rglob("*") if file.is_file()]

    assert "could not be downloaded" in folder.run(TABLE, succeeds=False).text

    server.cut = set()
    folder.run(TABLE)
    individuals = pd.read_csv(tmp_path / TABLE, index_col="statistic").loc["individuals"]
    assert list(individuals) == pytest.approx([199.3108, 191, 59.8735, 77, 356], abs=5e-5)


def test_a_first_run_knows_all_its_jobs_before_the_download(tmp_path, server, village_zip):
    server.files["/data.zip"] = village_zip.read_bytes()
    folder = Folder(tmp_path)
    asked = {
        "only": ["villages"],
        "villages": {"download": True, "archive_urls": [f"{server.url}/data.zip"]},
    }
    gurobi = {"policies": ["linucb"], "options": {"linucb": {"solver": "gurobi"}}}
    folder.configure(**asked, experiments={"villages": gurobi})
    (tmp_path / "gurobi.lic").write_text("EXPIRATION=2001-01-01\n")
    folder.environment["GRB_LICENSE_FILE"] = str(tmp_path / "gurobi.lic")
    assert "gurobi.lic hides" in folder.run(SUMMARY, succeeds=False).text and not server.requests

    folder.configure(**asked)
    folder.environment[LISTENING] = "1"
    tally, shares = Tally(), []
    for line in folder.run(SUMMARY, "--logger", "netbandit").text.splitlines():
        tally.read(line)
        shares.append(tally.share_done)
    assert shares == sorted(shares) and shares[-1] == 1 and list(folder.summary.network) == [10]
    assert not folder.run(SUMMARY).written


def test_a_damaged_village_stops_the_run_by_name(tmp_path, villages):
    shutil.copytree(villages, tmp_path / "data/raw", copy_function=shutil.copyfile)
    (damaged,) = (tmp_path / "data/raw").glob("*_vilno_31.csv")
    damaged.write_bytes(damaged.read_bytes()[:-400])
    outcome = Folder(tmp_path).run(succeeds=False)
    assert outcome.status == 2 and damaged.name in outcome.text and not outcome.written


def test_reading_the_villages_again_hides_no_other_change(tmp_path, villages):
    folder = Folder(tmp_path)
    asked = {"only": ["villages"], "villages": {"search": [str(villages)]}}
    folder.configure(**asked)
    folder.run(SUMMARY)
    shutil.rmtree(tmp_path / ".snakemake")
    folder.configure(**asked, experiments={"villages": {"policies": ["uniform", "nse"]}})
    assert folder.run(SUMMARY).simulated == {"nse"}
    assert set(folder.summary.policy) == {"uniform", "nse"}
