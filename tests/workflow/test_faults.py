"""After a fault, running again gives the undisturbed summary or names the file."""

import os
import shlex
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pytest

from tests.support import unavailable
from tests.workflow.harness import SUMMARY, Folder

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("undisturbed"))
    folder.run(SUMMARY)
    return folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "a folder")


def run_again(folder):
    if any(folder.path.glob(".snakemake/locks/*")):
        folder.run("--unlock")
    folder.run(SUMMARY)


# Moments follow the run's progress, not the clock, so each kill hits a live run on any machine.
MOMENTS = [
    (".snakemake/incomplete/*", 0.6),  # while a job runs
    ("results/experiments/*.parquet", 0),  # between an output and its receipt
]


@pytest.mark.parametrize(("appears", "delay"), MOMENTS)
def test_a_killed_run_resumes(folder, undisturbed, appears, delay):
    process = subprocess.Popen(
        folder.command(SUMMARY),
        cwd=folder.path,
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None and not any(folder.path.glob(appears)):
        time.sleep(0.002)
    time.sleep(delay)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    run_again(folder)
    assert folder.summary_bytes == undisturbed.summary_bytes


def test_ctrl_c_ends_with_a_line_or_two_and_the_run_resumes(folder, undisturbed):
    folder.configure(experiments={"sweep": {"runs": 100_000}}, runs_per_job=100_000)
    process = subprocess.Popen(
        folder.replicate(SUMMARY),
        cwd=folder.path,
        start_new_session=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # A background shell ignores SIGINT, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    logs = "results/logs/runs/*/*/*/*.log"
    while process.poll() is None and not any(map(os.path.getsize, folder.path.glob(logs))):
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGINT)
    try:
        printed = process.communicate(timeout=30)[0]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    said = [line for line in printed.splitlines() if "work done" not in line]
    assert process.returncode == 130 and len(said) <= 2 and "Interrupted" in said[-1]
    folder.configure()
    folder.run(SUMMARY)
    assert folder.summary_bytes == undisturbed.summary_bytes


def test_a_truncated_run_is_named_when_read_and_then_rebuilt(folder, undisturbed):
    shutil.copytree(undisturbed.path, folder.path, dirs_exist_ok=True)
    (file,) = folder.path.glob("results/runs/*/nse/*/*.parquet")
    os.truncate(file, file.stat().st_size // 2)
    outcome = folder.run(SUMMARY, "--forcerun", "collect", succeeds=False)
    assert f"error: {file.relative_to(folder.path)}: " in outcome.text
    file.unlink()
    folder.run(SUMMARY)
    assert folder.summary_bytes == undisturbed.summary_bytes


def test_a_truncated_experiment_is_collected_again(folder, undisturbed):
    shutil.copytree(undisturbed.path, folder.path, dirs_exist_ok=True)
    (file,) = folder.path.glob("results/experiments/*.parquet")
    os.truncate(file, file.stat().st_size // 2)
    assert str(file.relative_to(folder.path)) in folder.run(SUMMARY).written
    assert folder.summary_bytes == undisturbed.summary_bytes


def test_a_full_disk_is_named_and_the_run_resumes_once_there_is_room(folder, undisturbed):
    private = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    (folder.path / "results").mkdir()
    mount = "mount -t tmpfs -o size=200k tmpfs results"
    try:
        subprocess.run([*private, mount], cwd=folder.path, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        unavailable("this system cannot mount a small private disk")
    run = shlex.join(folder.command(SUMMARY))
    script = f"""{mount}
        if {run} > full.txt 2>&1; then exit 1; fi
        mount -t tmpfs -o remount,size=20m tmpfs results
        {run}
        cp {SUMMARY} resumed.csv"""
    folder.execute([*private, script])
    text = (folder.path / "full.txt").read_text()
    assert ".parquet: cannot be written: No space left on device" in text
    assert (folder.path / "resumed.csv").read_bytes() == undisturbed.summary_bytes


def test_job_size_and_cores_change_no_number_and_first_runs_share_a_cache(tmp_path):
    few = {"sweep": {"runs": 2, "policies": ["linucb"], "vary": {"signal": [0.2, 0.4]}}}
    packed, single = Folder(tmp_path / "packed"), Folder(tmp_path / "single")
    packed.configure(experiments=few)
    single.configure(experiments=few, runs_per_job=1)
    single.environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")
    assert len(packed.run(SUMMARY, cores=1).blocks) == 1
    assert len(single.run(SUMMARY, cores=2).blocks) == 2
    assert single.summary_bytes == packed.summary_bytes
    # Had two jobs compiled at once, a kernel could have been stored twice.
    compiled = [file.name.split(".py")[0] for file in (tmp_path / "cache").rglob("*.nbc")]
    assert compiled and len(compiled) == len(set(compiled))


def test_bad_config_is_refused_before_any_job(folder):
    """tests/replication/test_plan.py has the kinds of bad config."""
    folder.configure(experiments={"sweep": {"network": "absent.csv"}})
    outcome = folder.run(succeeds=False)
    assert outcome.status == 2 and "absent.csv" in outcome.text and "Traceback" not in outcome.text
    assert not (folder.path / "results").exists()
