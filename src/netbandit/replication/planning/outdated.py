"""List the stored files that today's config and code neither use nor make, and delete nothing."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rich.filesize import decimal

from netbandit.basics.imports import files_at
from netbandit.basics.mappings import merged
from netbandit.replication.config.loading import load_config
from netbandit.replication.config.schema import Config
from netbandit.replication.planning.jobs import Jobs

_ALWAYS_MADE = {"table2", "rates", "league"}
# For each figure or table of a study, the experiments that it is made from.
Catalogue = Mapping[str, Iterable[str]]


def list_outdated(
    overrides: Mapping[str, Any],
    results: Path,
    figures: Path,
    study_tables: Catalogue,
    study_figures: Catalogue,
) -> str:
    """Return the text for the terminal. What `only` leaves out is still in use."""
    whole = load_config(merged(overrides, {"only": None, "league": {"only": None}}))
    left_over = [
        *_old_figures(whole, results, figures, study_figures),
        *_old_tables(whole, results, study_tables),
    ]
    lines = _describe_runs(whole, results)
    if left_over:
        lines += ["", *map(_with_size, left_over)]
        lines.append("This config no longer makes these files, but an article may still use them.")
    return "\n".join([*lines, "Nothing was deleted."])


def _describe_runs(config: Config, results: Path) -> list[str]:
    """Return a line for each stored run that is not in use, and one that sums them up."""
    folders = {results / parent: used for parent, used in Jobs(config).folders().items()}
    in_use = {parent / folder for parent, used in folders.items() for folder in used or ()}
    refused = {parent for parent, used in folders.items() if used is None and parent.exists()}
    unused = [
        path
        for path in _stored_runs(results)
        if path not in in_use and refused.isdisjoint(path.parents)
    ]
    lines = list(map(_with_size, unused))
    lines += [f"{parent} is not judged, since this config is refused for it." for parent in refused]
    if not unused:
        return [*lines, f"No run under {results} is outdated."]
    total = decimal(sum(map(_size, unused)))
    return [*lines, f"These {total} are not used by this config and code. Another may use them."]


def _stored_runs(results: Path) -> list[Path]:
    """List every folder of runs or of a study's job, and any loose file among them."""
    folders = [
        *results.glob("runs/*/*/*"),
        *(file.parent for file in results.glob("studies/**/cases.json")),
    ]
    loose = [path for path in results.glob("runs/*/*") if path.is_file()]
    return sorted([*folders, *loose])


def _old_figures(config: Config, results: Path, figures: Path, studies: Catalogue) -> list[Path]:
    """List the figures and LaTeX tables that this config does not make."""
    stems = config.figure_stems(*config.figures.values())
    current = {*stems, *(f"{stem}_constants" for stem in stems), *config.overviews, *_ALWAYS_MADE}
    current |= set(config.measure_stems(*config.selected))
    current |= _with_runs(config, studies) | ({"table1"} if config.figure_1 else set())
    presets = {figures / logs.parent.name for logs in results.glob("*/logs")}
    return [
        file
        for file in sorted([*figures.glob("*.*"), *figures.glob("*/*.*")])
        if file.suffix in (".pdf", ".png", ".tex")
        and file.parent not in presets
        and file.relative_to(figures).with_suffix("").as_posix() not in current
    ]


def _old_tables(config: Config, results: Path, studies: Catalogue) -> list[Path]:
    """List the tables of studies, and the collected runs, that this config does not make."""
    dropped = studies.keys() - _with_runs(config, studies)
    dropped |= set() if config.figure_1 else {"table1"}
    files = [results / f"{name}.csv" for name in sorted(dropped)]
    played = config.selected | config.league_cases
    collected = sorted(results.glob("experiments/*.parquet"))
    return [*filter(Path.exists, files), *(file for file in collected if file.stem not in played)]


def _with_runs(config: Config, catalogue: Catalogue) -> set[str]:
    """Return the catalogue's entries for which the config selects an experiment."""
    return {name for name, needed in catalogue.items() if config.selected.keys() & set(needed)}


def _size(path: Path) -> int:
    return sum(file.stat().st_size for file in files_at(path))


def _with_size(path: Path) -> str:
    return f"{decimal(_size(path)):>9}  {path}"
