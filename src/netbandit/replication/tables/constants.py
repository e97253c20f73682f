"""Write the constants that each policy played with, and their sources, as CSV and as LaTeX."""

import json
from typing import Any

import pandas as pd

from netbandit.basics.spreadsheets import as_text, number_text
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.looks import label, short_quantity, value_label
from netbandit.replication.results import (
    Results,
    groups,
    in_order,
    read_results,
    select,
    with_varied,
)
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.latex import escaped, tabular, typeset

_FIRST = ["experiment", "setting", "policy"]
_LAST = ["option", "value", "source"]
_COMMENT = """\
% Setting {setting}. A constant that is the same at all points has one row.
% searched: at that very point. shipped: the setting's. given: the config's. default: the policy's.
"""


def write_constants(runs: list[str], output: Output) -> None:
    """Write constants.csv, with a row for each option of each policy at each point."""
    tables = [pd.DataFrame(columns=_FIRST + _LAST)]
    for results in map(read_results, runs):
        table = _played(results).assign(experiment=results.name)
        values = table.pop("constant").map(_as_cell)
        tables.append(with_varied(table, results).assign(value=values).astype(object))
    table = pd.concat(tables)
    varied = [column for column in table if column not in _FIRST + _LAST]
    write_csv(output, table[_FIRST + varied + _LAST])


def constants_table(results: Results, setting: str) -> str:
    """Return a LaTeX table that is narrow enough for one column of two."""
    played = select(_played(results), setting=setting)
    rows = []
    for (policy,), of_policy in groups(played, "policy"):
        rows.append([rf"\multicolumn{{3}}{{l}}{{\itshape {typeset(label(policy))}}}"])
        for (option,), points in groups(of_policy, "option"):
            cells = points[["constant", "source"]].map(escaped)
            if len(cells.drop_duplicates()) == 1:
                rows.append([escaped(option), *cells.iloc[0]])
                continue
            rows.append([escaped(option), "", ""])
            for index, point in in_order(points).iterrows():
                rows.append([rf"\quad {_point_name(results, point)}", *cells.loc[index]])
    return _COMMENT.format(setting=setting) + tabular("lrl", ["Constant", "Value", "Source"], rows)


def _played(results: Results) -> pd.DataFrame:
    """Return a row for each option of each policy at each point, with its value as text."""
    rows = []
    for point in results.about["constants"]:
        value, panel = [*point["labels"], None, None][:2]
        for option, constant in point["options"].items():
            cells = [option, _as_written(constant), point["sources"][option]]
            rows.append([point["setting"], point["policy"], value, panel, *cells])
    columns = ["setting", "policy", "value", "panel", "option", "constant", "source"]
    return pd.DataFrame(rows, columns=columns)


def _as_written(value: Any) -> str:
    """Spell a value as a config does."""
    if isinstance(value, float):
        return number_text(value, digits=15)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _as_cell(text: str) -> str:
    """Keep a spreadsheet from running text, and leave a number such as -1e-05 a number."""
    try:
        float(text)
    except ValueError:
        return as_text(text)
    return text


def _point_name(results: Results, point: pd.Series) -> str:
    """Return a point's varied values as LaTeX."""
    parts = []
    for column, key in results.varied.items():
        name = "" if isinstance(point[column], str) else f"{typeset(short_quantity(key))} = "
        parts.append(name + escaped(value_label(point[column])))
    return ", ".join(parts)


if __name__ == "__main__":
    run_step(write_constants)
