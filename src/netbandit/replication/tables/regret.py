"""Make the LaTeX table that goes with an experiment's figure, of final regret or of a measure."""

import math
from collections.abc import Iterator

import pandas as pd

from netbandit.replication.intervals import by_unit
from netbandit.replication.looks import (
    BANDS,
    label,
    quantity_label,
    short_quantity,
    value_label,
)
from netbandit.replication.results import Results, differing_sources, groups, in_order
from netbandit.replication.sources import TUNED_ELSEWHERE, UNTUNED
from netbandit.replication.tables.latex import escaped, tabular, typeset
from netbandit.replication.tables.sweeps import as_drawn, units
from netbandit.simulation.measures import BUILT_IN

_SIGNS = {UNTUNED: r"\dag", TUNED_ELSEWHERE: r"\ddag"}
_COMMENT = """\
% Setting {setting}. Mean {quantity}, and its standard error over {units}.{bold}
% The figure's bands are not standard errors, but {bands}.
"""


def regret_table(results: Results, setting: str) -> str:
    """Return the LaTeX table of each policy's mean at each point, under one setting."""
    runs = in_order(results.where(setting=setting))
    varied = results.varied
    letters = dict(zip(differing_sources(runs).unique(), "abcde", strict=False))
    # Villages differ in size.
    per_person = results.drawing["per_person"] or bool(runs["network"].notna().any())
    header = _header(results, runs, per_person)
    alignment = "l" + "r" * (len(header) - 1)
    rows = []
    if varied:
        header = [typeset(short_quantity(varied["value"])), *header]
        alignment = "r" + alignment
    for (panel,), part in groups(runs, "panel"):
        if "panel" in varied:
            name = f"{typeset(quantity_label(varied['panel']))}: {escaped(value_label(panel))}"
            rows.append([rf"\multicolumn{{{len(header)}}}{{l}}{{\itshape {name}}}"])
        for (value,), point in groups(part, "value"):
            for index, cells in enumerate(_rows(results, point, per_person, letters)):
                value_cell = "" if index else escaped(value_label(value))
                rows.append([value_cell, *cells] if varied else cells)
    notes = _footnotes(letters, set(runs["tuning"])) + _caveats(results, setting)
    comment = _COMMENT.format(
        setting=setting,
        quantity=results.measure or "final regret",
        units="villages" if runs["network"].nunique() > 1 else "runs",
        bold=" The lowest is bold." if _is_lower_better(results) else "",
        bands=BANDS[results.drawing["bands"]],
    )
    return comment + tabular(alignment, header, rows, " ".join(notes), "18em")


def _header(results: Results, runs: pd.DataFrame, per_person: bool) -> list[str]:
    if results.measure:
        return ["Policy", typeset(quantity_label(results.measure))]
    header = ["Policy", "Regret per person" if per_person else "Regret"]
    return [*header, r"\% of random", *(["Seconds"] if "seconds" in runs else [])]


def _is_lower_better(results: Results) -> bool:
    """Tell whether low values are known to be good. Of a user's measure we cannot know."""
    return not results.measure or results.about["measures"][results.measure] in BUILT_IN


def _footnotes(letters: dict[str, str], marks: set[str]) -> list[str]:
    """Explain the letter of each source of constants, and the sign of each mark of tuning."""
    of_sources = [
        rf"\textsuperscript{{{letter}}}~{source.capitalize()} constants."
        for source, letter in letters.items()
    ]
    of_marks = [f"{sign}~{mark.capitalize()}." for mark, sign in _SIGNS.items() if mark in marks]
    return of_sources + of_marks


def _caveats(results: Results, setting: str) -> list[str]:
    """Return the notes that mark a reduced run and a changed setting."""
    notes = [r"\textbf{Reduced scale.}"] if results.reduced else []
    if changed := results.changed(setting):
        notes.append(rf"\textbf{{Changed:}} {escaped('; '.join(changed))}.")
    return notes


def _rows(
    results: Results, point: pd.DataFrame, per_person: bool, letters: dict[str, str]
) -> Iterator[list[str]]:
    """Yield each policy's cells at one point. `letters` has the footnote of each source."""

    def values(runs: pd.DataFrame, column: str = "regret") -> pd.Series:
        if results.measure:
            return runs[column].groupby(units(runs)).mean().dropna()
        several = runs["network"].nunique() > 1
        return by_unit(runs, runs[column]) if several else as_drawn(runs, per_person)[column]

    means = pd.Series({policy: values(runs).mean() for (policy,), runs in groups(point, "policy")})
    for (policy,), runs in groups(point, "policy"):
        cells = [_mean_and_error(values(runs))]
        if not results.measure:
            random_play = values(runs, "uniform_regret").mean()
            cells.append(f"{100 * means[policy] / random_play:.1f}" if random_play else "--")
        if means[policy] == means.min() and means.count() > 1 and _is_lower_better(results):
            cells = [rf"\textbf{{{cell}}}" for cell in cells]
        if "seconds" in runs and not results.measure:
            cells.append(_rounded(seconds := runs["seconds"].median(), seconds))
        source, mark = runs[["constants_source", "tuning"]].iloc[0]
        sign = letters.get(source, "") + _SIGNS.get(mark, "")
        yield [typeset(label(policy)) + (rf"\textsuperscript{{{sign}}}" if sign else ""), *cells]


def _mean_and_error(values: pd.Series) -> str:
    """Return the cell for a mean and its standard error, which is empty if there are no values."""
    if values.empty:
        return ""
    mean = values.mean()
    error = values.sem()
    scale = error if error > 0 else abs(mean)
    return _rounded(mean, scale) + (rf" $\pm$ {_rounded(error, scale)}" if len(values) > 1 else "")


def _rounded(number: float, scale: float) -> str:
    """Format a number to the decimal at which `scale` has its second digit."""
    return f"{number:,.{min(6, max(0, 1 - math.floor(math.log10(scale or 1))))}f}"
