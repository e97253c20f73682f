"""The look that all figures share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from netbandit.arrays import Floats
from netbandit.basics.files import atomic
from netbandit.replication.config import looks
from netbandit.replication.config.looks import chosen_style, introduce
from netbandit.replication.figures import fitting
from netbandit.replication.figures.sheets import read_sheet
from netbandit.replication.results import differing_sources, groups, tuning_caveats
from netbandit.replication.tables.intervals import interval_factor, mean_interval

_SPARE_LINES = ["solid", "dashdot", "dotted", (0, (6, 1, 1, 1, 1, 1))]
RANDOM_PLAY: dict[str, Any] = {
    "color": "0.15",
    "linestyle": (0, (4, 3)),
    "linewidth": 1.1,
    "zorder": 5,
}
_FONT_SIZE = 9.6
_SMALLER_TEXT = ("xtick.labelsize", "ytick.labelsize", "legend.fontsize")
_THEME: dict[Any, Any] = {
    "font.size": _FONT_SIZE,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # or each drawing would measure every tick label to place the title
    "font.sans-serif": ["DejaVu Sans"],  # the one font that every machine has
    "grid.color": "0.92",
    "axes.linewidth": 0.8,
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
    "lines.markersize": 4.8,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "figure.dpi": 200,
}
# Whatever a sheet says: the layout is ours, and a user's title stays plain text.
_FIXED: dict[Any, Any] = {
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "savefig.bbox": "standard",
    "text.parse_math": False,
}
_BAND = {"alpha": 0.15, "linewidth": 0}
_BARS = {"capsize": 2, "elinewidth": 1}
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def label(policy: str) -> str:
    text = looks.label(policy)
    # Matplotlib leaves out a label that starts with an underscore.
    return f"\N{ZERO WIDTH SPACE}{text}" if text.startswith("_") else text


def colour(policy: str) -> str:
    return looks.look(policy).colour


def policy_line(policy: str) -> dict[str, Any]:
    """Users' policies have hollow markers, and no two of 28 look alike."""
    _, shade, marker = looks.look(policy)
    line = {"color": shade, "marker": marker}
    if policy in looks.LOOKS:
        return line | {"markeredgecolor": "white", "markeredgewidth": 0.5}
    lap = introduce([policy]).index(policy) // len(looks.SPARE_MARKERS)
    hollow = {"markerfacecolor": "white", "markeredgecolor": shade, "markeredgewidth": 1}
    return line | hollow | {"linestyle": _SPARE_LINES[lap % len(_SPARE_LINES)]}


def band(policy: str) -> dict[str, Any]:
    return {"color": colour(policy)} | _BAND


def setting_line(index: int) -> dict[str, Any]:
    """Settings are told apart by marker and shade, since colours belong to policies."""
    shade, shape = [("0.6", "o"), ("0.4", "s"), ("darkgoldenrod", "^")][index % 3]
    return {"color": shade, "marker": shape, "markerfacecolor": "none", "linewidth": 1.1}


def apply_style(chosen: looks.Style) -> float:
    """Ours, then the user's sheet, then their font size. Returns the scale of the text."""
    sheet = read_sheet(chosen.sheet) if chosen.sheet else {}
    font_size = chosen.font_size or sheet.get("font.size")
    mpl.rcdefaults()  # not a user's matplotlibrc, so that the bytes are the same everywhere
    sizes = dict.fromkeys(_SMALLER_TEXT, "medium" if font_size else 8.8)
    pads = dict.fromkeys(["xtick.major.pad", "ytick.major.pad"], 3 if chosen.width else 7)
    mpl.style.use(["seaborn-v0_8-whitegrid", _THEME, sizes, pads, sheet, _FIXED])
    # Matplotlib 3.11 reads both when it writes a PDF, and fails if they differ.
    mpl.rcParams["ps.fonttype"] = mpl.rcParams["pdf.fonttype"]
    if chosen.font_size:
        texts = ["font.size", "axes.titlesize", "axes.labelsize", *_SMALLER_TEXT]
        mpl.style.use(dict.fromkeys(texts, chosen.font_size))
    return mpl.rcParams["font.size"] / _FONT_SIZE


