"""Print and draw the results of `netbandit simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from netbandit.simulation.api import Simulation

_ALONG_THE_WAY = (0.1, 0.25, 0.5, 1)  # of the horizon


def record(result: "Simulation", setting: str) -> dict[str, Any]:
    """Return one policy's results as the object that --json prints."""
    scenario = result.case.scenario
    return {
        "policy": result.case.policy,
        "setting": setting,
        "size": scenario.size,
        "horizon": scenario.horizon,
        "seed": scenario.seed,
        "runs": len(result.runs),
        "mean_regret": result.mean_regret,
        "sd_regret": result.sd_regret,
        "mean_uniform_regret": result.mean_uniform_regret,
        "cost": scenario.cost,
        "mean_gain": float(result.gains[:, -1].mean()),
        "mean_gain_by_round": _gains(result),
        "timeouts": result.count("timeouts"),
        "fallbacks": result.count("fallbacks"),
        "empty_box_share": result.empty_box_share,
        "options": result.case.as_json()["options"],
    }


def _gains(result: "Simulation") -> dict[int, float]:
    """Return the mean gain so far at a few rounds along the way, by round."""
    rounds = result.rounds
    indices = (max(0, round(share * len(rounds)) - 1) for share in _ALONG_THE_WAY)
    return {int(rounds[k]): float(result.gains[:, k].mean()) for k in indices}


def describe(result: "Simulation", setting: str) -> str:
    scenario = result.case.scenario
    runs = len(result.runs)
    return (
        f"Setting {setting}: {scenario.size:,} people, {scenario.horizon:,} rounds, "
        f"{runs} run{'s' if runs > 1 else ''}"
    )


def print_tables(results: list["Simulation"], setting: str) -> None:
    """Print each policy's regret and gain, and say if the baseline replayed or Gurobi timed out."""
    table = Table("Policy", title=Text(describe(results[0], setting)), box=box.SIMPLE)
    for title in ("Mean regret", "SD", "Share of random play"):
        table.add_column(title, justify="right")
    uniform = results[0].mean_uniform_regret
    decimals = 0 if uniform >= 1000 else 3
    for result in results:
        yardstick = result.mean_uniform_regret
        table.add_row(
            Text(result.case.policy),
            f"{result.mean_regret:z,.{decimals}f}",
            "" if result.sd_regret is None else f"{result.sd_regret:,.{decimals}f}",
            f"{result.mean_regret / yardstick:z.1%}" if yardstick else "",
        )
    table.add_row(
        "random play", f"{uniform:,.{decimals}f}", "", "100.0%" if uniform else "", style="dim"
    )
    Console().print(table)
    _print_gains(results, decimals)
    for result in results:
        if result.empty_box_share:
            print(
                f"In {result.empty_box_share:.1%} of rounds {result.case.policy} found no "
                "effects within its bounds (its box was empty), and replayed an earlier action."
            )
        if result.count("timeouts"):
            print(
                f"Gurobi hit its time limit in {result.count('timeouts')} rounds, "
                f"{result.count('fallbacks')} of them with no solution."
            )


def _print_gains(results: list["Simulation"], decimals: int) -> None:
    costs = {result.case.scenario.cost for result in results} - {0}
    title = "Mean gain so far over treating nobody" + (", net of the cost" if costs else "")
    table = Table("Policy", title=title, box=box.SIMPLE, min_width=len(title))
    for rounds in _gains(results[0]):
        table.add_column(f"Round {rounds:,}", justify="right")
    for result in results:
        cells = (f"{gain:z,.{min(decimals, 1)}f}" for gain in _gains(result).values())
        table.add_row(Text(result.case.policy), *cells)
    Console().print(table)
    unaware = [
        result.case.policy
        for result in results
        if result.case.scenario.cost and "cost" not in result.case.options
    ]
    if unaware:
        print(f"The cost is counted for all, but not weighed by {', '.join(unaware)}.")


def plot_simulations(results: list["Simulation"], description: str, path: Path) -> None:
    import pandas as pd

    from netbandit.replication.figures import style
    from netbandit.replication.figures.panels import draw_curves
    from netbandit.replication.looks import Style, styled

    runs = pd.DataFrame(
        {
            "policy": result.case.policy,
            "horizon": result.case.scenario.horizon,
            "uniform_regret": run.uniform_regret,
            "regret": run.regret,
            "curve": run.curve,
        }
        for result in results
        for run in result.runs
    )
    with styled(Style(), runs["policy"]):
        figure, (axes,) = style.new_figure(1)
        draw_curves(axes, runs)
        style.finish(figure, "Cumulative regret", f"{description}. Mean ± 1 SD.", reduced=False)
        style.save(figure, path)
