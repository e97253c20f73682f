"""Tables for LaTeX, in the style of booktabs."""

import re
import unicodedata

_SPECIAL = {letter: f"\\{letter}" for letter in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "`": "{`}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "−": "$-$",
    "√": r"$\surd$",
    "²": "$^2$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK_CAPITALS = {"gamma", "delta", "theta", "lambda", "xi", "pi", "sigma", "phi", "psi", "omega"}
_GREEK = _GREEK_CAPITALS | {
    "alpha",
    "beta",
    "epsilon",
    "zeta",
    "eta",
    "iota",
    "kappa",
    "mu",
    "nu",
    "rho",
    "tau",
    "chi",
}


def tabular(
    alignment: str,
    header: list[str],
    rows: list[list[str]],
    note: str = "",
    note_width: str = r"0.9\linewidth",
) -> str:
    """Cells are LaTeX: users' text must have been `escaped`."""
    lines = [" & ".join(cells) + r" \\" for cells in [header, *rows]]
    body = [r"\toprule", lines[0], r"\midrule", *lines[1:], r"\bottomrule"]
    if note:
        cell = rf"{{p{{{note_width}}}}}{{\footnotesize {note}}}"
        body.append(rf"\multicolumn{{{len(header)}}}{cell}")
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}", ""])


def escaped(text: str) -> str:
    """A user's text as a cell that compiles with any engine, and with no package."""
    letters = unicodedata.normalize("NFC", " ".join(text.split()))
    cell = "-{}-".join("".join(map(_letter, part)) for part in letters.split("--"))
    return "{" + cell + "}"  # or a leading [ or * would join the line break before it


def _letter(letter: str) -> str:
    if letter in _SPECIAL:
        return _SPECIAL[letter]
    if letter.isascii():
        return letter if letter.isprintable() else ""
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if greek:
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and name in _GREEK:
            return f"$\\{name}$"
        if name in _GREEK_CAPITALS:
            return f"$\\{name.capitalize()}$"
    return f"[U+{ord(letter):04X}]"
