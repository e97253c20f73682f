"""Whatever was done before, a run that succeeds gives what a cold run gives."""

import os
import shutil
import time
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from tests.workflow.harness import SUMMARY, Folder

pytestmark = pytest.mark.slow

TABLE, RUNS = "paper_figs/stated/mine.tex", "results/experiments/mine.parquet"
POLICY = """
from pathlib import Path
import numpy as np
import netbandit as nb

READS: list[str] = ["treated.txt"]

class First(nb.Policy):
    def propose(self):
        treated = int(Path("treated.txt").read_text()) + {more}
        return np.where(np.arange(self.size) < treated, 1, -1)

    def observe(self, actions, outcomes):
        pass
"""
# As `sitecustomize`, it ends the job whose command has the word in FAILING.
SABOTAGE = """
import os, sys
if any(word.endswith(os.environ.get("FAILING", "no job")) for word in sys.orig_argv):
    os._exit(1)
"""
SEED = 3
RESTORED = ["results", "paper_figs", SUMMARY, TABLE, RUNS]
DOINGS = st.one_of(
    st.tuples(st.just("change"), st.sampled_from(["horizon", "more", "treated"])),
    st.tuples(st.just("undo")),
    st.tuples(st.just("fail"), st.sampled_from(["collect", "simulate", "summary"])),
    st.tuples(st.just("delete"), st.sampled_from(["results", RUNS, SUMMARY, TABLE])),
    st.tuples(st.just("delete"), st.sampled_from([".snakemake/metadata/*", ".snakemake"])),
    st.tuples(st.just("date_ahead"), st.sampled_from([SUMMARY, TABLE, RUNS, "[rp]*/**/*.*"])),
    st.tuples(st.just("back_up")),
    st.tuples(st.just("restore"), st.sampled_from(RESTORED), st.booleans()),
    st.tuples(st.just("drop_records")),
    st.tuples(st.just("force")),
)


class Sources(NamedTuple):
    horizon: int = 200
    more: int = 2
    treated: int = 1


class Project(Folder):
    def __init__(self, path):
        super().__init__(path)
        (path / "site").mkdir()
        (path / "site/sitecustomize.py").write_text(SABOTAGE)
        self.environment["PYTHONPATH"] = str(path / "site")

    def write(self, sources):
        mine = {"runs": 2, "policies": ["first.py:First"], "point": {"horizon": sources.horizon}}
        self.configure(only=["mine"], experiments={"mine": mine})
        (self.path / "first.py").write_text(POLICY.format(more=sources.more))
        (self.path / "treated.txt").write_text(str(sources.treated))

    def build(self, target, *flags, failing="no job"):
        """Its content, or None if the run failed."""
        self.environment["FAILING"] = failing
        outcome = self.run(target, *flags, cores=2, succeeds=True if failing == "no job" else None)
        del self.environment["FAILING"]
        return None if outcome.status else (self.path / target).read_bytes()

    def delete(self, pattern):
        for path in list(self.path.glob(pattern)):
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def restore(self, backup, name, moved):
        """Moving replaces a folder and keeps the dates. Copying merges it and renews them."""
        source, target = backup / name, self.path / name
        if not source.exists():
            return
        if moved:
            self.delete(name)
        target.parent.mkdir(parents=True, exist_ok=True)
        copy = shutil.copy2 if moved else shutil.copy
        if source.is_dir():
            shutil.copytree(source, target, copy_function=copy, dirs_exist_ok=True)
        else:
            copy(source, target)

    def date_ahead(self, pattern):
        for file in self.path.glob(pattern):
            os.utime(file, (time.time() + 3 * 3600,) * 2)


@pytest.fixture(scope="module")
def cold(tmp_path_factory):
    @cache
    def built(sources):
        project = Project(tmp_path_factory.mktemp("cold"))
        project.write(sources)
        project.run(SUMMARY, TABLE, cores=2)
        return project.path

    return built


def started(cold, path):
    project = Project(path)
    shutil.copytree(cold(Sources()), path, dirs_exist_ok=True)
    return project


