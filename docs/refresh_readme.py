"""Copies the answer, verdicts and pictures of a full run into the docs: `make readme`."""

import re
import shutil
import sys
import textwrap
from pathlib import Path

import pandas as pd

from netbandit.replication.claims.catalogue import RATES
from netbandit.replication.claims.notes import MARKS
from netbandit.replication.looks import setting_label
from netbandit.replication.report import findings

PAGES = ("README.md", "docs/findings.md")
WRAPPER = textwrap.TextWrapper(120, subsequent_indent="  ", break_on_hyphens=False)
PICTURES = {
    "original/fig1_main": "fig1_original",
    "stated/fig1_main": "fig1_stated",
    "scaling": "scaling",
    "rates": "rates",
}


def verdict_cell(row: pd.Series) -> str:
    """With its marks, and the margin that would change it, where ours has a say."""
    text = "" if row["verdict"] == "not run" else row["verdict"]
    if row["verdict"] == "holds" and row["holds_above_margin"] > 0:
        text += f" (margin > {row['holds_above_margin']:.1%})"
    elif row["verdict"] != "holds" and pd.notna(row["holds_above_margin"]):
        text += f" (holds if > {row['holds_above_margin']:.1%})"
    marks = {sign: row[name] for name, (sign, _) in MARKS.items()}
    marks["(in part exploratory)"] = row["exploratory"]
    return " ".join([text, *(mark for mark, flag in marks.items() if flag is True)])


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])


def verdict_table(claims: pd.DataFrame) -> str:
    settings = list(claims.loc[claims["claim"] != RATES, "setting"].unique())
    lines = []
    for number, rows in claims.groupby("claim"):
        first, cells = rows.iloc[0], list(rows.apply(verdict_cell, axis=1))
        statement = f"{first['source']}: {first['statement']}"
        if number == RATES:
            statement += f". In a study of its own: **{cells[0]}**"
            cells = [""] * len(settings)
        lines.append([str(number), statement, *cells])
    return markdown(["", "Claim", *map(setting_label, settings)], lines)


def tuned_table(claims: pd.DataFrame) -> str:
    cells = claims.assign(holds_above_margin=float("nan")).apply(verdict_cell, axis=1)
    groups = claims["claim"].astype(str).groupby(cells.replace("", "not run")).agg(", ".join)
    return markdown(["With equal tuning", "Claims"], list(map(list, groups.items())))


def refresh(root: Path) -> None:
    files = [*root.glob("results/*.csv"), *root.glob("results/studies/*.csv")]
    if not findings.is_conclusive(tables := findings.read_tables(files)):
        sys.exit("results/claims.csv: is from a reduced or changed run; run `make paper` first")
    claims, shares = tables["claims"], findings.share_table(tables)
    reasons = (f"- **{heading}** {text}" for heading, text in findings.findings(tables))
    parts = {
        "answer": f"**Our answer: {findings.answer(tables)}**\n",
        "shares": markdown(shares.header, shares.rows),
        "findings": "".join(f"{WRAPPER.fill(each)}\n" for each in reasons),
        "verdicts": verdict_table(claims[claims["setting"] != "tuned"]),
        "tuned": tuned_table(claims[claims["setting"] == "tuned"]),
    }
    between = re.compile(r"(<!-- (\w+) -->\n).*?(?=<!-- /\2 -->)", re.DOTALL)
    for page in (root / name for name in PAGES):
        text = between.sub(lambda m: m[1] + parts[m[2]], page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
    for source, copy in PICTURES.items():
        shutil.copyfile(root / "paper_figs" / f"{source}.png", root / "docs" / f"{copy}.png")
    if (league := root / "paper_figs/league.png").exists():
        shutil.copy(league, root / "docs")


if __name__ == "__main__":
    refresh(Path())
