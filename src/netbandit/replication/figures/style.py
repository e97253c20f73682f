"""These functions give all figures one look, in the style that their step was given."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from netbandit.arrays import Floats
from netbandit.basics.files import atomic
from netbandit.replication import looks
from netbandit.replication.figures import fitting
from netbandit.replication.intervals import interval_factor, mean_interval
from netbandit.replication.looks import chosen_style
from netbandit.replication.results import differing_sources, groups, tuning_caveats
from netbandit.replication.theme.parameters import apply_style, small_text, text_scale

_SPARE_LINES = ["solid", "dashdot", "dotted", (0, (6, 1, 1, 1, 1, 1))]
RANDOM_PLAY: dict[str, Any] = {
    "color": "0.15",
    "linestyle": (0, (4, 3)),
    "linewidth": 1.1,
    "zorder": 5,
}
_BAND = {"alpha": 0.15, "linewidth": 0}
# A marker on the edge of a panel, as at the last round, is drawn over the frame and not cut off.
_WHOLE_MARKERS: dict[str, Any] = {"clip_on": False, "in_layout": False, "zorder": 3}
_BARS = {"capsize": 2, "elinewidth": 1}
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def label(policy: str) -> str:
    """Return a policy's name in a form that a legend will show."""
    text = looks.label(policy)
    # Matplotlib leaves out a label that starts with an underscore.
    return f"\N{ZERO WIDTH SPACE}{text}" if text.startswith("_") else text


def colour(policy: str) -> str:
    return looks.look(policy).colour


def policy_line(policy: str) -> dict[str, Any]:
    """Return the keywords of a policy's line. Users' have hollow markers, and 28 looks."""
    _, shade, marker = looks.look(policy)
    line = {"color": shade, "marker": marker}
    if policy in looks.LOOKS:
        return line | {"markeredgecolor": "white", "markeredgewidth": 0.5}
    lap = looks.spare_look_number(policy) // len(looks.SPARE_MARKERS)
    hollow = {"markerfacecolor": "white", "markeredgecolor": shade, "markeredgewidth": 1}
    return line | hollow | {"linestyle": _SPARE_LINES[lap % len(_SPARE_LINES)]}


def band(policy: str) -> dict[str, Any]:
    """Return the keywords of a policy's shaded band."""
    return {"color": colour(policy)} | _BAND


def setting_line(index: int) -> dict[str, Any]:
    """Return the keywords of a setting's line, in grey or gold, as colours belong to policies."""
    shade, shape = [("0.6", "o"), ("0.4", "s"), ("darkgoldenrod", "^")][index % 3]
    return {"color": shade, "marker": shape, "markerfacecolor": "none", "linewidth": 1.1}