def new_figure(
    panels: int,
    columns: int = 3,
    panel_height: float = 2.6,
    narrowest: float = 2.9,
    size: tuple[float, float] | None = None,
    **shared: Any,
) -> tuple[Figure, list[Axes]]:
    """Lengths are inches at our own font size. With a user's width, fewer panels may fit a row."""
    scale, columns = apply_style(chosen_style()), min(columns, panels)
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
    """The mean of the runs at each x, with their spread or its interval."""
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
        **policy_line(policy) | ({} if joined else {"linestyle": ""}),
    )
    axes.set_yscale(scale)


def draw_band(axes: Axes, x: Any, samples: Floats, policy: str, bands: str = "sd") -> None:
    """The same for curves, whose many points seaborn would group slowly. A row is one x."""
    mean = samples.mean(axis=1)
    count = samples.shape[1]
    spread = samples.std(axis=1, ddof=1) if count > 1 else 0.0
    if bands == "interval":
        spread *= interval_factor(count)
    step = max(1, len(mean) // 5)
    every = 1 if len(mean) < 20 else (step, step)
    axes.plot(x, mean, label=label(policy), markevery=every, **policy_line(policy))
    axes.fill_between(x, mean - spread, mean + spread, **band(policy))


def label_axes(axes: Axes, x_label: str, y_label: str, from_zero: bool = True) -> None:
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
    """Without values, it is the line at 100%."""
    if chosen_style().random_play and x is None:
        axes.axhline(1, **RANDOM_PLAY)
    elif chosen_style().random_play:
        axes.plot(x, y, label="Random play", **RANDOM_PLAY)


def small_text() -> float:
    return 7.5 * mpl.rcParams["font.size"] / _FONT_SIZE


def annotate(axes: Axes, lines: list[str]) -> None:
    """On a log axis, `finish` moves the curves out of its way."""
    text = "\n".join(lines)
    axes.text(0.03, 0.97, text, transform=axes.transAxes, va="top", fontsize=small_text())


def _notes_on_constants(runs: pd.DataFrame) -> dict[str, str]:
    """Return, by label, what the legend adds about a policy's constants."""
    runs = runs.reset_index(drop=True)
    runs, notes = runs.assign(source=differing_sources(runs)), {}
    for (policy,), own in groups(runs, "policy"):
        sources, note = own["source"].dropna().unique(), ""
        if len(sources):
            note += f", {' or '.join(sources)} constants"
        marked = own.dropna(subset="tuning")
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
    marks = {} if runs is None else _notes_on_constants(runs)
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        for text, handle in zip(labels, handles, strict=True):
            entries.setdefault(text + marks.get(text, ""), handle)
    chosen, added = chosen_style(), list[Any]()
    columns = len(entries) if len(entries) <= (6 if figure.get_figwidth() > 6.5 else 5) else 4
    fitting.show_maths(figure)
    if entries:
        added.append(fitting.add_legend(figure, entries, columns))
    lines = [title, subtitle] if chosen.heading else []
    if reduced:
        lines[:1] = [" ".join(["REDUCED SCALE.", *lines[:1]])]
    if changed:
        lines.append(f"CHANGED from the shipped setting: {'; '.join(changed)}.")
    if lines:
        size = mpl.rcParams["font.size"] if chosen.heading else small_text()
        added.append(figure.suptitle("\n".join(lines), fontsize=size))
        fitting.wrap_to(added[-1], figure.bbox.width)
    if chosen.width:
        room = sum(each.get_window_extent().height for each in added) / figure.dpi
        figure.set_figheight(figure.get_figheight() + room)
    has_own_ticks = any(isinstance(a.xaxis.get_major_locator(), FixedLocator) for a in figure.axes)
    if chosen.width or chosen.font_size or chosen.sheet or (has_own_ticks and runs is not None):
        fitting.fit_panels(figure)
    fitting.fit_log_axes(figure)


def save(figure: Figure, *paths: str | Path) -> None:
    # Laid out once, here. While a figure has a layout engine, saving draws it twice.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    for path in paths:
        suffix = Path(path).suffix[1:].lower()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
        with atomic(path) as temporary:
            figure.savefig(temporary, format=suffix, metadata=undated)
