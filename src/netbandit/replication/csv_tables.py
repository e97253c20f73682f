"""Write the CSV tables of the results."""

from pathlib import Path
from typing import Any

import pandas as pd

from netbandit.basics.files import write_text
from netbandit.basics.spreadsheets import number_text


def write_csv(path: str | Path, table: pd.DataFrame) -> None:
    """Write a table without its index, and with twelve significant digits."""
    # Cell by cell, since a column may hold both numbers and labels.
    cells = table.astype(object).map(_rounded, na_action="ignore")
    write_text(path, cells.to_csv(index=False, float_format="%.12g", lineterminator="\n"))


def _rounded(cell: Any) -> Any:
    return number_text(cell, digits=12) if isinstance(cell, float) else cell