def new_figure(
    panels: int,
    columns: int = 3,
    panel_height: float = 2.6,
    narrowest: float = 2.9,
    size: tuple[float, float] | None = None,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, with the chosen style applied.

    Lengths are inches at our own font size. With a user's width, a row gets fewer panels if they
    would be under `narrowest`. `shared` goes to Matplotlib's `subplots`.
    """
    apply_style(chosen_style())
    scale = text_scale()
    columns = min(columns, panels)
    if width := chosen_style().width:
        columns = max(1, min(columns, int(width / (narrowest * scale))))
    rows = -(-panels // columns)
    if width and size and panels == 1:
        size = width, size[1] * scale
    elif width:  # `finish` adds the room for the heading and the legend
        tallest = 4.5 if panels == 1 else panel_height
        height = max(0.75 * width / columns, 0.6 * panel_height * scale)
        size = width, rows * min(height if panel_height < 3 else tallest * scale, tallest)
    elif size is None:
        size = (6.4, 4.5) if panels == 1 else (max(7.0, 3.3 * columns), panel_height * rows + 1.1)
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in axes[panels:]:
        unused.remove()
    return figure, axes[:panels]


def draw_sweep(
    axes: Axes, x: Any, y: Any, policy: str, bands: str = "sd", joined: bool = True
) -> None:
    """Draw the mean of the runs at each x, with their spread or its interval."""
    import seaborn as sns  # takes longer than drawing, so only figures with a sweep wait for it

    # Seaborn would average the logarithms on a log axis.
    scale = axes.get_yscale()
    axes.set_yscale("linear")
    sns.lineplot(
        x=np.asarray(x),
        y=np.asarray(y),
        errorbar="sd" if bands == "sd" else lambda runs: mean_interval(runs)[1:],
        err_style="band" if joined else "bars",
        err_kws=_BAND if joined else _BARS,
        ax=axes,
        label=label(policy),
        legend=False,
        **_WHOLE_MARKERS,
        **policy_line(policy) | ({} if joined else {"linestyle": ""}),
    )
    axes.set_yscale(scale)


def draw_band(axes: Axes, x: Any, samples: Floats, policy: str, bands: str = "sd") -> None:
    """Draw a mean curve with its band, where each row of `samples` is one x.

    Seaborn would group so many points slowly.
    """
    mean = samples.mean(axis=1)
    count = samples.shape[1]
    spread = samples.std(axis=1, ddof=1) if count > 1 else 0.0
    if bands == "interval":
        spread *= interval_factor(count)
    step = max(1, len(mean) // 5)
    every = 1 if len(mean) < 20 else (step, step)
    axes.plot(
        x, mean, label=label(policy), markevery=every, **policy_line(policy), **_WHOLE_MARKERS
    )
    axes.fill_between(x, mean - spread, mean + spread, **band(policy))


def label_axes(axes: Axes, x_label: str, y_label: str, from_zero: bool = True) -> None:
    """Name both axes and format their ticks. A linear y axis starts at zero if `from_zero`."""
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_major_formatter(THOUSANDS)
    axes.yaxis.set_major_formatter(THOUSANDS)
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if from_zero and axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    if "log" in (axes.get_xscale(), axes.get_yscale()):
        axes.minorticks_off()


def draw_random_play(axes: Axes, x: Any = None, y: Any = None) -> None:
    """Draw the dashed line of random play, at 100% if no values are given."""
    if chosen_style().random_play and x is None:
        axes.axhline(1, **RANDOM_PLAY)
    elif chosen_style().random_play:
        axes.plot(x, y, label="Random play", **RANDOM_PLAY)


def annotate(axes: Axes, lines: list[str]) -> None:
    """Write lines into a panel's top left. On a log axis, `finish` moves the curves away."""
    text = "\n".join(lines)
    axes.text(0.03, 0.97, text, transform=axes.transAxes, va="top", fontsize=small_text())


def _notes_on_constants(runs: pd.DataFrame) -> dict[str, str]:
    """Return, by label, what the legend adds about a policy's constants."""
    runs = runs.reset_index(drop=True)
    runs = runs.assign(source=differing_sources(runs))
    notes = {}
    for (policy,), of_policy in groups(runs, "policy"):
        sources = of_policy["source"].dropna().unique()
        note = ""
        if len(sources):
            note += f", {' or '.join(sources)} constants"
        marked = of_policy.dropna(subset="tuning")
        if len(caveats := tuning_caveats(marked)):
            note += f", {' or '.join(caveats.unique())}"
            note += " at some points" if len(caveats) < len(marked) else ""
            if marked["setting"].nunique() < runs["setting"].nunique():
                note += f" ({'; '.join(map(looks.setting_label, marked['setting'].unique()))})"
        notes[label(policy)] = note
    return notes


def finish(
    figure: Figure,
    title: str,
    subtitle: str,
    reduced: bool,
    changed: Sequence[str] = (),
    runs: pd.DataFrame | None = None,
) -> None:
    """Add the heading, one legend for all panels, and the marks of a reduced or changed run."""
    style = chosen_style()
    fitting.show_maths(figure)
    added: list[Artist] = []
    if entries := _legend_entries(figure, runs):
        most_in_a_row = 6 if figure.get_figwidth() > 6.5 else 5
        columns = len(entries) if len(entries) <= most_in_a_row else 4
        added.append(fitting.add_legend(figure, entries, columns))
    if text := _heading([title, subtitle] if style.heading else [], reduced, changed):
        size = mpl.rcParams["font.size"] if style.heading else small_text()
        heading = figure.suptitle(text, fontsize=size)
        fitting.wrap_to(heading, figure.bbox.width)
        added.append(heading)
    if style.width:
        height = sum(artist.get_window_extent().height for artist in added) / figure.dpi
        figure.set_figheight(figure.get_figheight() + height)

    locators = (axes.xaxis.get_major_locator() for axes in figure.axes)
    has_fixed_ticks = any(isinstance(locator, FixedLocator) for locator in locators)
    if style.width or style.font_size or style.sheet or (has_fixed_ticks and runs is not None):
        fitting.fit_panels(figure)
    fitting.fit_log_axes(figure)


def _legend_entries(figure: Figure, runs: pd.DataFrame | None) -> dict[str, Any]:
    """Return one handle for each label in any panel, with what `runs` say of its constants."""
    notes = {} if runs is None else _notes_on_constants(runs)
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, text in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(text + notes.get(text, ""), handle)
    return entries


def _heading(lines: list[str], reduced: bool, changed: Sequence[str]) -> str:
    """Join the heading's lines, with the marks of a reduced or changed run even if it has none."""
    if reduced:
        lines = [" ".join(["REDUCED SCALE.", *lines[:1]]), *lines[1:]]
    if changed:
        lines = [*lines, f"CHANGED from the shipped setting: {'; '.join(changed)}."]
    return "\n".join(lines)


def save(figure: Figure, *paths: str | Path) -> None:
    """Write the figure to each path, in the format of its suffix and without a date."""
    # Laid out once, here. While a figure has a layout engine, saving draws it twice.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    for path in paths:
        suffix = Path(path).suffix[1:].lower()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
        with atomic(path) as temporary:
            figure.savefig(temporary, format=suffix, metadata=undated)
