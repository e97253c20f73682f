"""The look that all figures share."""

import textwrap
import zlib
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from netbandit.arrays import Floats
from netbandit.basics.files import atomic
from netbandit.replication.labels import policy_label

_COLOURS = {
    "linucb": "tab:blue",
    "netc": "tab:orange",
    "nse": "tab:green",
    "nse-fs": "tab:red",
    "uniform": "tab:gray",
    "thompson": "tab:cyan",
    "thompson-fs": "tab:purple",
    "thompson-plain": "tab:pink",
    "etc-ridge": "tab:brown",
}
_SPARE_COLOURS = ["tab:olive", "navy", "teal"]
# Markers keep the lines apart in greyscale and for colour-blind readers.
_MARKERS = {
    "linucb": "o",
    "netc": "s",
    "nse": "^",
    "nse-fs": "D",
    "thompson": "v",
    "thompson-plain": "X",
    "etc-ridge": "<",
}
RANDOM_PLAY: dict[str, Any] = {
    "color": "0.15",
    "linestyle": (0, (4, 3)),
    "linewidth": 1.1,
    "zorder": 5,
}
_THEME: dict[Any, Any] = {
    "font.size": 9.6,
    "axes.titlesize": 9.6,
    "axes.titley": 1.0,  # or each drawing would measure every tick label to place the title
    "xtick.labelsize": 8.8,
    "ytick.labelsize": 8.8,
    "legend.fontsize": 8.8,
    "font.sans-serif": ["DejaVu Sans"],  # the one font that every machine has
    "grid.color": "0.92",
    "axes.linewidth": 0.8,
    "xtick.major.pad": 7,
    "ytick.major.pad": 7,
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
    "lines.markersize": 4.8,
    "pdf.fonttype": 42,  # embedded TrueType suits publishers
    "text.parse_math": False,  # a user's title stays plain text
}
_BAND = {"alpha": 0.15, "linewidth": 0}
_CHARACTERS_PER_INCH = 13.0
_DOTS_PER_INCH = 200
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def colour(policy: str) -> str:
    spare = _SPARE_COLOURS[zlib.crc32(policy.encode()) % len(_SPARE_COLOURS)]
    return _COLOURS.get(policy, spare)


def marker(policy: str) -> str:
    return _MARKERS.get(policy, "P")


def policy_line(policy: str) -> dict[str, Any]:
    edge = {"markeredgecolor": "white", "markeredgewidth": 0.5}
    return {"color": colour(policy), "marker": marker(policy), "linewidth": 1.5} | edge


def band(policy: str) -> dict[str, Any]:
    return {"color": colour(policy)} | _BAND


def setting_line(index: int) -> dict[str, Any]:
    """Settings are told apart by marker and shade, since colours belong to policies."""
    shade, shape = [("0.6", "o"), ("0.4", "s"), ("darkgoldenrod", "^")][index % 3]
    return {"color": shade, "marker": shape, "markerfacecolor": "none", "linewidth": 1.1}


def new_figure(panels: int, columns: int = 3, **shared: Any) -> tuple[Figure, list[Axes]]:
    mpl.rcdefaults()  # not a user's matplotlibrc, so that the bytes are the same everywhere
    mpl.style.use(["seaborn-v0_8-whitegrid", _THEME])
    columns = min(columns, panels)
    rows = -(-panels // columns)
    size = (6.4, 4.5) if panels == 1 else (max(7.0, 3.3 * columns), 2.6 * rows + 1.1)
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in axes[panels:]:
        unused.remove()
    return figure, axes[:panels]


def draw_sweep(axes: Axes, x: Any, y: Any, policy: str) -> None:
    """The mean of the runs at each x, in a band of one standard deviation."""
    import seaborn as sns  # takes longer than drawing, so only figures with a sweep wait for it

    sns.lineplot(
        x=np.asarray(x), y=np.asarray(y), errorbar="sd", err_kws=_BAND, ax=axes,
        label=policy_label(policy), legend=False, **policy_line(policy),
    )  # fmt: skip


def draw_band(axes: Axes, x: Any, samples: Floats, policy: str) -> None:
    """The same for curves, whose many points seaborn would group slowly. A row is one x."""
    mean = samples.mean(axis=1)
    spread = samples.std(axis=1, ddof=1) if samples.shape[1] > 1 else 0.0
    step = max(1, len(mean) // 5)
    every = 1 if len(mean) < 20 else (step, step)
    axes.plot(x, mean, label=policy_label(policy), markevery=every, **policy_line(policy))
    axes.fill_between(x, mean - spread, mean + spread, **band(policy))


def label_axes(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_major_formatter(THOUSANDS)
    axes.yaxis.set_major_formatter(THOUSANDS)
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)


def log_axes(axes: Axes, ticks: Any, x_label: str, y_label: str, y_steps: tuple[int, ...]) -> None:
    axes.set(xscale="log", yscale="log")
    axes.set_xticks(ticks)
    axes.yaxis.set_major_locator(LogLocator(subs=y_steps))
    axes.minorticks_off()
    label_axes(axes, x_label, y_label)


def annotate(axes: Axes, lines: list[str], corner: str = "upper") -> None:
    height, anchor = (0.97, "top") if corner == "upper" else (0.03, "bottom")
    axes.text(0.03, height, "\n".join(lines), transform=axes.transAxes, va=anchor, fontsize=7.5)


def finish(figure: Figure, title: str, subtitle: str, reduced: bool) -> None:
    """Add the heading, one legend for all panels, and the mark of a reduced scale."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        for label, handle in zip(labels, handles, strict=True):
            entries.setdefault(label, handle)
    columns = len(entries) if len(entries) <= (6 if figure.get_figwidth() > 6.5 else 5) else 4
    if entries:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns,
            frameon=False, columnspacing=1.2,
        )  # fmt: skip
    prefix = "REDUCED SCALE. " if reduced else ""
    # Matplotlib's own wrapping parses dollar signs as mathematics, whatever it is told.
    width = int(_CHARACTERS_PER_INCH * figure.get_figwidth())
    lines = [textwrap.fill(line, width) for line in f"{prefix}{title}\n{subtitle}".split("\n")]
    figure.suptitle("\n".join(lines), fontsize=9.5)
    if reduced:
        figure.text(
            0.5, 0.5, "REDUCED SCALE", fontsize=38, color="0.4", alpha=0.15,
            rotation=20, ha="center", va="center",
        )  # fmt: skip


def save(figure: Figure, *paths: str | Path) -> None:
    # Laid out once, here. While a figure has a layout engine, saving draws it twice.
    figure.set_dpi(_DOTS_PER_INCH)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    for path in paths:
        suffix = Path(path).suffix[1:].lower()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
        with atomic(path) as temporary:
            figure.savefig(temporary, format=suffix, dpi=_DOTS_PER_INCH, metadata=undated)
