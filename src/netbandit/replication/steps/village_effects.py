"""Draw one fixed X for each village."""

from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_matrices, write_matrices
from netbandit.simulation.scenario import Scenario


def draw_village_effects(
    villages: str, signal: float, weak_factor: float, seed: int, output: Output
) -> None:
    """Store random effects on each village's links, which all runs on that village share."""
    effects = {}
    for number, support in read_matrices(villages).items():
        scenario = Scenario(
            "support",
            support.shape[0],
            horizon=1,
            seed=seed,
            signal=signal,
            weak_factor=weak_factor,
            network_number=number,
        )
        effects[number] = scenario.effects(run=0, matrix=support)
    write_matrices(output, effects)


if __name__ == "__main__":
    run_step(draw_village_effects)
