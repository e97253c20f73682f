"""Starts Gurobi, reads its statuses, and explains a licence that cannot do the work."""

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
_WAY_OUT = "The default solvers need no licence."
# With one of these, merely starting Gurobi can queue on a server or start a paid machine.
_ELSEWHERE = re.compile(
    r"^\W*(computeserver|csmanager|csrouter|router|cloud\w+|tokenserver|wls\w+)\b",
    re.IGNORECASE | re.MULTILINE,
)


@cache
def start_gurobi() -> tuple[Any, Any]:
    """The gurobipy module and a silent, single-threaded environment, which holds a licence."""
    return _new_environment()


def optimize(model: Any) -> str:
    """Solve, and return "optimal", "infeasible" or "time limit"."""
    import gurobipy

    try:
        model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno != _SIZE_LIMIT_EXCEEDED:
            raise SolverError(f"Gurobi cannot solve here ({error}). {_WAY_OUT}") from None
        raise InputError(
            f"a quadratic model of {model.NumVars} variables is too large for this Gurobi licence "
            f"(the one inside gurobipy allows 200; `make gurobi` stays within that). {_WAY_OUT}"
        ) from None
    return read_status(model.Status)


def read_status(status: int) -> str:
    if status == _INTERRUPTED:  # Gurobi catches Ctrl-C itself
        raise KeyboardInterrupt
    if status not in _STATUSES:
        raise SolverError(f"Gurobi ended with status {status}, and no usable answer. {_WAY_OUT}")
    return _STATUSES[status]


def require_licence_for(variables: int) -> None:
    """Solve a trivial quadratic model, as only solving tests the limit; then free the licence."""
    if start_gurobi.cache_info().currsize:  # a single-use licence allows no second environment
        _try_size(*start_gurobi(), variables)
        return
    gurobipy, environment = _new_environment()
    with environment:
        _try_size(gurobipy, environment, variables)


def _try_size(gurobipy: Any, environment: Any, variables: int) -> None:
    with gurobipy.Model(env=environment) as model:
        values = model.addMVar(variables, ub=1.0)
        model.setObjective(values @ values)
        optimize(model)


def _new_environment() -> tuple[Any, Any]:
    try:
        import gurobipy
    except ImportError:
        raise InputError(
            f"Gurobi was asked for, but gurobipy is not installed: pip install gurobipy. {_WAY_OUT}"
        ) from None
    try:
        return gurobipy, gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        own = "".join(
            f"{file} hides the licence inside gurobipy: renew it, or move it away and unset "
            "GRB_LICENSE_FILE, or point that to another. "
            for file in licence_files()[:1]
        )
        raise InputError(
            f"Gurobi was asked for, but its licence is missing or expired, or all are in use "
            f"({error}). {own}`--resources gurobi=N` caps the jobs that hold one. {_WAY_OUT}"
        ) from None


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
