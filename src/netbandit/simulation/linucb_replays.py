"""Play a stretch of rounds in which LinUCB's box stays empty, so that it only replays actions.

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
    """Replay until the box may meet the ellipsoid, and return the rewards. It must be empty now."""
    log = policy.log
    normal = policy.normal
    actions = log.actions[: log.distinct]
    coordinates: Integers
    if len(actions) < policy.size:
        basis = np.vstack([actions, normal])
        inverse = basis @ policy.inverse @ basis.T
        estimate = basis @ policy.estimate
        coordinates = np.eye(len(basis), dtype=np.int8)[:-1]
        along = np.eye(len(basis))[-1]
        effects = basis @ theta
    else:
        inverse = policy.inverse.copy()
        estimate = policy.estimate.copy()
        coordinates = actions
        along = normal
        effects = theta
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
        policy.inverse = inverse
        policy.estimate = estimate
    policy.previous = actions[slots[-1]].astype(float)
    policy.played += rounds
    policy.events["empty_box"] += rounds
    return rewards[:rounds]


def _absorb_replays(policy: LinUCB, slots: Integers, outcomes: Floats) -> None:
    """Update V^-1 and the estimate with a stretch of replays, by Woodbury's identity.

    Each action's mean outcome counts as one weighted observation.
    """
    counts = np.bincount(slots)
    used = np.flatnonzero(counts)
    actions = policy.log.actions[used].astype(float)
    counts = counts[used]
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
    """Replay earlier actions while `normal` separates the box from the ellipsoid.

    `reach` is the box's extent along that normal. It fills `rewards` and `slots`, and returns the
    number of rounds played and the new log determinant.
    """
    action = np.empty(len(theta))
    direction = np.empty(len(theta))
    update = np.empty(len(theta))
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
