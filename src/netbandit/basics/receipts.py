"""A receipt lies beside an output, and says from which stamp that very content was made.

So it stays true wherever the folder is copied to, and whatever is copied over the output.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes, write_text


def write_receipts(outputs: Iterable[str], stamp: str) -> None:
    """Record beside each output its checksum, and the name of the stamp that it was made from."""
    for output in map(Path, outputs):
        checksum = _checksum(output)
        receipt: dict[str, Any] = {"stamp": Path(stamp).name, "checksum": checksum}
        if _may_be_edited(output):
            receipt["ever_made"] = sorted({checksum, *_read_receipt(output).get("ever_made", [])})
        write_text(_receipt_path(output), json.dumps(receipt))


def is_fresh(output: Path, stamp: str) -> bool:
    """Tell whether the output was made from this stamp. An edit to a LaTeX table may stay."""
    receipt = _read_receipt(output)
    if receipt.get("stamp") != Path(stamp).name or not output.is_file():
        return False
    checksum = _checksum(output)
    is_edit = _may_be_edited(output) and checksum not in receipt.get("ever_made", [])
    return checksum == receipt.get("checksum") or is_edit


def _may_be_edited(output: Path) -> bool:
    return output.suffix == ".tex"


def _receipt_path(output: Path) -> Path:
    return output.parent / ".receipts" / f"{output.name}.json"


def _read_receipt(output: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(_receipt_path(output).read_bytes()))
    except (OSError, ValueError, TypeError):  # the output is then made again
        return {}


def _checksum(output: Path) -> str:
    return hashlib.sha256(read_bytes(output)).hexdigest()[:16]
