"""The picture behind `netbandit simulate --plot`."""

from pathlib import Path

import pandas as pd

from netbandit.replication.figures import style
from netbandit.replication.figures.experiment import draw_curves
from netbandit.simulation.api import Simulation


def plot_simulations(results: list[Simulation], description: str, path: Path) -> None:
    runs = pd.DataFrame(
        {
            "policy": result.case.policy,
            "horizon": result.case.scenario.horizon,
            "uniform_regret": run.uniform_regret,
            "empty_box": run.events.get("empty_box", 0),
            "curve": run.curve,
        }
        for result in results
        for run in result.runs
    )
    figure, (axes,) = style.new_figure(1)
    draw_curves(axes, runs)
    style.finish(figure, "Cumulative regret", f"{description}. Mean ± 1 SD.", reduced=False)
    style.save(figure, path)
