"""Copies Figure 1 and the verdicts of a full run into the README: `make readme`."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

TABLE = re.compile(r"(?<=<!-- verdicts -->\n).*?(?=<!-- /verdicts -->)", re.DOTALL)


def verdict_table(claims: pd.DataFrame) -> str:
    settings = list(claims["setting"].unique())
    lines = [["", "Claim", *(f"`{name}`" for name in settings)], ["---"] * (2 + len(settings))]
    for _, rows in claims.groupby("claim"):
        first, verdicts = rows.iloc[0], rows.set_index("setting")["verdict"]
        claim = f"{first['source']}: {first['statement']}"
        lines.append([str(first["claim"]), claim, *verdicts[settings]])
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def refresh(root: Path) -> None:
    claims = pd.read_csv(root / "results/claims.csv")
    if set(claims["scale"]) != {"full"}:
        sys.exit("results/claims.csv: is from a reduced run; run `make paper` first")
    readme = root / "README.md"
    text = TABLE.sub(lambda _: verdict_table(claims), readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")
    for setting in ("original", "stated"):
        picture = root / "paper_figs" / setting / "fig1_main.png"
        shutil.copyfile(picture, root / "docs" / f"fig1_{setting}.png")


if __name__ == "__main__":
    refresh(Path())
