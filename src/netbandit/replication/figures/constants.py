"""Regret against each algorithm's main constant."""

from netbandit.replication.claims.paper import BASELINE
from netbandit.replication.config.looks import quantity_label
from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import describe_point, describe_runs, draw_final
from netbandit.replication.results import changed_in, read_results
from netbandit.replication.steps.running import Output, run_step


def draw_constants(runs: list[str], png: Output, pdf: Output) -> None:
    """A panel for each study, of its first policy and setting."""
    studies = list(map(read_results, runs))
    figure, panels = style.new_figure(len(runs), columns=2, sharey=True)
    for axes, study in zip(panels, studies, strict=True):
        setting, policy = study.runs.iloc[0][["setting", "policy"]]
        sweep = study.where(setting=setting, policy=policy)
        axes.set_xscale("log")
        draw_final(axes, sweep, quantity_label(study.about["varied"]))
        if isinstance(usual := study.about["usual_value"], int | float):
            axes.axvline(usual, ymax=0.88, color="0.3", linestyle=":")
            origin = "the authors' code" if policy == BASELINE else "the paper"
            style.annotate(axes, [f"Dotted: the value in {origin}"])
        axes.set_title(style.label(policy))
        axes.set_ylim(0, 1.2 * sweep["uniform_regret"].mean())
    subtitle = f"Setting: {setting}. {describe_point(sweep)}. {describe_runs(sweep)}"
    style.finish(
        figure,
        "Regret against each algorithm's main constant",
        subtitle,
        study.reduced,
        changed_in(studies),
    )
    style.save(figure, png, pdf)


if __name__ == "__main__":
    run_step(draw_constants)
