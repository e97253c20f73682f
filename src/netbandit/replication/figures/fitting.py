"""Wrap and thin a figure's text until it fits, whatever the width and the font size."""

import math
import textwrap
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from netbandit.replication.looks import chosen_style

_ROOM = 0.97  # of a width, which text may fill
_GAP = 0.4  # between two tick labels, in font sizes


def filled(line: str, width: int) -> str:
    """Wrap a line to that many letters, unless it has mathematics, which a break would undo."""
    return line if _holds_dollars(line) else textwrap.fill(line, width)


def show_maths(artist: Artist) -> None:
    """Turn mathematics on in each text that holds one of the user's labels, and off elsewhere."""
    for text in artist.findobj(Text):
        text.set_parse_math(_holds_dollars(text.get_text()))


def _holds_dollars(text: str) -> bool:
    return any(label in text for label in chosen_style().labels.values() if "$" in label)


def fit_log_axes(figure: Figure) -> None:
    """Stretch each log y axis to round ticks around its data, with room above for its note."""
    limits = {axes: axes.get_ylim() for axes in figure.axes if axes.get_yscale() == "log"}
    if limits:
        figure.draw_without_rendering()
    for axes, (low, high) in limits.items():
        ticks = enclosing_log_ticks(low, high)
        note_share = sum(text.get_window_extent().height for text in axes.texts) / axes.bbox.height
        above_note = ticks[0] * (high / ticks[0]) ** (1 / max(0.3, 1 - note_share))
        axes.set_yticks(ticks)
        axes.set_ylim(ticks[0], max(ticks[-1], above_note))


def enclosing_log_ticks(low: float, high: float) -> list[float]:
    """Return a few round numbers, of which the first and the last just enclose the range."""
    ratio = high / low
    if ratio < 2:
        return list(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high))
    mantissas = (1, 2, 5) if ratio < 100 else (1, 3) if ratio < 3000 else (1,)
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    candidates = [float(f"{mantissa}e{power}") for power in powers for mantissa in mantissas]
    first = max(tick for tick in candidates if tick <= low)
    last = min(tick for tick in candidates if tick >= high)
    return [tick for tick in candidates if first <= tick <= last]


def wrap(text: Text, fits: Callable[[], bool]) -> None:
    """Wrap a text ever narrower until it `fits`.

    Matplotlib's own wrapping parses dollar signs as mathematics, whatever it is told.
    """
    lines = text.get_text().split("\n")
    width = max(map(len, lines))
    while width > 8 and not fits():
        width -= max(1, width // 20)
        text.set_text("\n".join(filled(line, width) for line in lines))


def wrap_to(text: Text, pixels: float) -> None:
    wrap(text, lambda: text.get_window_extent().width <= _ROOM * pixels)


def add_legend(figure: Figure, entries: dict[str, Any], most_columns: int) -> Legend:
    """Add a legend below the panels, with as many columns as fit."""
    room = _ROOM * figure.bbox.width
    for columns in range(most_columns, 0, -1):
        legend = figure.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            columnspacing=1.2,
        )
        for text in legend.get_texts():  # not every font can hold what `style.label` adds
            text.set_text(text.get_text().lstrip("\N{ZERO WIDTH SPACE}"))
        show_maths(legend)
        if columns == 1 or legend.get_window_extent().width <= room:
            break
        legend.remove()
    if columns == 1:
        for text in legend.get_texts():
            wrap_to(text, room - 4 * _font_pixels(text))
    return legend


def fit_panels(figure: Figure) -> None:
    """Wrap each panel's texts and thin its ticks. That changes its size, so it is repeated."""
    for _ in range(3):
        figure.draw_without_rendering()
        for axes in figure.axes:
            box = axes.get_window_extent()
            for text in (axes.title, axes.xaxis.label):
                wrap_to(text, box.width + 2 * _font_pixels(text))
            for text in axes.texts:
                wrap_to(text, 0.95 * box.width)
            side = axes.yaxis.label
            wrap(side, lambda: side.get_window_extent().height <= 1.1 * box.height)  # noqa: B023
            _thin_ticks(axes)


def _font_pixels(text: Text) -> float:
    figure: Any = text.figure
    return float(text.get_fontproperties().get_size_in_points() * figure.dpi / 72)


def _crowded(axes: Axes) -> bool:
    """Tell whether two tick labels of the x axis nearly touch."""
    low, high = sorted(axes.get_xlim())
    shown = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
    return any(
        right.get_window_extent().x0 - left.get_window_extent().x1 < _GAP * _font_pixels(left)
        for left, right in pairwise(shown)
    )


def _thin_ticks(axes: Axes) -> None:
    """Drop ticks from a crowded x axis, or turn them upright if they are names."""
    if isinstance(locator := axes.xaxis.get_major_locator(), MaxNLocator):
        for bins in (4, 3, 2, 1):
            if _crowded(axes):
                locator.set_params(nbins=bins)
    elif axes.get_xscale() == "log":
        low, high = axes.get_xlim()
        while (
            _crowded(axes) and len(ticks := [x for x in axes.get_xticks() if low <= x <= high]) > 2
        ):
            axes.set_xticks(ticks[::2])
    elif _crowded(axes):  # names, of which none may go
        axes.tick_params(axis="x", labelrotation=90)
