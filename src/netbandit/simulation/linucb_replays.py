"""A stretch of rounds in which LinUCB's box stays empty, so that it only replays earlier actions.

The normal w separates the ellipsoid from the box while w'h - bound |w|_1 > r sqrt(w'V^-1 w).
Following that takes the ridge estimate only along w and the few actions that can be replayed.
The d by d matrix is brought up to date once, when the stretch ends.
"""

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from netbandit.arrays import Floats, Integers
from netbandit.compiling import kernel
from netbandit.policies.linucb import LinUCB
from netbandit.solvers.ellipsoid import absorb, dot, multiply_into, radius_at, subtract_outer


def replay_while_empty(policy: LinUCB, theta: Floats, noise: Floats, uniforms: Floats) -> Floats:
    """The rewards of at least one round: the box must be known to be empty now."""
    log, normal = policy.log, policy.normal
    actions = log.actions[: log.distinct]
    coordinates: Integers
    if len(actions) < policy.size:
        basis = np.vstack([actions, normal])
        inverse, estimate = basis @ policy.inverse @ basis.T, basis @ policy.estimate
        coordinates, along = np.eye(len(basis), dtype=np.int8)[:-1], np.eye(len(basis))[-1]
        effects = basis @ theta
    else:
        inverse, estimate = policy.inverse.copy(), policy.estimate.copy()
        coordinates, along, effects = actions, normal, theta
    rewards = np.empty(len(noise))
    rounds, policy.log_determinant = _replay(
        inverse,
        estimate,
        coordinates,
        along,
        policy.bound * np.abs(normal).sum(),
        log.slots,
        policy.played,
        policy.size,
        policy.log_determinant,
        policy.radius_constants,
        effects,
        noise,
        uniforms,
        rewards,
    )
    slots = log.slots[policy.played : policy.played + rounds]
    if len(actions) < policy.size:
        _absorb_replays(policy, slots, rewards[:rounds] + noise[:rounds])
    else:
        policy.inverse, policy.estimate = inverse, estimate
    policy.previous = actions[slots[-1]].astype(float)
    policy.played += rounds
    policy.events["empty_box"] += rounds
    return rewards[:rounds]


def _absorb_replays(policy: LinUCB, slots: Integers, outcomes: Floats) -> None:
    """Woodbury's identity, with each action's mean outcome as one weighted observation."""
    counts = np.bincount(slots)
    used = np.flatnonzero(counts)
    actions, counts = policy.log.actions[used].astype(float), counts[used]
    errors = np.bincount(slots, outcomes)[used] / counts - actions @ policy.estimate
    directions = actions @ policy.inverse
    factor = cholesky(directions @ actions.T + np.diag(1 / counts), lower=True, check_finite=False)
    solved = solve_triangular(factor, np.c_[directions, errors], lower=True, check_finite=False)
    updates = np.ascontiguousarray(solved[:, :-1])
    policy.estimate += solved[:, -1] @ updates
    policy.inverse -= updates.T @ updates


@kernel
def _replay(
    inverse: Floats,
    estimate: Floats,
    actions: Integers,
    normal: Floats,
    reach: float,
    slots: Integers,
    played: int,
    size: int,
    log_determinant: float,
    radius_constants: Floats,
    theta: Floats,
    noise: Floats,
    uniforms: Floats,
    rewards: Floats,
) -> tuple[int, float]:
    action, direction, update = np.empty(len(theta)), np.empty(len(theta)), np.empty(len(theta))
    multiply_into(inverse, normal, direction)
    width = dot(normal, direction)
    for index in range(len(noise)):
        radius = radius_at(played + index + 1, size, log_determinant, radius_constants)
        if index and dot(normal, estimate) - reach <= radius * np.sqrt(max(width, 0.0)):
            return index, log_determinant
        slot = slots[played + index] = slots[int(uniforms[index] * (played + index))]
        for j in range(len(action)):
            action[j] = actions[slot, j]
        multiply_into(inverse, action, direction)
        rewards[index] = dot(theta, action)
        outcome = rewards[index] + noise[index]
        log_determinant += absorb(estimate, action, direction, outcome, update)
        subtract_outer(inverse, update)
        width -= dot(normal, update) ** 2
    return len(noise), log_determinant
