"""Refuse, before any job, a style that Matplotlib would not follow."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from fontTools.ttLib import TTFont
from matplotlib.colors import is_color_like
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.mathtext import MathTextParser

from netbandit.errors import InputError
from netbandit.replication.looks import Style, has_maths
from netbandit.replication.theme.parameters import apply_style


def require_drawable(style: Style) -> None:
    """Refuse a colour, a style sheet or a label's mathematics that cannot be drawn."""
    for policy, colour in style.colours.items():
        if not is_color_like(colour):
            advice = "write a name, or '#1f77b4' in quotes"
            raise InputError(f"style.colours.{policy}: {colour!r} is no colour; {advice}")
    with mpl.rc_context():
        apply_style(style)
        _require_font(str(style.sheet))
        for key, label in style.labels.items():
            try:
                MathTextParser("path").parse(label if has_maths(label) else "")
            except ValueError as error:
                cause = str(error).strip().splitlines()[-1].partition(": ")[2]
                raise InputError(
                    f"style.labels.{key}: its mathematics cannot be drawn: {cause}. "
                    r"Write \$ for a dollar sign"
                ) from None


def _require_font(sheet: str) -> None:
    """Refuse the current font settings if a PDF could not have them. `sheet` names their file."""
    if mpl.rcParams["text.usetex"]:
        raise InputError(f"{sheet}: remove text.usetex; a label may hold $...$ without it")
    settings: Any = mpl.rcParams
    for family in settings["font.family"]:  # later ones supply the letters that the first lacks
        try:
            file = findfont(FontProperties(family=[family]), fallback_to_default=False)
        except ValueError:
            names = ", ".join(settings.get(f"font.{family}", [family]))
            raise InputError(f"{sheet}: Matplotlib finds no font {names} on this machine") from None
        if settings["pdf.fonttype"] == 42 and not _is_truetype(file):
            raise InputError(
                f"{sheet}: {Path(file).name} is no TrueType font, which a PDF of font type 42 "
                "needs; choose another, or add pdf.fonttype: 3"
            )


def _is_truetype(file: str) -> bool:
    """Tell whether the font has TrueType outlines. In a collection, Matplotlib names the face."""
    with TTFont(str(file), fontNumber=getattr(file, "face_index", 0), lazy=True) as font:
        return "glyf" in font
