"""Reads a Stata data set, through pandas."""

import io
import warnings

from netbandit.basics.limits import require_at_most
from netbandit.inputs.source import Source
from netbandit.inputs.text_numbers import cell_text
from netbandit.inputs.text_table import TextTable


def read_stata(source: Source) -> TextTable:
    """Labelled values are read as their labels: `encode` numbers each column on its own."""
    import pandas as pd

    header = source.content[:200]  # the number of rows follows <N>, or in old files six bytes
    at, big_end_first = header.find(b"<N>") + 3, b"<byteorder>MSF" in header or header[1] == 1
    rows = header[at : header.find(b"</N>")] if at > 2 else header[6:10]
    require_at_most("rows", int.from_bytes(rows, "big" if big_end_first else "little"), source.path)
    try:
        with warnings.catch_warnings(action="ignore"):
            data = pd.read_stata(io.BytesIO(source.content), order_categoricals=False)
    except Exception as error:  # pandas raises whatever its parser meets
        cause = str(error).strip().split("\n")[0]
        raise source.error(f"cannot be read as a Stata file ({cause}); save it as CSV") from None
    columns = [
        [
            "" if missing else cell_text(value)
            for value, missing in zip(each.array, each.isna(), strict=True)
        ]
        for _, each in data.items()
    ]
    return TextTable.of_cells(source, [list(data.columns), *zip(*columns, strict=True)])
