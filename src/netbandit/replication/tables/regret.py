"""The table that goes with an experiment's figure: final regret, and its share of random play's."""

import math

import pandas as pd

from netbandit.basics.files import write_text
from netbandit.replication.config.looks import introduce, label, symbol
from netbandit.replication.results import read_results
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import by_unit
from netbandit.replication.tables.latex import escaped, tabular


def write_regret_table(runs: str, setting: str, per_person: bool, output: Output) -> None:
    results = read_results(runs)
    own, varied = results.where(setting=setting), results.about["varied"]
    introduce(own["policy"])
    per_person |= bool(own["network"].notna().any())  # villages differ in size
    rows = []
    for value, point in own.groupby("value", dropna=False):
        for index, (policy, played) in enumerate(point.groupby("policy", sort=False)):
            place = [f"{value:,.10g}" if index == 0 else ""] if varied else []
            rows.append([*place, escaped(label(policy)), *_cells(played, per_person)])
    header = ["Policy", "Regret per person" if per_person else "Regret", r"\% of random"]
    header = [escaped(symbol(varied)), *header] if varied else header
    marks = [r"\textbf{Reduced scale.}"] if results.reduced else []
    if changed := results.changed(setting):
        marks.append(rf"\textbf{{Changed:}} {escaped('; '.join(changed))}.")
    alignment = "rlrr" if varied else "lrr"
    over = "villages" if own["network"].nunique() > 1 else "runs"
    comment = f"% Setting {setting}. Mean final regret, and its standard error over {over}.\n"
    write_text(output, comment + tabular(alignment, header, rows, " ".join(marks), "18em"))


def _cells(runs: pd.DataFrame, per_person: bool) -> list[str]:
    regret, random_play = (
        by_unit(runs, runs[name])
        if runs["network"].nunique() > 1
        else runs[name] / (runs["size"] if per_person else 1)
        for name in ("regret", "uniform_regret")
    )
    mean, error = regret.mean(), regret.sem()
    scale = error if error > 0 else abs(mean) or 1
    decimals = min(6, max(0, 1 - math.floor(math.log10(scale))))
    text = f"{mean:,.{decimals}f}" + (rf" $\pm$ {error:,.{decimals}f}" if len(regret) > 1 else "")
    return [text, f"{100 * mean / random_play.mean():.1f}" if random_play.mean() else "--"]


if __name__ == "__main__":
    run_step(write_regret_table)
