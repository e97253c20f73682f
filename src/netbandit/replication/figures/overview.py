"""Draw one or more experiments in one figure, with a panel for each setting."""

import pandas as pd

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import (
    describe_point,
    describe_runs,
    panel_names,
)
from netbandit.replication.figures.panels import draw_panel
from netbandit.replication.looks import setting_label, short_label, value_label
from netbandit.replication.results import Results, changed_in, groups, in_order, read_results
from netbandit.replication.steps.running import Output, run_step


def draw_overview(runs: list[str], png: Output, pdf: Output) -> None:
    """Draw the figure, under the title of the first experiment. Slopes would crowd it."""
    first, *_ = experiments = list(map(read_results, runs))
    panels = [
        (results, panel)
        for results in experiments
        for _, panel in groups(in_order(results.runs), "panel", "setting")
    ]
    every_run = pd.concat(results.runs for results in experiments)
    settings = every_run["setting"].nunique()
    figure, all_axes = style.new_figure(
        len(panels),
        columns=min(4, max(2, settings)),
        panel_height=4.2 if len(panels) == settings else 2.9,
        sharey=len(experiments) == 1,
    )
    for axes, (results, panel) in zip(all_axes, panels, strict=True):
        draw_panel(axes, results, panel, is_final=bool(results.varied))
        axes.set_title(_panel_title(results, panel, experiments))
    subtitle = f"{describe_point(every_run)}. {describe_runs(first.runs, first.drawing['bands'])}"
    title = first.about["title"] or first.name
    reduced = any(results.reduced for results in experiments)
    style.finish(figure, title, subtitle, reduced, changed_in(experiments), every_run)
    style.save(figure, png, pdf)


def _panel_title(results: Results, panel: pd.DataFrame, experiments: list[Results]) -> str:
    """Name what sets this panel apart: its varied value, network or policy, and its setting."""
    setting = panel["setting"].iloc[0]
    names = panel_names(results, panel, ["panel"])
    if len({experiment.about["network"] for experiment in experiments}) > 1:
        names.append(value_label(results.about["network"]))
    if results.about["usual_values"][setting] is not None and panel["policy"].nunique() == 1:
        names.append(short_label(panel["policy"].iloc[0]))
    tuned = ": not what the paper ran" if setting in results.about["tuned"] else ""
    return ", ".join([*names, setting_label(setting) + tuned])


if __name__ == "__main__":
    run_step(draw_overview)
