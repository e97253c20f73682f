"""Finds the user's own Gurobi licence file, without starting Gurobi."""

import os
import re
from pathlib import Path

# With one of these, merely starting Gurobi can queue on a server or start a paid machine.
_ELSEWHERE = re.compile(
    r"^\W*(computeserver|csmanager|csrouter|router|cloud\w+|tokenserver|wls\w+)\b",
    re.IGNORECASE | re.MULTILINE,
)


def licence_files() -> list[Path]:
    """Those that Gurobi may take in place of the licence inside gurobipy."""
    if named := os.environ.get("GRB_LICENSE_FILE"):
        return [Path(named)]
    shared = [folder for top in ("/opt", "/Library") for folder in Path(top).glob("gurobi*")]
    files = (folder / "gurobi.lic" for folder in [Path.cwd(), Path.home(), *shared])
    return [file for file in files if os.access(file, os.R_OK)]


def remote_licence() -> Path | None:
    """The file that would send Gurobi to a server, if there is one."""
    for file in [*licence_files(), Path("gurobi.env")]:
        try:
            if _ELSEWHERE.search(file.read_bytes().replace(b"\0", b"").decode(errors="ignore")):
                return file
        except OSError:
            continue
    return None
