"""What users do to a workflow: look without running, run twice, copy, import and paste."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import REPOSITORY
from tests.workflow.harness import SUMMARY, Folder, copy_checkout, modification_times

pytestmark = pytest.mark.slow

TINY = {"sweep": {"runs": 2, "policies": ["uniform"]}}
FIGURE = "paper_figs/stated/sweep.png"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("habits") / "it's a folder")
    folder.configure(experiments=TINY)
    folder.first = folder.run(SUMMARY, FIGURE, "-p")
    return folder


@pytest.fixture
def copied(finished, tmp_path):
    """With new dates, and without Snakemake's records."""
    ignore = shutil.ignore_patterns(".snakemake")
    shutil.copytree(finished.path, tmp_path / "copy", copy_function=shutil.copy, ignore=ignore)
    folder = Folder(tmp_path / "copy")
    folder.configure(experiments=TINY)
    return folder


def jobs(outcome):
    return set(re.findall(r"^Job \d+: (.*)", outcome.text, re.MULTILINE))


@pytest.mark.parametrize("flag", ["-D", "-l", "-n", "--rulegraph"])
def test_looking_writes_nothing_and_downloads_nothing(tmp_path, server, flag):
    folder = Folder(tmp_path)
    folder.configure(villages={"download": True, "archive_urls": [server.url]})
    folder.run(flag)
    assert {file.name for file in tmp_path.iterdir()} <= {"small.yaml", ".snakemake"}
    assert not server.requests


def test_a_run_that_the_lock_refuses_changes_nothing(copied):
    (copied.path / ".snakemake/locks").mkdir(parents=True)
    (copied.path / ".snakemake/locks/0.output.lock").write_text(SUMMARY + "\n")
    before = modification_times(copied.path / "results")
    copied.configure(experiments=TINY, point={"seed": 3})
    assert "locked" in copied.run(SUMMARY, succeeds=False).text
    assert modification_times(copied.path / "results") == before


def test_in_a_copy_the_dry_run_and_the_real_run_agree_and_simulate_nothing(copied):
    dry, real = copied.run(SUMMARY, "-n"), copied.run(SUMMARY)
    assert jobs(dry) == jobs(real) and not real.blocks


def test_a_figure_follows_the_config(finished, tmp_path):
    folder = Folder(shutil.copytree(finished.path, tmp_path / "copy"))
    before = (folder.path / FIGURE).read_bytes()
    folder.configure(experiments={"sweep": TINY["sweep"] | {"title": "Another title"}})
    assert not folder.run(FIGURE).blocks
    assert (folder.path / FIGURE).read_bytes() != before


def test_a_notebooks_backend_and_a_users_style_leave_the_same_bytes(finished, copied):
    (copied.path / "matplotlibrc").write_text(
        "text.usetex: True\nfont.size: 30\nsavefig.bbox: tight"
    )
    copied.environment["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    written = copied.run(FIGURE, "--force").written
    assert FIGURE in written
    for file in written:
        assert (copied.path / file).read_bytes() == (finished.path / file).read_bytes()


def test_the_printed_commands_rebuild_the_results_in_a_plain_shell(finished, tmp_path):
    commands = re.findall(r"^Shell command: (env .*)", finished.first.text, re.MULTILINE)
    for folder in (path for path in finished.path.glob("[rp]*/**/") if path.is_dir()):
        (tmp_path / folder.relative_to(finished.path)).mkdir(parents=True, exist_ok=True)
    for file in finished.path.glob("results/cases/*.json"):
        shutil.copy(file, tmp_path / file.relative_to(finished.path))
    subprocess.run(["/bin/sh", "-ec", "\n".join(commands)], cwd=tmp_path, check=True, env={})
    assert (tmp_path / SUMMARY).read_bytes() == finished.summary_bytes
    assert "Uniform, sweep, seeds 0 to 1" in jobs(finished.first)


def test_it_works_as_a_module_with_a_prefix(finished, tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module paper:\n    snakefile: {str(REPOSITORY / 'Snakefile')!r}\n"
        "    config: config\n    prefix: 'inner'\n\nuse rule * from paper as paper_*\n"
    )
    folder = Folder(tmp_path, tmp_path / "Snakefile")
    folder.configure(experiments=TINY)
    folder.run("paper_all")
    assert (tmp_path / "inner" / SUMMARY).read_bytes() == finished.summary_bytes
    assert (tmp_path / "inner/results/report.html").exists() and not (tmp_path / "results").exists()
    assert "Nothing to be done" in folder.run("paper_all").text


def test_from_another_folder_it_finds_the_checkouts_data_and_a_crash_is_logged(
    tmp_path, village_zip
):
    checkout = copy_checkout(tmp_path / "checkout")
    (checkout / "data/raw").mkdir(parents=True)
    shutil.copy(village_zip, checkout / "data/raw")
    table = checkout / "src/netbandit/replication/tables/table2.py"
    table.write_text(table.read_text().replace("    supports = ", "    1 / 0\n    supports = "))
    folder = Folder(checkout, checkout / "Snakefile")
    folder.configure(villages={"search": ["data/raw"]})
    outcome = folder.run("table2", "--directory", tmp_path / "work", succeeds=False)
    assert (tmp_path / "work/results/networks/villages.npz").exists()
    assert "error: write_table2 crashed with ZeroDivisionError" in outcome.text
    assert "Traceback" in (tmp_path / "work/results/logs/table2.log").read_text()


def test_with_progress_and_no_usable_home_it_ends_with_what_to_open(tmp_path):
    folder = Folder(tmp_path)
    folder.configure(experiments=TINY)
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR"):
        folder.environment.pop(name, None)
    folder.environment["HOME"] = str(tmp_path / "small.yaml")  # even root can write nothing there
    command = [sys.executable, "-m", "netbandit", "replicate", "--progress", "--cores", "1"]
    command += ["--configfile", "small.yaml", "--config", "point.seed=7", SUMMARY]
    outcome = folder.execute(command)
    assert re.search(
        r"Done in .*: 1 simulation job, 1 table.\nOpen results/summary.csv", outcome.text
    )
    assert "Job 1" not in outcome.text
    assert "Job 1" in next(tmp_path.glob(".snakemake/log/*")).read_text()
    assert (
        json.loads(next(tmp_path.rglob("cases.json")).read_text())["cases"][0]["scenario"]["seed"]
        == 7
    )
    assert "Everything is up to date" in folder.execute(command).text
