"""Read a user's Matplotlib style sheet. Matplotlib itself would skip a bad line and go on."""

import tempfile
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import matplotlib as mpl

from netbandit.basics.files import read_bytes
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode


def read_sheet(name: str) -> dict[Any, Any]:
    """Return the settings in a style sheet, and refuse a line that is none."""
    path = Path(name).expanduser()
    text, _ = decode(read_bytes(path), path)
    for number, line in enumerate(text.splitlines(), start=1):
        key, colon, _ = line.split("#")[0].strip().partition(":")
        if key and not (colon and key.strip() in mpl.rcParams):
            close = get_close_matches(key.split()[0], list(mpl.rcParams), n=1)
            hint = f"; did you mean {close[0]}: VALUE?" if close else ""
            raise InputError(f"{name}, line {number}: {key!r} is no Matplotlib setting{hint}")
    with tempfile.TemporaryDirectory() as folder:  # Matplotlib reads files only, and in UTF-8
        (copy := Path(folder, path.name)).write_text(text, encoding="utf-8")
        try:
            return dict(
                mpl.rc_params_from_file(copy, fail_on_error=True, use_default_template=False)
            )
        except (ValueError, KeyError) as error:
            raise InputError(f"{name}: {error}") from None