class Researcher(RuleBasedStateMachine):
    """Each step is a few doings and then a build, so that no walk goes by unchecked."""

    def __init__(self, cold, path, compared):
        super().__init__()
        self.cold, self.compared = cold, compared
        self.project, self.past = started(cold, path), [Sources()]
        self.backup = cold(Sources())

    @rule(
        doings=st.lists(DOINGS, min_size=2, max_size=4),
        file=st.sampled_from([SUMMARY, TABLE]),
        flags=st.sampled_from([[], ["--rerun-triggers", "mtime"]]),
    )
    def work_and_build(self, doings, file, flags):
        for name, *arguments in doings:
            getattr(self, name)(*arguments)
            self.project.write(self.past[-1])
        self.build(file, *flags)

    def build(self, file, *flags, failing="no job"):
        if found := self.project.build(file, *flags, failing=failing):
            assert found == (self.cold(self.past[-1]) / file).read_bytes()
            self.compared.add(found)

    def change(self, what):
        now, usual = self.past[-1], getattr(Sources(), what)
        self.past.append(
            now._replace(**{what: 2 * usual if getattr(now, what) == usual else usual})
        )

    def undo(self):
        self.past = self.past[:-1] or self.past

    def fail(self, job):
        self.build(SUMMARY, failing=job)

    def delete(self, pattern):
        self.project.delete(pattern)

    def date_ahead(self, pattern):
        self.project.date_ahead(pattern)

    def back_up(self):
        path = self.project.path
        self.backup = shutil.copytree(path, Path(mkdtemp(dir=path.parent), "backup"))

    def restore(self, name, moved):
        self.project.restore(self.backup, name, moved)

    def drop_records(self):
        self.build(SUMMARY, "--drop-metadata")

    def force(self):
        assert self.project.run(SUMMARY, "--forcerun", "simulate").simulated == {"first_py_First"}


def test_random_steps(cold, tmp_path):
    """WALKS=20 takes more of them."""
    folders, compared = (tmp_path / str(number) for number in count()), set()
    walks = int(os.environ.get("WALKS", 2))
    run_state_machine_as_test(
        seed(SEED)(lambda: Researcher(cold, next(folders), compared)),
        settings=settings(max_examples=walks, stateful_step_count=6, phases=[Phase.generate]),
    )
    assert len(compared) >= 3


def test_going_back_after_a_failed_step_and_then_without_any_result(cold, tmp_path):
    project, short, long = started(cold, tmp_path), Sources(), Sources(horizon=400)
    project.write(long)
    assert project.build(TABLE) == (cold(long) / TABLE).read_bytes()
    project.write(short)
    assert project.build(TABLE, failing="collect") is None
    project.delete("results")
    assert project.build(TABLE, "--rerun-triggers", "mtime") == (cold(short) / TABLE).read_bytes()


def test_a_change_counts_without_records_and_with_dates_in_the_future(cold, tmp_path):
    project, long = started(cold, tmp_path), Sources(horizon=400)
    project.write(long)
    project.delete(".snakemake/metadata/*")
    project.date_ahead("[rp]*/**/*.*")
    assert project.build(TABLE) == (cold(long) / TABLE).read_bytes()


def test_a_backup_that_is_put_back_does_not_pass_for_the_last_run(cold, tmp_path):
    project, long = started(cold, tmp_path), Sources(horizon=400)
    project.write(long)
    project.run(SUMMARY, TABLE)
    for names, moved in [(RESTORED[:2], True), (["results"], False), ([SUMMARY, TABLE], False)]:
        for name in names:
            project.restore(cold(Sources()), name, moved)
        project.run(SUMMARY, TABLE, cores=2)
        for file in (SUMMARY, TABLE):
            assert (tmp_path / file).read_bytes() == (cold(long) / file).read_bytes(), names


def test_a_run_that_keeps_no_records_leaves_no_wrong_number(cold, tmp_path):
    project = started(cold, tmp_path)
    project.write(Sources(horizon=400))
    project.build(SUMMARY, "--drop-metadata")
    project.write(Sources())
    assert project.build(SUMMARY) == (cold(Sources()) / SUMMARY).read_bytes()


def test_outputs_stay_fresh_without_the_records_and_so_does_an_edited_table(cold, tmp_path):
    project = started(cold, tmp_path)
    project.delete(".snakemake")
    (tmp_path / TABLE).write_text("% mine")
    assert not project.run(SUMMARY, TABLE).written


def test_forcing_plays_again_after_a_change_of_style(cold, tmp_path):
    project = started(cold, tmp_path)
    outcome = project.run(SUMMARY, "--forcerun", "simulate", "--config", "style={width: 3}")
    assert outcome.simulated == {"first_py_First"}


def test_figures_and_tables_that_are_no_longer_made_are_listed(cold, tmp_path):
    project = started(cold, tmp_path)
    assert "no longer makes" not in project.run("outdated", "--config", "only=main").text
    project.configure()
    listed = project.run("outdated").text
    assert all(file in listed for file in (TABLE, TABLE.replace(".tex", ".pdf"), RUNS))
    assert SUMMARY not in listed


def test_a_dry_run_with_another_config_outdates_nothing_and_old_runs_are_listed(cold, tmp_path):
    project = started(cold, tmp_path)
    (stored,) = tmp_path.glob("results/runs/mine/*/*")
    project.run(SUMMARY, "-n", "--config", "point={seed: 3}")
    assert not project.run(SUMMARY).written
    assert "No run under results is" in project.run("outdated", "--config", "only=main").text
    project.write(Sources(horizon=400))
    size = sum(file.stat().st_size for file in stored.iterdir())
    listed = project.execute(project.replicate("outdated"))
    assert f"{size / 1000:.1f} kB  {stored.relative_to(tmp_path)}\n" in listed.text
    assert not listed.written and len(list(stored.iterdir())) == 2
