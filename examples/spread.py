"""Draw histograms of final regret. docs/running.md says how to add this figure."""

from netbandit.replication.figures import style
from netbandit.replication.results import read_results
from netbandit.replication.steps.running import Output, run_step


def draw_spread(runs: list[str], png: Output, pdf: Output) -> None:
    results = read_results(*runs)
    figure, (axes,) = style.new_figure(1)
    for policy, of_policy in results.runs.groupby("policy"):
        axes.hist(of_policy["regret"], label=policy, color=style.colour(policy), alpha=0.6)
    style.label_axes(axes, "Final regret", "Runs")
    style.finish(figure, "The spread of regret", results.name, results.reduced)
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_spread)
