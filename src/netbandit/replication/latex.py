"""Tables for LaTeX, in the style of booktabs."""


def tabular(alignment: str, header: list[str], rows: list[list[str]], note: str = "") -> str:
    """Cells are LaTeX written by this package, never users' text."""
    lines = [" & ".join(cells) + r" \\" for cells in [header, *rows]]
    body = [r"\toprule", lines[0], r"\midrule", *lines[1:], r"\bottomrule"]
    if note:
        body.append(rf"\multicolumn{{{len(header)}}}{{p{{0.9\linewidth}}}}{{\footnotesize {note}}}")
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}", ""])
