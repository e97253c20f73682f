"""Runs a typed function as a job: `python -m MODULE --parameter VALUE ... 2> LOG`.

Each parameter is a flag, or a key of the JSON file given as `--options`. Standard error is the
job's log. Its last line is a receipt: what the job cost, and a checksum of each output.
"""

import argparse
import faulthandler
import hashlib
import json
import os
import resource
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, get_origin

from netbandit.basics.files import read_bytes
from netbandit.errors import InputError

Output = Annotated[str, "a file that the step writes"]
Json = Annotated[dict[str, Any], "given as JSON text"]
_READERS: dict[Any, Callable[[str], Any]] = {int: int, float: float, Json: json.loads}


def run_step(function: Callable[..., None]) -> None:
    _log(f"Started {function.__name__}.")  # even a job that is killed leaves a trace
    faulthandler.enable()
    warnings.showwarning = lambda message, *_: _tell(f"warning: {message}")
    types = {name: kind for name, kind in function.__annotations__.items() if name != "return"}
    try:
        arguments = _arguments(types, function.__doc__)
        function(**arguments)
    except InputError as error:
        _tell(f"error: {error}")
        sys.exit(2)
    except Exception as error:
        _log(traceback.format_exc())
        _tell(f"error: {function.__name__} crashed with {error!r}; its log has the traceback")
        sys.exit(1)
    outputs = [arguments[name] for name, kind in types.items() if kind == Output]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = round(peak / (2**20 if sys.platform == "darwin" else 2**10))
    wrote = {output: _checksum(output) for output in outputs}
    _log(json.dumps({"seconds": round(time.process_time(), 2), "peak_mb": peak_mb, "wrote": wrote}))


class _NoPandas:
    @staticmethod
    def find_spec(name: str, *_: Any) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this step runs without pandas", name=name)


def spare_pandas() -> None:
    """For a step without pandas. PyArrow imports it if it can, which takes longer than the work."""
    sys.meta_path.insert(0, _NoPandas)


def read_receipt(log: Path) -> dict[str, Any]:
    """Empty if the job did not finish."""
    with suppress(OSError, ValueError, IndexError):
        receipt = json.loads(log.read_bytes().splitlines()[-1])
        if isinstance(receipt, dict):
            return receipt
    return {}


def require_intact_outputs(log: Path) -> None:
    """Snakemake takes any existing output for finished, even one cut short afterwards."""
    for output, checksum in read_receipt(log).get("wrote", {}).items():
        if Path(output).is_file() and _checksum(output) != checksum:
            raise InputError(
                f"{output}: differs from what the workflow wrote (cut short, or edited); "
                "delete it or move it away, and run again to rebuild it"
            )


def _arguments(types: dict[str, Any], description: str | None) -> dict[str, Any]:
    parser = argparse.ArgumentParser(description=description, argument_default=argparse.SUPPRESS)
    parser.add_argument("--options", help="a JSON file with further arguments")
    for name, kind in types.items():
        count = "*" if get_origin(kind) is list else None
        parser.add_argument(
            f"--{name.replace('_', '-')}", nargs=count, type=_READERS.get(kind, str)
        )
    given = vars(parser.parse_args())
    options = json.loads(read_bytes(given.pop("options"))) if "options" in given else {}
    return options | given


def _checksum(path: str) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _log(text: str) -> None:
    with suppress(OSError):  # a full disk must not hide the message that names it
        os.write(2, f"{text}\n".encode(errors="replace"))


def _tell(message: str) -> None:
    print(message, flush=True)
    _log(message)
