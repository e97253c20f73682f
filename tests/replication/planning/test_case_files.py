"""A run's digest holds all that can change its numbers, and a job checks it."""

import json
import sys
from pathlib import Path

import pytest

from netbandit import InputError
from netbandit.basics.locations import PACKAGE
from netbandit.replication.planning.case_files import (
    checked_cases,
    numerical_files,
    write_plan,
)
from netbandit.replication.planning.job import Job
from netbandit.replication.steps.simulate import simulate_seeds
from tests.replication.helpers import OWN_POLICY, main, planned
from tests.support import REPOSITORY, run

POLICY = """
import importlib
from dataclasses import dataclass
from pathlib import Path
import numpy as np
import netbandit

READS = ["tables/*.txt", "late.py"]

@dataclass(frozen=True)
class Chosen(netbandit.Options):
    whom: Path = Path("whom.txt")

class Fixed(netbandit.Policy):
    Options = Chosen

    def propose(self):
        importlib.import_module("late")
        return np.full(self.size, float(self.options.whom.read_text()))

    def observe(self, actions, outcomes):
        pass
"""
FILES = {"mine.py": POLICY, "whom.txt": "1", "late.py": "", "tables/a.txt": "", "notes.txt": ""}


@pytest.fixture(autouse=True)
def own_files(empty_folder, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)  # so that it is put back
    Path("tables").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)


def own_cases():
    point = {"size": 4, "sparsity": 2, "horizon": 5}
    return planned(**main(policies=["mine.py:Fixed"], point=point))["mine.py:Fixed"]


def folder():
    return Job(own_cases()).folder


def stored():
    job = Job(own_cases())
    write_plan([job], "plan.json", {})
    return Path(job.folder, "cases.json")


def simulate_beside(cases):
    simulate_seeds("plan.json", "", 0, 0, [], str(cases.with_name("runs.parquet")))


def edit(name):
    Path(name).write_text(FILES[name] + "\n")


@pytest.mark.parametrize("name", FILES)
def test_an_edit_moves_the_folder_if_the_policy_reads_that_file(name):
    before = folder()
    edit(name)
    assert (folder() == before) == (name == "notes.txt")


@pytest.mark.parametrize("name", ["mine.py", "whom.txt"])
def test_a_job_stores_nothing_after_an_edit_while_it_waited_or_played(name):
    path = stored()
    with pytest.raises(InputError, match="changed after"), checked_cases("plan.json", path):
        edit(name)
    with pytest.raises(InputError, match="changed after"):
        simulate_beside(path)
    assert not list(Path().rglob("runs.parquet"))
    Path(name).write_text(FILES[name])
    simulate_beside(path)
    assert list(Path().rglob("runs.parquet"))


def test_a_damaged_plan_is_named():
    Path("plan.json").write_text("{")
    with pytest.raises(InputError, match=r"plan\.json: is damaged"):
        simulate_beside(Path(folder(), "cases.json"))


def test_an_edited_cases_file_is_refused():
    path = stored()
    simulate_beside(path)
    path.write_text(path.read_text().replace('"horizon": 5', '"horizon": 6'))
    with pytest.raises(InputError, match="constants are changed in the config"):
        simulate_beside(path)


def rewrite(old, new):
    assert old in POLICY
    Path("mine.py").write_text(POLICY.replace(old, new))


@pytest.mark.parametrize(
    "lines",
    [
        'READS: list[str] = ["notes.txt"]',
        'READS = []\nREADS += ["notes" + ".txt"]',
        'READS = [Path(__file__).with_suffix(".py").parent / "notes.txt"]',
        'READS = "notes.txt"',
        "import helper",
        'importlib.import_module("hel" + "per")',
        "from bare.inner import helper",
        'import sys; sys.path.insert(0, "bare/inner"); import other',
    ],
)
def test_a_declared_file_counts_however_the_list_is_made(lines):
    Path("bare/inner").mkdir(parents=True)
    Path("helper.py").write_text('READS = ["notes.txt"]')
    for name in ("helper", "other"):
        Path(f"bare/inner/{name}.py").write_text('READS = ["../../notes.txt"]')
    rewrite('READS = ["tables/*.txt", "late.py"]', lines)
    before = folder()
    edit("notes.txt")
    assert folder() != before


