"""Draw an experiment's figure: regret over time, or final regret against the varied value."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from netbandit.basics.files import write_text
from netbandit.replication.conditions import LEARNED
from netbandit.replication.figures import style
from netbandit.replication.figures.panels import annotate_slopes, draw_panel, highest_final_regret
from netbandit.replication.looks import (
    chosen_style,
    listed,
    quantity_label,
    setting_label,
    symbol,
    value_label,
)
from netbandit.replication.results import (
    Results,
    empty_box_share,
    groups,
    in_order,
    read_results,
)
from netbandit.replication.sources import TUNED_HERE
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.constants import constants_table
from netbandit.replication.tables.regret import regret_table

_HEADROOM = 1.05


def draw_experiment(
    runs: str, png: list[Output], pdf: list[Output], tex: list[Output], constants: list[Output]
) -> None:
    """Write pictures and tables. A file's folder names its setting, and its name any measure."""
    results = read_results(runs)
    for *pictures, table in zip(png, pdf, tex, strict=True):
        setting = Path(table).parent.name
        measure = Path(table).stem.removeprefix(results.about["figure"]).removeprefix("_")
        shown = results.of_measure(measure) if measure else results
        style.save(experiment_figure(shown, setting), *pictures)
        write_text(table, regret_table(shown, setting))
    for table in constants:
        write_text(table, constants_table(results, Path(table).parent.name))


def experiment_figure(results: Results, setting: str) -> Figure:
    """Return an experiment's figure under one setting, with its heading and legend."""
    runs = in_order(results.where(setting=setting))
    is_final = results.drawing["plot"] == "final"
    # The columns that are fixed within a panel.
    fixed = ["panel"] if is_final else ["panel", "value"]
    panels = [panel for _, panel in groups(runs, *fixed)]
    columns = runs["value"].nunique() if "panel" in results.varied and not is_final else 3
    narrowest = 2.9 if is_final or results.drawing["axes"] == "log" else 1.85
    figure, all_axes = style.new_figure(len(panels), min(columns, 4), narrowest=narrowest)
    for axes, panel in zip(all_axes, panels, strict=True):
        draw_panel(axes, results, panel, is_final)
        annotate_slopes(axes, results, panel, is_final)
        _match_other_settings(axes, results, panel, fixed)
        axes.set_title("\n".join(panel_names(results, panel, fixed)))
    if chosen_style().width:
        _label_outer(all_axes)
    subtitle = f"{setting_label(setting)}. {describe_point(runs, results.about['varied'])}. "
    subtitle += describe_runs(runs, results.drawing["bands"]) + describe_replays(runs)
    if runs["network"].notna().any() and (searched := results.tuning_villages(setting)):
        subtitle += f" The constants were tuned on villages {listed(list(map(str, searched)))}."
    elif setting not in results.about["tuned"] and (runs["tuning"] == TUNED_HERE).any():
        subtitle += " Searched constants replace the setting's own."
    subtitle += _describe_slopes(results)
    title = results.about["title"] or results.name
    style.finish(figure, title, subtitle, results.reduced, results.changed(setting), runs)
    return figure


def _match_other_settings(
    axes: Axes, results: Results, panel: pd.DataFrame, fixed: list[str]
) -> None:
    """Give a panel of regret the same scale under every setting, so that they can be compared.

    Without the line of random play each figure stands alone, and keeps the scale of its own curves.
    """
    is_comparable = chosen_style().random_play and results.runs["setting"].nunique() > 1
    if is_comparable and axes.get_yscale() == "linear" and not results.measure:
        key = {column: panel[column].iloc[0] for column in fixed if column in results.varied}
        axes.set_ylim(top=_HEADROOM * highest_final_regret(results, results.where(**key)) or None)


def panel_names(results: Results, panel: pd.DataFrame, fixed: list[str]) -> list[str]:
    """Return a line for each varied key that is `fixed` within the panel, with its value."""
    return [
        f"{quantity_label(key)}{':' if isinstance(value, str) else ' ='} {value_label(value)}"
        for column, key in results.varied.items()
        for value in panel[column].iloc[:1]
        if column in fixed
    ]


def _label_outer(panels: list[Axes]) -> None:
    """Label only the outer axes, and shorten thousands, since narrow panels have no room."""
    layout: Any = panels[0].get_gridspec()
    for index, axes in enumerate(panels):
        for axis in (axes.xaxis, axes.yaxis):
            if layout.ncols > 1 and axis.get_view_interval()[1] >= 10_000:
                axis.set_major_formatter(EngFormatter(sep=""))
        if index % layout.ncols:
            axes.set_ylabel("")
        if index < len(panels) - layout.ncols:
            axes.set_xlabel("")


def describe_point(runs: pd.DataFrame, varied: str | None = None) -> str:
    """List the values that all these runs share, as in "d = 100, s = 20"."""
    return ", ".join(
        f"{symbol(column)} = {runs[column].iloc[0]:,.10g}"
        for column in ("size", "sparsity", "signal", "horizon")
        if column != varied and runs[column].notna().all() and runs[column].nunique() == 1
    )


def describe_replays(runs: pd.DataFrame) -> str:
    """Return a sentence if the baseline mostly gave up choosing at some point, or else nothing."""
    points = [empty_box_share(point) for _, point in groups(runs, "value", "panel")]
    stuck = sum(share > 0.5 for share in points)
    where = "" if stuck == len(points) else f" at {stuck} of these {len(points)} points"
    return f" The baseline mostly repeats old actions{where}." if stuck else ""


def describe_runs(runs: pd.DataFrame, bands: str = "sd") -> str:
    """Say what the lines and bands are, and over how many runs."""
    count = runs["run"].nunique()
    villages = runs["network"].nunique()
    where = f" on each of {villages} villages" if villages else ""
    mean = "Mean ± 1 SD" if bands == "sd" else "Mean and 95% interval"
    return f"{mean} of {count} run{'s' if count > 1 else ''}{where}."


def _describe_slopes(results: Results) -> str:
    """Explain the slopes that log axes show, or return nothing if there are none."""
    if results.drawing["axes"] != "log":
        return ""
    if results.measure:
        return " Brackets are 95% intervals. Where the measure reaches zero, it has no slope."
    return (
        f" Brackets are 95% intervals. A star marks over {LEARNED:.0%} of random play's regret: "
        "no room to rise."
    )


if __name__ == "__main__":
    run_step(draw_experiment)
