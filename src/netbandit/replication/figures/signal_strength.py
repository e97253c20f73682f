"""Figure 4's final regrets on one scale, which its separate panels do not let one compare."""

from matplotlib.ticker import PercentFormatter

from netbandit.replication.config.looks import quantity_label
from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import describe_point, describe_runs, draw_final
from netbandit.replication.results import read_results
from netbandit.replication.steps.running import Output, run_step


def draw_signal_strength(runs: list[str], png: Output, pdf: Output) -> None:
    results = read_results(*runs)
    settings, x_label = list(results.runs["setting"].unique()), quantity_label("signal")
    figure, panels = style.new_figure(2 * len(settings), columns=len(settings), sharey="row")
    for setting, above, below in zip(settings, panels, panels[len(settings) :], strict=False):
        own = results.where(setting=setting).fillna({"value": results.runs["signal"]})
        draw_final(above, own, x_label)
        above.set(title=setting, ylim=(0, 1.05 * results.runs["uniform_regret"].max()))
        random_play = own.groupby("value")["uniform_regret"].transform("mean")
        for policy, shares in (own["regret"] / random_play).groupby(own["policy"], sort=False):
            style.draw_sweep(below, own.loc[shares.index, "value"], shares, policy)
        style.draw_random_play(below)
        style.label_axes(below, x_label, "As a share of random play's")
        below.set(title=setting, ylim=(0, 1.2))
        below.yaxis.set_major_formatter(PercentFormatter(1))
    subtitle = f"{describe_point(own, 'signal')}. {describe_runs(own)}"
    style.finish(
        figure, "Does a stronger signal lower regret?", subtitle, results.reduced, results.changed()
    )
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_signal_strength)
