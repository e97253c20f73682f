"""Copies the findings, verdicts and first figures of a full run into the README: `make readme`."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

from netbandit.replication.report.findings import findings, read_tables

PICTURES = {
    "original/fig1_main": "fig1_original",
    "stated/fig1_main": "fig1_stated",
    "scaling": "scaling",
}


def verdict_cell(row: pd.Series) -> str:
    """With the margin that would change the verdict, where ours has a say."""
    if row["verdict"] == "holds" and row["holds_above_margin"] > 0:
        return f"holds (margin > {row['holds_above_margin']:.1%})"
    if row["verdict"] != "holds" and pd.notna(row["holds_above_margin"]):
        return f"{row['verdict']} (holds if > {row['holds_above_margin']:.1%})"
    return "" if row["verdict"] == "not run" else row["verdict"]


def verdict_table(claims: pd.DataFrame) -> str:
    settings = list(claims["setting"].unique())
    lines = [["", "Claim", *(f"`{name}`" for name in settings)], ["---"] * (2 + len(settings))]
    for _, rows in claims.groupby("claim"):
        first, cells = rows.iloc[0], rows.apply(verdict_cell, axis=1)
        lines.append([str(first["claim"]), f"{first['source']}: {first['statement']}", *cells])
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def survival(tuned: pd.DataFrame) -> str:
    def numbered(rows: pd.DataFrame) -> str:
        marks = rows["note"].notna().map({True: "†", False: ""})
        return ", ".join(rows["claim"].astype(str) + marks) or "none"

    lines = [
        f"- {words}: {numbered(tuned[tuned['verdict'] == verdict])}\n"
        for verdict, words in [("holds", "Survive"), ("fails", "Do not"), ("unclear", "Unclear")]
    ]
    return "".join(lines) + "".join(f"\n† {note}\n" for note in tuned["note"].dropna().unique())


def refresh(root: Path) -> None:
    tables = read_tables([*root.glob("results/*.csv"), *root.glob("results/studies/*.csv")])
    claims = tables["claims"]
    if set(claims["scale"]) != {"full"}:
        sys.exit("results/claims.csv: is from a reduced run; run `make paper` first")
    sentences = [
        f"- **{name}{'.' * (name[-1] != '?')}** {text}\n" for name, text in findings(tables)
    ]
    parts = {
        "findings": "".join(sentences),
        "verdicts": verdict_table(claims[claims["setting"] != "tuned"]),
        "tuned": survival(claims[claims["setting"] == "tuned"]),
    }
    readme = root / "README.md"
    between = re.compile(r"(<!-- (\w+) -->\n).*?(?=<!-- /\2 -->)", re.DOTALL)
    text = between.sub(lambda m: m[1] + parts[m[2]], readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")
    for source, copy in PICTURES.items():
        shutil.copyfile(root / "paper_figs" / f"{source}.png", root / "docs" / f"{copy}.png")


if __name__ == "__main__":
    refresh(Path())
