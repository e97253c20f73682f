"""Our two Thompson policies rest on this model. None of the paper's algorithms uses it.

The model
---------
Person i has the outcome y[i, t] in round t, and the treatment a[i, t], which is +1 or -1. They
belong to the group g(i), and N(i) holds themselves and those who can affect them.

    (1)  y[i, t] = b[i] + sum over k <= K and j in N(i) of x[i, j, k] a[j, t - k]
                   + l[i] r[g(i), t] + u[i, t]

    (2)  u[i, t] = rho u[i, t - 1] + e[i, t],    e[i, t] ~ N(0, s[i]^2)

    (3)  x[i, j, k] / w[i] ~ (1 - p) delta(0) + p N(m, v),    w[i] = (s[i] / typical s)^gamma

    (4)  r[g, t] = c[t] + h[g, t],    c[t] ~ N(0, v_c),    h[g, t] ~ N(0, v_h)

    (5)  l[i] ~ N(1, v_l)

    (6)  theta[j] = sum over i and k of x[i, j, k]

The intercepts b have a flat prior. The effects x have a spike-and-slab prior, with one (p, m, v)
for own effects and one for spillovers at each lag k. The round effects r carry seasons and shocks,
and the loadings l say how much each person feels them. The noise u is autoregressive. Treating j
adds 2 theta[j] to the total outcome, and that is what a policy needs to know.

Only the rounds from `first_round` on enter, and outliers count as missing. The constants of the
priors are estimated from the data, by empirical Bayes. Without a network, N(i) is everybody and
all s[i] are equal.

From data to a fit
------------------
`fitting.fit(panel, model, start)` is the one way to a `Fit`. A `Panel` is the history, a `Model`
says which terms are in use, and `start` may be the last fit. `model_selection.select_model` calls
it for one K and first round after another. Records are never changed: each step takes them, and
returns what it found.

========================  ========================================================================
File                      Owns
========================  ========================================================================
panel, model, result      The history, the description of the model, and the `Fit`
fitting, new_rounds       The order of the steps, and how rounds join a fit between full passes
design, autocorrelation   The lagged treatments of (1) with (2) differenced out, and rho
layout, groups, sample    Where each x lies, who is in which group, and which outcomes are used
regression                The likelihood of x and b, from sums: see support_regression and hubs
                          where N(i) is known, and dense_regression where it is not
noise, rare_events        s
spike_slab                (3)
propagation               The posterior of x and (6), by expectation propagation
round_effects, loadings   (4) and (5), with their sums in round_sums
outliers                  Which outcomes count as missing
model_selection           K and `first_round`, by the test in score_test on person_regressions
calibration               How much wider the intervals must be than the model says
doubts, running_totals    Histories that get a warning, and those that are refused
========================  ========================================================================
"""
