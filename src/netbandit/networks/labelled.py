"""Take values from whichever library holds them, with their labels or as plain numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError


def as_pandas(values: Any) -> Any:
    """Convert labelled values to a Series or DataFrame. Anything else is returned as it is."""
    if hasattr(values, "iloc") or not _may_have_labels(values):
        return values
    import narwhals
    import pandas as pd

    if isinstance(values, Mapping):
        is_table = any(np.ndim(column) for column in values.values())
        return pd.DataFrame(dict(values)) if is_table else pd.Series(dict(values))
    if isinstance(values, np.ndarray):
        return pd.DataFrame(values)
    if hasattr(values, "dims"):  # xarray, which Narwhals does not know
        return values.to_pandas()
    table = narwhals.from_native(values, pass_through=True)
    if isinstance(table, narwhals.LazyFrame):
        table = table.collect()
    if not isinstance(table, narwhals.DataFrame):
        table = narwhals.from_arrow(values, backend="pyarrow")
    columns = [table[name].to_list() for name in table.columns]
    is_unnamed = table.columns == [f"column_{k}" for k in range(len(columns))]  # as Polars has it
    return pd.DataFrame(dict(zip(range(len(columns)), columns, strict=True))).set_axis(
        pd.RangeIndex(len(columns)) if is_unnamed else table.columns, axis=1
    )


def _may_have_labels(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return bool(values.dtype.names)
    return isinstance(values, Mapping) or any(
        hasattr(type(values), name) for name in ("columns", "dims")
    )


def as_numbers(values: Any, what: str) -> Floats:
    """Convert values to a float array, with NaN for all that a library marks as missing."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        if isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values)):
            return np.array([as_numbers(row, what) for row in values])
        array = np.asarray(values)
        if array.dtype == object:
            import pandas as pd

            array = np.where(pd.isna(array), np.nan, array)
        return np.asarray(array, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what}: must hold numbers only ({error})") from None
