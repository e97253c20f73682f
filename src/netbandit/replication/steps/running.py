"""Runs a typed function as a job: `python -m MODULE --parameter VALUE ... 2> LOG`.

Each parameter is a flag, or a key of the JSON given as `--options`. Standard error is the log.
"""

import argparse
import faulthandler
import json
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any, get_origin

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
        function(**_arguments(types, function.__doc__))
    except KeyboardInterrupt:
        sys.exit(130)
    except InputError as error:
        _tell(f"error: {error}")
        sys.exit(2)
    except Exception as error:
        _log(traceback.format_exc())
        _tell(f"error: {function.__name__} crashed with {error!r}; its log has the traceback")
        sys.exit(1)


class _NoPandas:
    @staticmethod
    def find_spec(name: str, *_: Any) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this step runs without pandas", name=name)


@contextmanager
def sparing_pandas() -> Iterator[None]:
    """PyArrow imports pandas if it can, which takes longer than a short step's work."""
    sys.meta_path.insert(0, _NoPandas)
    try:
        yield
    finally:
        sys.meta_path.remove(_NoPandas)


def _arguments(types: dict[str, Any], description: str | None) -> dict[str, Any]:
    parser = argparse.ArgumentParser(description=description, argument_default=argparse.SUPPRESS)
    parser.add_argument("--options", type=json.loads, help="further arguments, as JSON")
    for name, kind in types.items():
        count = "*" if get_origin(kind) is list else None
        parser.add_argument(
            f"--{name.replace('_', '-')}", nargs=count, type=_READERS.get(kind, str)
        )
    given = vars(parser.parse_args())
    return given.pop("options", {}) | given


def _log(text: str) -> None:
    with suppress(OSError):  # a full disk must not hide the message that names it
        os.write(2, f"{text}\n".encode(errors="replace"))


def _tell(message: str) -> None:
    print(message, flush=True)
    _log(message)
