"""The table that goes with an experiment's figure: final regret, and its share of random play's."""

import math
from collections.abc import Iterator

import pandas as pd

from netbandit.replication.config.looks import (
    BANDS,
    introduce,
    label,
    quantity_label,
    short_quantity,
    value_label,
)
from netbandit.replication.results import Results, groups, in_order
from netbandit.replication.tables.intervals import by_unit
from netbandit.replication.tables.latex import escaped, tabular, typeset
from netbandit.replication.tables.sweeps import drawn

_SIGNS = {
    "untuned": r"\dag",
    "tuned elsewhere": r"\ddag",
    "not as tuned": r"\S",
    "tuned for older code": r"\P",
}
_COMMENT = """\
% Setting {setting}. Mean final regret, and its standard error over {units}. The lowest is bold.
% The figure's bands are not standard errors, but {bands}.
"""


def regret_table(results: Results, setting: str) -> str:
    own, varied = in_order(results.where(setting=setting)), results.varied
    introduce(own["policy"])
    # Villages differ in size.
    per_person = results.drawing["per_person"] or bool(own["network"].notna().any())
    header = ["Policy", "Regret per person" if per_person else "Regret", r"\% of random"]
    header += ["Seconds"] if "seconds" in own else []
    alignment, rows = "l" + "r" * (len(header) - 1), []
    if varied:
        header, alignment = [typeset(short_quantity(varied["value"])), *header], "r" + alignment
    for (panel,), part in groups(own, "panel"):
        if "panel" in varied:
            name = f"{typeset(quantity_label(varied['panel']))}: {escaped(value_label(panel))}"
            rows.append([rf"\multicolumn{{{len(header)}}}{{l}}{{\itshape {name}}}"])
        for (value,), point in groups(part, "value"):
            for index, cells in enumerate(_rows(point, per_person)):
                place = "" if index else escaped(value_label(value))
                rows.append([place, *cells] if varied else cells)
    marks = set(own["tuning"])
    notes = [f"{sign}~{mark.capitalize()}." for mark, sign in _SIGNS.items() if mark in marks]
    notes += [r"\textbf{Reduced scale.}"] if results.reduced else []
    if changed := results.changed(setting):
        notes.append(rf"\textbf{{Changed:}} {escaped('; '.join(changed))}.")
    units = "villages" if own["network"].nunique() > 1 else "runs"
    comment = _COMMENT.format(setting=setting, units=units, bands=BANDS[results.drawing["bands"]])
    return comment + tabular(alignment, header, rows, " ".join(notes), "18em")


def _rows(point: pd.DataFrame, per_person: bool) -> Iterator[list[str]]:
    def regret(runs: pd.DataFrame, column: str = "regret") -> pd.Series:
        several = runs["network"].nunique() > 1
        return by_unit(runs, runs[column]) if several else drawn(runs, per_person)[column]

    lowest = min(regret(runs).mean() for _, runs in groups(point, "policy"))
    for (policy,), runs in groups(point, "policy"):
        cells = _cells(regret(runs), regret(runs, "uniform_regret").mean())
        if regret(runs).mean() == lowest and point["policy"].nunique() > 1:
            cells = [rf"\textbf{{{cell}}}" for cell in cells]
        if "seconds" in runs:
            cells.append(_rounded(seconds := runs["seconds"].median(), seconds))
        sign = _SIGNS.get(runs["tuning"].iloc[0])
        yield [typeset(label(policy)) + (rf"\textsuperscript{{{sign}}}" if sign else ""), *cells]


def _cells(regret: pd.Series, random_play: float) -> list[str]:
    mean, error = regret.mean(), regret.sem()
    scale = error if error > 0 else abs(mean)
    text = _rounded(mean, scale) + (rf" $\pm$ {_rounded(error, scale)}" if len(regret) > 1 else "")
    return [text, f"{100 * mean / random_play:.1f}" if random_play else "--"]


def _rounded(number: float, scale: float) -> str:
    """To two digits of the scale."""
    return f"{number:,.{min(6, max(0, 1 - math.floor(math.log10(scale or 1))))}f}"
