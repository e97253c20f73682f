"""cases.json, and the digest that says which cases, code and files made the runs beside it."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes, write_text
from netbandit.basics.imports import content_digest, files_at
from netbandit.basics.loading import files_of, is_outside, load, unforeseen_modules
from netbandit.basics.locations import PACKAGE
from netbandit.basics.mappings import digest
from netbandit.basics.validation import validated_options
from netbandit.errors import InputError, InputWarning
from netbandit.networks.models import typed_model_options
from netbandit.policies.registry import POLICIES
from netbandit.replication.storage import FORMAT_VERSION
from netbandit.simulation.case import Case

# These load, check, start and store. They change no number, so editing them plays nothing again.
_PLUMBING = (
    "arrays.py", "basics", "errors.py", "inputs", "replication/start_up.py",
    "replication/steps", "replication/storage.py",
)  # fmt: skip


def write_cases(path: str | Path, cases: Sequence[Case]) -> None:
    stored = {"format_version": FORMAT_VERSION, "cases": [case.as_json() for case in cases]}
    write_text(path, json.dumps(stored, indent=2, ensure_ascii=False) + "\n")


@contextmanager
def checked_cases(path: str | Path) -> Iterator[list[Case]]:
    """For a job to play. Before and after, they must fit the digest that names their folder."""
    try:
        cases = [Case.from_json(each) for each in json.loads(read_bytes(path))["cases"]]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is damaged; delete it and run again") from None
    for address in _addresses(cases):  # first, so that the check is of the code that will run
        load(address)
    _require_digest(cases, Path(path))
    yield cases
    _require_digest(cases, Path(path))
    for file in unforeseen_modules():
        message = (
            f"{file}: was loaded during the run, so editing it reruns nothing; list it in READS"
        )
        warnings.warn(message, InputWarning, stacklevel=1)


def cases_digest(cases: Sequence[Case]) -> str:
    """Of the cases, and of the code and files that can change their numbers."""
    files = {file for address in _addresses(cases) for file in numerical_files(address)}
    files |= {file for case in cases for file in _files_in_options(case)}
    return digest([[case.as_json() for case in cases], content_digest(files)])[:12]


def _addresses(cases: Sequence[Case]) -> list[str]:
    addresses = {"netbandit.simulation.case:play"}
    for case in cases:
        addresses |= {case.address, case.loop, case.scenario.world, case.scenario.network_model}
    return sorted(addresses - {""})


def _require_digest(cases: Sequence[Case], path: Path) -> None:
    if cases_digest(cases) != path.parent.name:
        raise InputError(
            f"{cases[0].policy}: its code, or a file that it reads, changed after this run was "
            f"planned, so nothing was stored. Run again. If you edited {path}, delete it: "
            "constants are changed in the config."
        )


def numerical_files(address: str) -> list[Path]:
    if not is_outside(address):
        return _in_package(address)
    files = _without_plumbing(files_of(address))
    if PACKAGE / "policies/registry.py" in files:  # through it, any policy may be made by name
        files += [file for each in POLICIES.values() for file in _in_package(each.address)]
    return files


@cache
def _in_package(address: str) -> list[Path]:
    return _without_plumbing(files_of(address))


def _without_plumbing(files: Iterable[Path]) -> list[Path]:
    def is_plumbing(file: Path) -> bool:
        return file.is_relative_to(PACKAGE) and (
            file.name == "__init__.py" or any(file.is_relative_to(PACKAGE / p) for p in _PLUMBING)
        )

    return [file for file in files if not is_plumbing(file)]


def _files_in_options(case: Case) -> Iterator[Path]:
    """Those that an option of the type Path names."""
    scenario = case.scenario
    if is_outside(case.address):
        yield from _files_in(vars(case.typed_options))
    if scenario.world:
        kind = load(scenario.world).Options
        yield from _files_in(vars(validated_options(kind, scenario.world_options, "world")))
    if is_outside(model := scenario.network_model):
        options = typed_model_options(model, scenario.sparsity, scenario.network_options)
        yield from _files_in(options)


def _files_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield from files_at(value.expanduser())
    elif isinstance(value, Mapping | list | tuple | set):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _files_in(each)
