"""LinUCB's whole run as one compiled loop around the policy's own steps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import kernel
from netbandit.policies.linucb import LinUCB
from netbandit.simulation.curve import Curve
from netbandit.simulation.environment import Environment
from netbandit.simulation.play import PIECE_ROUNDS, play_rounds
from netbandit.solvers.ellipsoid import absorb, multiply_into, radius_at
from netbandit.solvers.flip_search import climb

_ROUNDS_BETWEEN_REFRESHES = 256  # of V^-1 a, whose updates gather rounding error


def play(policy: LinUCB, environment: Environment, horizon: int) -> Floats:
    noise_scale = environment.summed_noise / np.sqrt(environment.size)
    if policy.options.solver != "search" or environment.heavy_tails:
        return play_rounds(policy, environment, horizon, noise_scale)
    curve = Curve(horizon)
    while policy.played < horizon:
        rounds = min(PIECE_ROUNDS, horizon - policy.played)
        noise = environment.summed_noise * environment.rng.standard_normal(rounds)
        rewards, policy.log_determinant = _play_piece(
            policy.inverse, policy.estimate, policy.previous, policy.played,
            policy.log_determinant, policy.radius_constants, environment.theta, noise,
        )  # fmt: skip
        policy.played += rounds
        curve.extend_by_round(environment.best_reward - rewards)
    return curve.values


@kernel
def _play_piece(
    inverse: Floats, estimate: Floats, action: Floats, played: int, log_determinant: float,
    radius_constants: Floats, theta: Floats, noise: Floats,
) -> tuple[Floats, float]:  # fmt: skip
    size = len(action)
    direction, rewards = np.empty(size), np.empty(len(noise))
    for index in range(len(noise)):
        if index % _ROUNDS_BETWEEN_REFRESHES == 0:
            multiply_into(inverse, action, direction)
        radius = radius_at(played + index + 1, size, log_determinant, radius_constants)
        climb(inverse, estimate, radius, action, direction)
        reward = 0.0
        for j in range(size):
            reward += theta[j] * action[j]
        rewards[index] = reward
        log_determinant += absorb(inverse, estimate, action, direction, reward + noise[index])
    return rewards, log_determinant
