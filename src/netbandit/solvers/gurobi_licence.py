"""Start Gurobi, read its statuses, and explain a licence that cannot do the work."""

import os
import re
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.errors import InputError, SolverError

_SIZE_LIMIT_EXCEEDED = 10010
_INTERRUPTED = 11
# 4 is "infeasible or unbounded", and no model here is unbounded.
_STATUSES = {2: "optimal", 3: "infeasible", 4: "infeasible", 9: "time limit"}
_NO_LICENCE_NEEDED = "The default solvers need no licence."
# With one of these, merely starting Gurobi can queue on a server or start a paid machine.
_REMOTE_SETTING = re.compile(
    r"^\W*(computeserver|csmanager|csrouter|router|cloud\w+|tokenserver|wls\w+)\b",
    re.IGNORECASE | re.MULTILINE,
)


@cache
def start_gurobi() -> tuple[Any, Any]:
    """Return the gurobipy module and a silent, single-threaded environment that holds a licence."""
    return _new_environment()


def optimize(model: Any) -> str:
    """Solve, and return "optimal", "infeasible" or "time limit"."""
    import gurobipy

    try:
        model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != _SIZE_LIMIT_EXCEEDED:
            raise SolverError(f"Gurobi cannot solve here ({error}). {_NO_LICENCE_NEEDED}") from None
        raise InputError(
            f"a quadratic model of {model.NumVars} variables is too large for this Gurobi licence "
            "(the one inside gurobipy allows 200; `make gurobi` stays within that). "
            f"{_NO_LICENCE_NEEDED}"
        ) from None
    return read_status(model.Status)


def read_status(status: int) -> str:
    """Return the name of a Gurobi status, and raise if it leaves no usable answer."""
    if status == _INTERRUPTED:  # Gurobi catches Ctrl-C itself
        raise KeyboardInterrupt
    if status not in _STATUSES:
        raise SolverError(
            f"Gurobi ended with status {status}, and no usable answer. {_NO_LICENCE_NEEDED}"
        )
    return _STATUSES[status]


def require_licence_for(variables: int) -> None:
    """Refuse a licence that cannot solve a quadratic model with this many variables.

    Only solving tests the limit, so this solves a trivial model, and then frees the licence.
    """
    if start_gurobi.cache_info().currsize:  # a single-use licence allows no second environment
        _try_size(*start_gurobi(), variables)
        return
    gurobipy, environment = _new_environment()
    with environment:
        _try_size(gurobipy, environment, variables)


def _try_size(gurobipy: Any, environment: Any, variables: int) -> None:
    """Solve a trivial quadratic model of that size, which a small licence refuses."""
    with gurobipy.Model(env=environment) as model:
        values = model.addMVar(variables, ub=1.0)
        model.setObjective(values @ values)
        optimize(model)


def _new_environment() -> tuple[Any, Any]:
    """Return gurobipy and a new environment, or explain why Gurobi cannot start."""
    try:
        import gurobipy
    except ImportError:
        raise InputError(
            "Gurobi was asked for, but gurobipy is not installed: pip install gurobipy. "
            f"{_NO_LICENCE_NEEDED}"
        ) from None
    try:
        return gurobipy, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        hint = ""
        if files := licence_files():
            hint = (
                f"{files[0]} hides the licence inside gurobipy: renew it, or move it away and "
                "unset GRB_LICENSE_FILE, or point that to another. "
            )
        raise InputError(
            f"Gurobi was asked for, but its licence is missing or expired, or all are in use "
            f"({error}). {hint}`--resources gurobi=N` caps the jobs that hold one. "
            f"{_NO_LICENCE_NEEDED}"
        ) from None


def licence_files() -> list[Path]:
    """List the files that Gurobi may take in place of the licence inside gurobipy."""
    if named := os.environ.get("GRB_LICENSE_FILE"):
        return [Path(named)]
    shared = [folder for top in ("/opt", "/Library") for folder in Path(top).glob("gurobi*")]
    files = (folder / "gurobi.lic" for folder in [Path.cwd(), Path.home(), *shared])
    return [file for file in files if os.access(file, os.R_OK)]


def remote_licence() -> Path | None:
    """Return the file that would send Gurobi to a server, if there is one."""
    for file in [*licence_files(), Path("gurobi.env")]:
        try:
            if _REMOTE_SETTING.search(
                file.read_bytes().replace(b"\0", b"").decode(errors="ignore")
            ):
                return file
        except OSError:
            continue
    return None
