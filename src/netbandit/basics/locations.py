"""Locate the package and its workflow files, in a checkout or in an installed wheel."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]


def job_variables(in_conda: bool = False) -> dict[str, str]:
    """Return the environment variables under which another process runs this copy of the code."""
    variables = {"PYTHONHASHSEED": "0"}  # or a set's order would differ between jobs
    is_checkout = (WORKFLOW / "src").is_dir()
    if is_checkout or in_conda:
        first = WORKFLOW / ("src" if is_checkout else "workflow/conda")
        paths = [str(first), *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, dict.fromkeys(paths)))
    return variables


def short_path(path: Path) -> Path:
    """Shorten a path for a message, if it lies under the current folder."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
