"""A run's digest holds all that can change its numbers, and a job checks it."""

import json
from pathlib import Path

import pytest

from netbandit import InputError, InputWarning
from netbandit.basics.locations import PACKAGE
from netbandit.replication import plan
from netbandit.replication.case_files import checked_cases, numerical_files, write_cases
from netbandit.replication.steps.simulate import simulate_seeds
from tests.replication.planning import main, planned

POLICY = """
import importlib
from dataclasses import dataclass
from pathlib import Path
import numpy as np
import netbandit

READS = ["tables/*.txt"]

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


def stored():
    cases = own_cases()
    write_cases(path := Path(plan.folder(cases), "cases.json"), cases)
    return path


def edit(name):
    Path(name).write_text(FILES[name] + "\n")


@pytest.mark.parametrize("name", FILES)
def test_an_edit_moves_the_folder_if_the_policy_reads_that_file(name):
    before = plan.folder(own_cases())
    edit(name)
    assert (plan.folder(own_cases()) == before) == (name == "notes.txt")


@pytest.mark.parametrize("name", ["mine.py", "whom.txt"])
def test_a_job_stores_nothing_after_an_edit_while_it_waited_or_played(name):
    path = stored()
    with pytest.raises(InputError, match="changed after"), checked_cases(path):
        edit(name)
    with pytest.raises(InputError, match="changed after"):
        simulate_seeds(str(path), 0, 0, [], "runs.parquet")
    assert not Path("runs.parquet").exists()
    Path(name).write_text(FILES[name])
    simulate_seeds(str(path), 0, 0, [], "runs.parquet")
    assert Path("runs.parquet").exists()


def test_an_edited_cases_file_is_refused():
    path = stored()
    path.write_text(path.read_text().replace('"horizon": 5', '"horizon": 6'))
    with pytest.raises(InputError, match="constants are changed in the config"):
        simulate_seeds(str(path), 0, 0, [], "runs.parquet")


def test_a_module_that_could_not_be_foreseen_is_named():
    Path("mine.py").write_text(POLICY.replace('"late"', '"sur" + "prise"'))
    Path("surprise.py").touch()
    with pytest.warns(InputWarning, match=r"surprise.py: .*READS"):
        simulate_seeds(str(stored()), 0, 0, [], "runs.parquet")


def test_the_cases_file_says_which_constants_a_curve_used():
    write_cases("cases.json", planned()["nse"])
    cases = json.loads(Path("cases.json").read_text())["cases"]
    cutoffs = {each["setting"]: each["options"]["entry_cutoff"] for each in cases}
    assert cutoffs == {"original": 1, "final": 1, "stated": 0.125, "tuned": 9}


def test_code_that_starts_labels_or_stores_is_no_part_of_a_digest():
    addresses = ["netbandit.simulation.case:play", "netbandit.policies.nse:NSE"]
    files = {file.relative_to(PACKAGE) for each in addresses for file in numerical_files(each)}
    assert {Path("policies/elimination.py"), Path("simulation/scenario.py")} <= files
    assert not {file.parts[0] for file in files} & {"replication", "basics", "cli"}
