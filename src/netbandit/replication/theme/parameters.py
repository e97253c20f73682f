"""Set Matplotlib's parameters from our theme and the config's `style`."""

from typing import Any

import matplotlib as mpl
import matplotlib.style

from netbandit.replication.looks import Style
from netbandit.replication.theme.sheets import read_sheet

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


def apply_style(style: Style) -> None:
    """Apply our theme, then the user's style sheet, and last their font size."""
    sheet = read_sheet(style.sheet) if style.sheet else {}
    font_size = style.font_size or sheet.get("font.size")
    mpl.rcdefaults()  # not a user's matplotlibrc, so that the bytes are the same everywhere
    sizes = dict.fromkeys(_SMALLER_TEXT, "medium" if font_size else 8.8)
    pads = dict.fromkeys(["xtick.major.pad", "ytick.major.pad"], 3 if style.width else 7)
    mpl.style.use(["seaborn-v0_8-whitegrid", _THEME, sizes, pads, sheet, _FIXED])
    # Matplotlib 3.11 reads both when it writes a PDF, and fails if they differ.
    mpl.rcParams["ps.fonttype"] = mpl.rcParams["pdf.fonttype"]
    if style.font_size:
        texts = ["font.size", "axes.titlesize", "axes.labelsize", *_SMALLER_TEXT]
        mpl.style.use(dict.fromkeys(texts, style.font_size))


def text_scale() -> float:
    """Return the current font size as a multiple of our own."""
    return mpl.rcParams["font.size"] / _FONT_SIZE


def small_text() -> float:
    """Return the font size of the notes inside a panel."""
    return 7.5 * text_scale()
