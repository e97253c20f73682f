"""Lists the stored runs that today's config and code no longer use. It deletes nothing."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich.filesize import decimal

from netbandit.basics.imports import files_at
from netbandit.basics.mappings import merged
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning.jobs import Jobs


def list_outdated(overrides: Mapping[str, Any], results: Path) -> str:
    """What `only` leaves out is still in use."""
    whole = load_config(merged(overrides, {"only": None, "league": {"only": None}}))
    folders = {results / place: used for place, used in Jobs(whole).folders().items()}
    in_use = {place / each for place, used in folders.items() for each in used or ()}
    refused = {place for place, used in folders.items() if used is None and place.exists()}
    sizes = {
        path: sum(file.stat().st_size for file in files_at(path))
        for path in _stored(results)
        if path not in in_use and refused.isdisjoint(path.parents)
    }
    lines = [f"{decimal(size):>9}  {path}" for path, size in sizes.items()]
    lines += [f"{place} is not judged, since this config is refused for it." for place in refused]
    if not sizes:
        return "\n".join([*lines, f"No run under {results} is outdated."])
    total = f"These {decimal(sum(sizes.values()))} are not used by this config and code."
    return "\n".join([*lines, f"{total} Another config may use them. Nothing was deleted."])


def _stored(results: Path) -> list[Path]:
    folders = [
        *results.glob("runs/*/*/*"),
        *(f.parent for f in results.glob("studies/**/cases.json")),
    ]
    loose = [path for path in results.glob("runs/*/*") if path.is_file()]
    return sorted([*folders, *loose])
