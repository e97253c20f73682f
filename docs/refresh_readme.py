"""Copies the answer, verdicts and pictures of a full run into the docs: `make readme`."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

from netbandit.replication.claims.catalogue import RATES
from netbandit.replication.report.findings import findings, prediction, read_tables

PAGES = ("README.md", "docs/claims.md")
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
    marks = {"†": row["idle_baseline"], "§": row["idle_nse_fs"], "‡": row["constants_carried"]}
    marks["(in part exploratory)"] = row["exploratory"]
    return " ".join([text, *(mark for mark, flag in marks.items() if flag is True)])


def verdict_table(claims: pd.DataFrame) -> str:
    settings = list(claims.loc[claims["claim"] != RATES, "setting"].unique())
    lines = [["", "Claim", *(f"`{name}`" for name in settings)], ["---"] * (2 + len(settings))]
    for number, rows in claims.groupby("claim"):
        first, cells = rows.iloc[0], list(rows.apply(verdict_cell, axis=1))
        statement = f"{first['source']}: {first['statement']}"
        if number == RATES:
            statement += f". Under `{first['setting']}`: **{cells[0]}**"
            cells = [""] * len(settings)
        lines.append([str(number), statement, *cells])
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def tuned_table(claims: pd.DataFrame) -> str:
    cells = claims.assign(holds_above_margin=float("nan")).apply(verdict_cell, axis=1)
    groups = claims["claim"].astype(str).groupby(cells.replace("", "not run")).agg(", ".join)
    return "| Under `tuned` | Claims |\n|---|---|\n" + "".join(
        f"| {verdict} | {numbers} |\n" for verdict, numbers in groups.items()
    )


def refresh(root: Path) -> None:
    tables = read_tables([*root.glob("results/*.csv"), *root.glob("results/studies/*.csv")])
    if set(tables["claims"]["scale"]) != {"full"} or "changed" in tables["claims"]:
        sys.exit("results/claims.csv: is from a reduced or changed run; run `make paper` first")
    claims = tables["claims"]
    parts = {
        "findings": "".join(f"- **{heading}** {text}\n" for heading, text in findings(tables)),
        "prediction": f"{prediction(tables)}\n",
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
