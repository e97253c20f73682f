"""Write tables for LaTeX, in the style of booktabs."""

import re
import unicodedata

from pylatexenc.latexencode import unicode_to_latex

from netbandit.replication.looks import DOLLAR, has_maths

# pylatexenc knows more, but those need packages.
_KNOWN = re.compile(r"[ -~¡-ňŊ-ſΑ-ω‒-‴‹›€™←-↕−√∞≈≠≤≥]")  # noqa: RUF001
_NEEDS_T1 = re.compile(r"\\(k\b|guil|quote\w+base|DH|dh|DJ|dj|TH|th\b|NG|ng\b)")
_LOOKS_DIFFERENT = {"|": "$|$", "`": "{`}"}


def tabular(
    alignment: str,
    header: list[str],
    rows: list[list[str]],
    note: str = "",
    note_width: str = r"0.9\linewidth",
) -> str:
    """Return a tabular environment. Its cells are LaTeX, so users' text must be `escaped`."""
    lines = [" & ".join(cells) + r" \\" for cells in [header, *rows]]
    body = [r"\toprule", lines[0], r"\midrule", *lines[1:], r"\bottomrule"]
    if note:
        cell = rf"{{p{{{note_width}}}}}{{\footnotesize {note}}}"
        body.append(rf"\multicolumn{{{len(header)}}}{cell}")
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}", ""])


def escaped(text: str) -> str:
    """Return a user's text as a cell that compiles with any engine, and with no package."""
    letters = unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))
    cell = "-{}-".join("".join(map(_letter, part)) for part in letters.split("--"))
    return "{" + cell + "}"  # or a leading [ or * would join the line break before it


def typeset(label: str) -> str:
    """Escape a label, but keep what stands between dollar signs as mathematics."""
    parts = DOLLAR.split(label) if has_maths(label) else [label]
    return "".join(
        _mathematics(part) if index % 2 else escaped(part.replace(r"\$", "$"))
        for index, part in enumerate(parts)
    )


def _mathematics(formula: str) -> str:
    """Put a formula between dollar signs, and escape the signs that would end its table cell."""
    one_line = " ".join(formula.split()) or " "
    return "$" + re.sub(r"(?<!\\)([%#&])", r"\\\1", one_line) + "$"


def _letter(letter: str) -> str:
    """Return LaTeX for one character, or its Unicode number if that would need a package."""
    code = unicode_to_latex(letter, replacement_latex_protection="none", unknown_char_warning=False)
    if not (_KNOWN.fullmatch(letter) and code.isascii()):
        return f"[U+{ord(letter):04X}]"
    if _NEEDS_T1.match(code):
        return rf"{{\fontencoding{{T1}}\selectfont{code}}}"
    needs_end = code.startswith("\\") and code[-1].isalpha()
    return _LOOKS_DIFFERENT.get(letter, code + "{}" * needs_end)