@pytest.mark.parametrize(
    ("helper", "lines"),
    [
        ("on_path/helper.py", "import helper"),
        ("on_path/package/helper.py", "from package import helper"),
        ("helper.py", "import helper"),
        ("helper.py", "import sys; sys.path.insert(0, str(Path.cwd())); import helper"),
        ("policies/helper.py", "import runpy; runpy.run_path('policies/helper.py')"),
    ],
)
def test_a_helper_counts_wherever_it_lies(helper, lines, monkeypatch):
    sys.path.remove(str(Path.cwd()))
    for folder in ("policies", "on_path/package"):
        Path(folder).mkdir(parents=True)
    monkeypatch.syspath_prepend(Path("on_path").resolve())
    monkeypatch.setenv("PYTHONPATH", str(Path("on_path").resolve()))
    Path("policies/mine.py").write_text(OWN_POLICY + f"from pathlib import Path\n{lines}")

    def folder_with(text):
        Path(helper).write_text(text)
        (cases,) = planned(**main(policies=["policies/mine.py:Mine"])).values()
        return Job(cases).folder

    assert folder_with("A = 1") != folder_with("A = 2") != folder_with("A = 1")


def test_an_installed_package_is_a_library_wherever_it_lies(monkeypatch):
    Path("target/tool-1.dist-info").mkdir(parents=True)
    Path("target/tool-1.dist-info/RECORD").write_text("tool.py,,\n")
    Path("target/tool.py").touch()
    monkeypatch.syspath_prepend(Path("target").resolve())
    monkeypatch.setenv("PYTHONPATH", str(Path("target").resolve()))
    rewrite('import_module("late")', 'import_module("tool")')
    simulate_beside(stored())
    assert list(Path().rglob("runs.parquet"))


def test_what_only_the_planner_could_import_is_refused_before_any_job(monkeypatch):
    Path("elsewhere").mkdir()
    Path("elsewhere/helper.py").touch()
    monkeypatch.syspath_prepend(Path("elsewhere").resolve())
    rewrite("import importlib", "import importlib, helper")
    with pytest.raises(InputError, match=r"mine.py, line 2: ModuleNotFoundError"):
        folder()


def test_moving_a_file_between_watched_folders_counts():
    rewrite('["tables/*.txt", "late.py"]', '["tables", "more"]')
    Path("more").mkdir()
    before = folder()
    Path("tables/a.txt").rename("more/a.txt")
    assert folder() != before


def test_an_outside_policy_depends_on_all_our_policies_and_on_no_figure(monkeypatch):
    def folder_if_edited(name):
        def read(path):
            return Path(path).read_bytes() + b"#" * (path == PACKAGE / name)

        monkeypatch.setattr("netbandit.basics.imports.read_bytes", read)
        return folder()

    before = folder()
    assert folder_if_edited("policies/nse.py") != before
    assert folder_if_edited("replication/figures/style.py") == before


def test_a_set_among_the_options_gives_one_digest_in_every_process():
    rewrite("    whom:", "    tags: frozenset[str] = frozenset('abcdefgh')\n    whom:")
    code = "from tests.replication.planning.test_case_files import folder; print(folder())"
    printed = {
        run(sys.executable, "-c", code, PYTHONHASHSEED=seed, PYTHONPATH=str(REPOSITORY)).stdout
        for seed in "12"
    }
    assert printed == {folder() + "\n"}
    simulate_beside(stored())


def test_a_module_that_could_not_be_foreseen_stops_the_job_until_it_is_listed():
    unforeseen = POLICY.replace('"late"', '"sur" + "prise"')
    Path("mine.py").write_text(unforeseen)
    Path("surprise.py").write_text('READS = ["notes.txt"]')
    with pytest.raises(InputError, match=r'mine.py: .*READS.*"notes.txt", "surprise.py"'):
        simulate_beside(stored())
    assert not list(Path().rglob("runs.parquet"))
    Path("mine.py").write_text(unforeseen + 'READS += ["notes.txt", "surprise.py"]')
    simulate_beside(stored())


def test_the_cases_file_says_which_constants_a_curve_used():
    job = Job(planned()["nse"])
    write_plan([job], "plan.json", {})
    with checked_cases("plan.json", f"{job.digest}/runs.parquet"):
        cases = json.loads(Path(job.digest, "cases.json").read_text())["cases"]
    cutoffs = {each["setting"]: each["options"]["entry_cutoff"] for each in cases}
    assert cutoffs == {"original": 1, "final": 1, "stated": 0.125, "tuned": 9}


def test_code_that_starts_labels_or_stores_is_no_part_of_a_digest():
    modules = ["netbandit.replication.steps.simulate", "netbandit.policies.nse"]
    files = {str(file.relative_to(PACKAGE)) for each in modules for file in numerical_files(each)}
    assert {"policies/elimination.py", "simulation/scenario.py"} <= files
    files = {file for file in files if not file.endswith("__init__.py")}
    assert {file for file in files if file.startswith(("replication", "basics", "cli"))} == {
        "basics/class_attributes.py",
        "replication/search_tables.py",
        "replication/steps/simulate.py",
        "basics/boundary.py",
    }
