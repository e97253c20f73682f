"""Worst-case regret against T, d and s, on log axes, with the exponents of Table 1."""

import pandas as pd

from netbandit.replication.figures import style
from netbandit.replication.labels import policy_label, quantity_label, short_label
from netbandit.replication.results import select
from netbandit.replication.steps.running import Output, run_step


def draw_rates(points: list[str], exponents: str, reduced: bool, png: Output, pdf: Output) -> None:
    measured, fitted = pd.concat(map(pd.read_csv, points)), pd.read_csv(exponents)
    sweeps = measured.groupby("variable", sort=False)
    figure, panels = style.new_figure(len(sweeps), sharey=True)
    figure.set_figheight(5.4)
    for axes, (variable, sweep) in zip(panels, sweeps, strict=True):
        notes = ["Exponent (Table 1's)"]
        for policy, own in sweep.groupby("policy", sort=False):
            (fit,) = select(fitted, policy=policy, variable=variable).itertuples()
            name, line = short_label(policy), style.policy_line(policy)
            if policy == "uniform":
                name, line = "Random play", style.RANDOM_PLAY
            label = name if policy == "uniform" else policy_label(policy)
            axes.plot(own[variable], own["mean_regret"], label=label, **line)
            table_1 = "" if pd.isna(fit.table_1) else f" ({fit.table_1:.2f})"
            notes.append(f"{name}: {fit.exponent:z.2f}{table_1}")
        values = sorted(set(sweep[variable]))
        decades = [10**k for k in range(3, 10) if values[0] <= 10**k <= values[-1]]
        ticks = decades[::2] if variable == "horizon" and len(decades) > 2 else values
        style.log_axes(axes, ticks, quantity_label(variable), "Worst mean regret", (1,))
        axes.set_ylim(measured["mean_regret"].min() / 2, 25 * measured["mean_regret"].max())
        style.annotate(axes, notes)
    subtitle = (
        f"The theorems' own constants. Means of {measured['runs'].min()} runs at the worst size of "
        "effects. Compare slopes, not heights: the policies have different horizons. For the "
        "baseline, Table 1 gives a lower bound."
    )
    style.finish(figure, "How worst-case regret grows", subtitle, reduced)
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_rates)
