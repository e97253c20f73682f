"""Write a job's cases, and the digest that says which cases, code and files made its runs."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, is_dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from scipy.sparse import csr_array

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.imports import (
    content_digest,
    files_at,
    package_files,
    package_files_behind,
)
from netbandit.basics.loading import file_at, is_user_file, load
from netbandit.basics.locations import PACKAGE, short_path
from netbandit.basics.mappings import digest
from netbandit.basics.user_files import UserFiles, user_files
from netbandit.basics.user_modules import declared_by, recording_files_run
from netbandit.basics.validation import validated_options
from netbandit.errors import InputError
from netbandit.networks.models import typed_model_options
from netbandit.replication.search_tables import read_search
from netbandit.replication.storage import FORMAT_VERSION, read_json
from netbandit.simulation.case import Case

# These load, check, start and store. They change no number, so editing them plays nothing again.
_PLUMBING = (
    "arrays.py",
    "basics",
    "errors.py",
    "inputs",
    "replication/looks.py",
    "replication/planning/case_files.py",
    "replication/steps/running.py",
    "replication/storage.py",
)
_CAN_CHANGE_NUMBERS = ("basics/boundary.py", "basics/class_attributes.py")

Matrices = dict[str, dict[int, csr_array]]  # by their file's name, and then by village


@dataclass(frozen=True)
class CaseFile:
    """A CaseFile is expensive work: some cases, and the module in steps/ that plays them."""

    cases: list[Case]
    step: str = "simulate"
    options: dict[str, Any] = field(default_factory=dict)  # of the step

    @property
    def addresses(self) -> list[str]:
        """List the addresses of all code that its cases name."""
        addresses = set()
        for case in self.cases:
            addresses |= {case.address, case.loop, case.scenario.world, case.scenario.network_model}
            addresses |= set(case.users_code)
        return sorted(str(address) for address in addresses if address)

    @property
    def searches(self) -> list[str]:
        """Return the digests of the searches whose winners it plays."""
        return sorted({case.search for case in self.cases if case.search})

    @property
    def users_files(self) -> list[UserFiles]:
        paths = dict.fromkeys(map(file_at, filter(is_user_file, self.addresses)))
        return list(map(user_files, paths))

    @cached_property
    def digest(self) -> str:
        """Hash the cases, the options, and the code and files that can change the numbers."""
        user_code = self.users_files
        modules = [name.partition(":")[0] for name in self.addresses if not is_user_file(name)]
        modules.append(f"netbandit.replication.steps.{self.step}")
        ours = set[Path]().union(*map(numerical_files, modules), *map(_usable_by, user_code))
        paths = sorted({path for case in self.cases for path in _paths_in_options(case)})
        data = [content_digest(files_at(path), path) for path in paths]
        code = [content_digest(ours), *(files.digest() for files in user_code)]
        return digest([self._as_json(), code, data])[:12]

    @property
    def stored(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION} | self._as_json()

    def _as_json(self) -> dict[str, Any]:
        cases = [case.as_json() for case in self.cases]
        return {"step": self.step, "options": self.options, "cases": cases}


def _write_json(path: str | Path, values: dict[str, Any]) -> None:
    write_text(path, json.dumps(values, indent=2, ensure_ascii=False) + "\n")


def write_plan(jobs: Iterable[CaseFile], path: str, about: dict[str, Any]) -> None:
    """Write several jobs into one file, since a rule for each would slow Snakemake down."""
    _write_json(path, {"jobs": {job.digest: job.stored for job in jobs}, "about": about})


@contextmanager
def checked_cases(plan: str, output: str, searches: str = "") -> Iterator[list[Case]]:
    """Yield a job's cases, and leave a copy of them beside its output as cases.json.

    Before and after the job, they must fit the digest that names the output's folder. `searches` is
    the folder of the searches whose winners they play.
    """
    folder = Path(output).parent
    planned = _planned(plan, folder.name)
    for address in planned.addresses:  # first, so that the check is of the code that will run
        load(address)
    _require_digest(planned, folder.name)
    winners = {digest: read_search(Path(searches, digest)) for digest in planned.searches}
    cases = [
        replace(case, options=winners[case.search].options) if case.search else case
        for case in planned.cases
    ]
    _keep_copy(replace(planned, cases=cases), folder / "cases.json")
    user_code = planned.users_files
    with recording_files_run() if user_code else nullcontext(set[Path]()) as run_late:
        yield cases
    _require_digest(replace(planned), folder.name)  # a copy, whose digest is worked out anew
    _require_foreseen(run_late, user_code)


def _keep_copy(played: CaseFile, path: Path) -> None:
    """Write the cases for people to read. No job reads them, so an edit there is refused."""
    stored = played.stored
    if path.exists() and _digest_without_winners(read_json(path)) != _digest_without_winners(
        stored
    ):
        raise InputError(f"{path}: was edited; delete it: constants are changed in the config")
    _write_json(path, stored)


def _digest_without_winners(stored: dict[str, Any]) -> str:
    """Return a digest of the cases that a forced search, with another winner, leaves alone."""
    cases = stored.get("cases", [])
    return digest([case | {"options": {}} if case.get("search") else case for case in cases])


def _require_foreseen(run_late: set[Path], user_code: list[UserFiles]) -> None:
    """Refuse the runs if they used a file that their digest lacks."""
    sources = {file for code in user_code for file in code.sources} | run_late
    watched = {file for code in user_code for file in [*code.sources, *code.declared]}
    if unwatched := (sources | declared_by(sources)) - watched:
        names = sorted(os.path.relpath(file, user_code[0].path.parent) for file in unwatched)
        raise InputError(
            f"{short_path(user_code[0].path)}: the run used what could not be foreseen, so an "
            "edit there would go unnoticed, and nothing was stored. Add to READS in that file: "
            f"{json.dumps(names, ensure_ascii=False)}"
        )


def _planned(plan: str, digest: str) -> CaseFile:
    """Return the job with this digest from a plan's file."""
    jobs = read_json(plan)["jobs"]
    if digest not in jobs:
        raise InputError(f"{plan}: changed after this run was planned; run again")
    stored = jobs[digest]
    return CaseFile(list(map(Case.from_json, stored["cases"])), stored["step"], stored["options"])


