"""Where the package and its workflow files are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]


def shown(path: Path) -> Path:
    """For a message."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
