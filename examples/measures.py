"""This measure is the share of people whose total effect is estimated with the right sign."""

import numpy as np


def right_signs(policy, effects):  # effects[i, j] is the true effect of treating j on i
    estimate = policy.theta_estimate()
    if estimate is None:
        return np.nan  # it does not apply
    return np.mean((estimate > 0) == (effects.sum(axis=0) > 0))