def _require_digest(planned: CaseFile, expected: str) -> None:
    """Refuse a job whose cases, code or files no longer give the digest of its folder."""
    if planned.digest != expected:
        raise InputError(
            f"{planned.cases[0].policy}: its code, or a file that it reads, changed after this run "
            "was planned, so nothing was stored. Run again."
        )


@cache
def numerical_files(module: str) -> set[Path]:
    """Return the files behind one of our modules whose content can change a number."""
    files = package_files_behind(module)
    return files - (_within(files, _PLUMBING) - _within(files, _CAN_CHANGE_NUMBERS))


def _usable_by(code: UserFiles) -> set[Path]:
    """Return all our files that a user's code may use, however it spells its imports."""
    sources = [file for file in [*code.sources, *code.declared] if file.suffix == ".py"]
    if any(b"netbandit.replication" in read_bytes(file) for file in sources):
        return _package_without("_workflow", "cli")
    return _package_without("_workflow", "cli", "replication")


@cache
def _package_without(*folders: str) -> set[Path]:
    files = set(package_files())
    return files - _within(files, folders)


def _within(files: Iterable[Path], paths: Iterable[str]) -> set[Path]:
    """Return the files that are, or lie under, one of these paths within the package."""
    return {file for file in files if any(file.is_relative_to(PACKAGE / path) for path in paths)}


def _paths_in_options(case: Case) -> Iterator[Path]:
    """Yield the files and folders that a user's options of the type Path name."""
    scenario = case.scenario
    if is_user_file(case.address):
        yield from _paths_in(case.typed_options)
    if is_user_file(scenario.world):
        options_class = load(scenario.world).Options
        yield from _paths_in(validated_options(options_class, scenario.world_options, "world"))
    if is_user_file(model := scenario.network_model):
        yield from _paths_in(
            typed_model_options(model, scenario.sparsity, scenario.network_options)
        )


def _paths_in(value: Any) -> Iterator[Path]:
    """Yield every Path within a value, however deeply it is nested."""
    if isinstance(value, Path):
        yield value.expanduser()
    elif is_dataclass(value):
        yield from _paths_in(vars(value))
    elif isinstance(value, Mapping | list | tuple | set | frozenset):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _paths_in(item)


def matrix_of(case: Case, stored: Matrices) -> csr_array | None:
    """Return the case's network or effects, from the stored matrices by their file's name."""
    return stored[case.matrix_file][case.scenario.network_number] if case.matrix_file else None


def user_matrix_file(matrix: csr_array) -> str:
    """Return a file name that holds the matrix's digest, so that a case names its exact effects."""
    content = b"".join(part.tobytes() for part in (matrix.indptr, matrix.indices, matrix.data))
    return f"own_{hashlib.sha256(content).hexdigest()[:12]}.npz"


def village_effects_file(signal: float, weak_factor: float, seed: int) -> str:
    return f"effects_signal_{signal}_weak_{weak_factor}_seed_{seed}_{_village_code()}.npz"


@cache
def _village_code() -> str:
    """Hash the code that reads the villages and draws their effects. Checksums fix the data."""
    steps = ("store_villages", "village_effects")
    files = (numerical_files(f"netbandit.replication.steps.{step}") for step in steps)
    return content_digest(set[Path]().union(*files))[:8]
