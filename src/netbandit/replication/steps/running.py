"""Run a typed function as a job: `python -m MODULE --parameter VALUE ... 2> LOG`.

Each parameter is a flag, or a key of the JSON given as `--options`. A rule that draws or labels
also passes the config's style as `--style`. Standard error is the log.
"""

import argparse
import atexit
import faulthandler
import gc
import json
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from typing import Annotated, Any, get_origin

from netbandit.basics.imports import content_digest, package_files
from netbandit.basics.receipts import write_receipts
from netbandit.errors import InputError
from netbandit.replication.looks import Style, styled

CODE_VARIABLE = "NETBANDIT_CODE"
STAMP_VARIABLE = "NETBANDIT_STAMP"
Output = Annotated[str, "a file that the step writes"]
_READERS: dict[Any, Callable[[str], Any]] = {int: int, float: float}


def run_step(function: Callable[..., None]) -> None:
    """Call the function with the command line's arguments, and write its outputs' receipts.

    Bad input ends the job with one message and the status 2.
    """
    _log(f"Started {function.__name__}.")  # even a job that is killed leaves a trace
    faulthandler.enable()
    reduce_garbage_collection()
    warnings.showwarning = lambda message, *_: _print_and_log(f"warning: {message}")
    types = {name: kind for name, kind in function.__annotations__.items() if name != "return"}
    try:
        _require_planned_code()
        arguments = _arguments(types, function.__doc__)
        with _in_style(**arguments.pop("style", {})):
            function(**arguments)
        _require_planned_code()
        if stamp := os.environ.get(STAMP_VARIABLE):
            write_receipts(_outputs(types, arguments), stamp)
    except KeyboardInterrupt:
        sys.exit(130)
    except InputError as error:
        _print_and_log(f"error: {error}")
        sys.exit(2)
    except Exception as error:
        _log(traceback.format_exc())
        _print_and_log(
            f"error: {function.__name__} crashed with {error!r}; its log has the traceback"
        )
        sys.exit(1)


def _in_style(
    style: dict[str, Any] | None = None, policies: Sequence[str] = ()
) -> AbstractContextManager[None]:
    return styled(Style(**(style or {})), policies)


def _require_planned_code() -> None:
    """Refuse to go on if the code has changed since the run began, as its stamp is then wrong."""
    planned = os.environ.get(CODE_VARIABLE)
    if planned and content_digest(package_files()) != planned:
        raise InputError("the code changed after this run was planned; run again")


def _arguments(types: dict[str, Any], description: str | None) -> dict[str, Any]:
    """Parse the command line into keywords for a function whose parameters have these types."""
    parser = argparse.ArgumentParser(description=description, argument_default=argparse.SUPPRESS)
    parser.add_argument("--options", type=json.loads, help="further arguments, as JSON")
    parser.add_argument("--style", type=json.loads, help="the style and all policies, as JSON")
    for name, kind in types.items():
        count = "*" if get_origin(kind) is list else None
        parser.add_argument(
            f"--{name.replace('_', '-')}", nargs=count, type=_READERS.get(kind, str)
        )
    given = vars(parser.parse_args())
    return given.pop("options", {}) | given


def _outputs(types: dict[str, Any], arguments: dict[str, Any]) -> list[str]:
    """List the files that the parameters of the type Output name."""
    outputs = []
    for name, value in arguments.items():
        if types.get(name) == Output:
            outputs.append(value)
        elif types.get(name) == list[Output]:
            outputs += value
    return outputs


def _log(text: str) -> None:
    with suppress(OSError):  # a full disk must not hide the message that names it
        os.write(2, f"{text}\n".encode(errors="replace"))


def _print_and_log(message: str) -> None:
    print(message, flush=True)
    _log(message)


def reduce_garbage_collection() -> None:
    """Run Python's cycle collector less often, as it would keep going over libraries' objects."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
