"""Time a policy's own work on real rounds, without the simulator's work or its short cuts."""

from collections.abc import Callable

import numpy as np

from netbandit.basics import boundary
from netbandit.compiling import working_seconds
from netbandit.policies.base import Policy
from netbandit.simulation.environment import Environment
from netbandit.simulation.play import PIECE_ROUNDS, longest_piece, played_in_batches


def policy_seconds(
    new_policy: Callable[[], Policy], environment: Environment, horizon: int
) -> float:
    """Return the processor time that a policy takes to start, to choose and to learn in a run."""
    started = working_seconds()
    world_seconds = 0.0
    policy = new_policy()
    played = 0
    batched = played_in_batches(policy)
    noise_scale = 1.0 if batched else environment.summed_noise / np.sqrt(environment.size)
    longest = min(PIECE_ROUNDS, longest_piece(environment.size))
    while played < horizon:
        if batched:
            rounds = min(batched.rounds_left, horizon - played, longest)
            actions = batched.batch.draw(rounds, policy.rng)
        else:
            actions = np.array(policy.propose(), dtype=float)[None]
        paused = working_seconds()
        boundary.checked_actions(
            policy, "plan" if batched else "propose", actions, environment.budget
        )
        outcomes = environment.outcomes(actions, noise_scale, played)
        world_seconds += working_seconds() - paused
        if batched:
            policy.observe(actions, outcomes)
        else:
            policy.update(actions, outcomes)
        played += len(actions)
    return working_seconds() - started - world_seconds
