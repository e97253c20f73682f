"""Fit a model to a panel.

The effects, the round effects and the outliers are fitted in turn. To keep the cost linear in the
rounds, a fit that starts from an earlier one does only as much as the new rounds call for:

- It *follows* them with a sweep or two, and leaves the old rounds as they were.
- It *revisits* the old rounds' effects and outliers once the sample has grown by a share.
- It *restarts* from medians once the sample has doubled, or after a surprise.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.posterior import autocorrelation, outliers, rare_events, round_effects
from netbandit.posterior.dense_regression import DenseRegression
from netbandit.posterior.design import Design, rows_since
from netbandit.posterior.groups import Groups
from netbandit.posterior.hubs import HUB_LINKS
from netbandit.posterior.loadings import refitted_loadings
from netbandit.posterior.model import Model
from netbandit.posterior.new_rounds import Judgement, judge
from netbandit.posterior.panel import Panel
from netbandit.posterior.propagation import Allowances, Posterior, propagate, sweep
from netbandit.posterior.regression import Regression
from netbandit.posterior.result import Fit, OutcomeType, Schedule
from netbandit.posterior.round_effects import RoundEffects
from netbandit.posterior.sample import NONE_DROPPED, Sample
from netbandit.posterior.support_regression import SupportRegression


class Growth(NamedTuple):
    """Growth says by what factor the rounds must grow before a costly step is taken again."""

    while_short: float
    later: float
    short: int  # the most rounds that count as short

    def at(self, count: int) -> float:
        return self.while_short if count <= self.short else self.later


_UNTIL_REVISIT = Growth(1.03, 1.3, short=500)
_UNTIL_RESTART = Growth(2.0, 8.0, short=500)
_UNTIL_NEW_RHO = Growth(1.25, 4.0, short=autocorrelation.MOST_ROUNDS - 1)
# A restart takes these three in turn.
_SWEEPS_OF_EFFECTS_ALONE = 15
_SWEEPS_BEFORE_SCREENING = 7
_SWEEPS_AFTER_SCREENING = 8
_SWEEPS_OF_A_COLD_START = 30
_SWEEPS_FOR_A_PRIOR = 20


def fit(panel: Panel, model: Model, start: Fit | None = None) -> Fit:
    """Fit the model to the panel, which must have a round from the model's first one on.

    `start` may be a fit to the first rounds of this panel. It is used if it has the same model.
    """
    if start is None or start.model != model:
        start = _unfitted(panel, model)
    if start.sample.design.count == panel.count - model.first_round:
        return start
    current = _with_new_rounds(_with_rho_and_outcome_type(start, panel), panel)
    count = current.sample.design.count
    schedule = current.schedule
    is_cold_start = panel.count > 2 * start.panel.count or not current.posterior.is_fitted
    if (
        is_cold_start
        or schedule.is_surprised
        or count > _UNTIL_RESTART.at(count) * schedule.restarted_at
    ):
        return _restarted(current)
    sweeps = current.regression.sweeps_to_follow
    if count < _UNTIL_REVISIT.at(count) * schedule.revisited_at:
        return _swept(current, sweeps)
    return counted_as_revisited(_alternated(_screened(current), sweeps))


def fit_sums(regression: Regression, start: Posterior, rounds_of_start: int) -> Posterior:
    """Fit the effects alone, where a simulator has drawn the sums and there are no rounds."""
    is_cold_start = regression.counts[0] > 2 * rounds_of_start or not start.is_fitted
    sweeps = _SWEEPS_OF_A_COLD_START if is_cold_start else regression.sweeps_to_follow
    return propagate(start, regression, Allowances.none(regression.layout.size), sweeps)


def empty_regression(
    size: int, support: csr_array | None, lags: int = 0, hub_links: float = np.inf
) -> Regression:
    """Return a regression of no rounds, on the support if it is known, and else on everybody."""
    if support is None:
        return DenseRegression.empty(size)
    return SupportRegression.empty(support, lags, hub_links)


def counted_as_revisited(fit: Fit) -> Fit:
    """Record a pass over all rounds, so that the next revisit waits until they have grown."""
    return replace(fit, schedule=fit.schedule._replace(revisited_at=fit.sample.design.count))


def _unfitted(panel: Panel, model: Model) -> Fit:
    """Return the Fit from which fitting starts, which has seen no round yet."""
    size = panel.size
    # A round takes a byte a link in a hub, and A'A takes eight.
    hub_links = max(HUB_LINKS, (panel.count - model.first_round) // 8)
    regression = empty_regression(size, panel.support, model.carry_over, hub_links)
    layout = regression.layout
    groups = Groups(model.groups, layout)
    sample = Sample(Design.empty(panel, model), layout, groups, np.full(size, np.nan), NONE_DROPPED)
    return Fit(
        sample,
        RoundEffects.zeros(sample),
        regression,
        Allowances.none(size),
        Posterior.unfitted(size),
        OutcomeType.ORDINARY,
        usual_steps=np.zeros(size),
        is_too_sparse_for_rho=False,
        schedule=Schedule(),
    )


def _with_rho_and_outcome_type(fit: Fit, panel: Panel) -> Fit:
    """Estimate the noise's rho anew and test for rare events, if that is due.

    If either answer changes, the sample comes back empty, so that all rounds are added again.
    """
    model = fit.model
    sample = fit.sample
    count = panel.count - model.first_round
    if count < fit.schedule.rho_due_at:
        return fit
    rows = rows_since(panel, model, 0.0, model.first_round)
    rho = 0.0
    if model.has_autocorrelation:
        rho = autocorrelation.estimate_autocorrelation(rows, sample.layout, sample.groups.labels)
    is_too_sparse_for_rho = bool(rho) and not autocorrelation.has_enough_pairs(rows.outcomes)
    if is_too_sparse_for_rho:
        rho = 0.0
    are_rare = model.looks_for_outliers and rare_events.are_rare_events(rows.outcomes)
    schedule = fit.schedule._replace(rho_due_at=_UNTIL_NEW_RHO.at(count) * count)
    fit = replace(fit, is_too_sparse_for_rho=is_too_sparse_for_rho, schedule=schedule)
    if rho == fit.autocorrelation and are_rare == (fit.outcome_type is OutcomeType.RARE_EVENTS):
        return fit
    design = Design.empty(panel, model, rho)
    sample = replace(
        sample, design=design, origins=np.full(panel.size, np.nan), dropped=NONE_DROPPED
    )
    return replace(
        fit,
        sample=sample,
        round_effects=RoundEffects.zeros(sample),
        outcome_type=OutcomeType.RARE_EVENTS if are_rare else OutcomeType.ORDINARY,
        schedule=schedule._replace(restarted_at=0),
    )


def _with_new_rounds(fit: Fit, panel: Panel) -> Fit:
    """Add the panel's further rounds to the sample and the sums, and leave the posterior alone."""
    sample = fit.sample
    regression = fit.regression
    loadings = fit.round_effects.loadings
    design, new = sample.design.extended(panel)
    first_seen = new.outcomes[np.isnan(new.outcomes).argmin(axis=0), np.arange(panel.size)]
    sample = replace(sample, origins=np.where(np.isnan(sample.origins), first_seen, sample.origins))
    if fit.posterior.is_fitted and fit.schedule.restarted_at:
        judgement = judge(replace(fit, sample=sample), new)
        net = sample.net_of(new.outcomes, judgement.round_effects, loadings)
        net[judgement.outliers] = np.nan
        regression = regression.with_rounds(new.treatments, net)
    else:  # a restart is about to follow, and will judge and count all rounds
        judgement = Judgement.none(fit, new)
    newly_dropped = sample.design.count * panel.size + np.flatnonzero(judgement.outliers)
    values = np.concatenate([fit.round_effects.values, judgement.round_effects])
    return replace(
        fit,
        sample=replace(sample, design=design, dropped=np.append(sample.dropped, newly_dropped)),
        round_effects=replace(fit.round_effects, values=values),
        regression=regression,
        schedule=fit.schedule._replace(is_surprised=judgement.is_surprising),
    )


def _restarted(fit: Fit) -> Fit:
    """Fit all rounds anew, from robust guesses at the outliers and the round effects."""
    design = fit.sample.design
    schedule = Schedule(design.count, design.count, fit.schedule.rho_due_at)
    allowances = fit.allowances._replace(treatment_variance=_treatment_variance(design))
    fit = replace(fit, schedule=schedule, allowances=allowances)
    if fit.model.looks_for_outliers:
        fit = _screened_by_medians(fit)
    if fit.model.has_round_effects and fit.sample.used.any():
        fit = replace(fit, round_effects=round_effects.first_guess(fit.sample))
    fit = _with_shared_noise(_recounted(fit))
    # The priors settle first. Else the round effects take up what they still shrink away.
    fit = _swept(fit, _SWEEPS_OF_EFFECTS_ALONE)
    fit = _alternated(fit, _SWEEPS_BEFORE_SCREENING)
    return _alternated(_screened(fit), _SWEEPS_AFTER_SCREENING)


def _treatment_variance(design: Design) -> float:
    """Return the typical variance of a treatment column, once autocorrelation is taken off."""
    if not design.autocorrelation:
        return 1.0
    # Only a switch counts in differenced rounds, and the first round is no switch.
    sampled = design.treatments[1:, :: 1 + design.treatments.shape[1] // 2000]
    return float(np.clip(np.var(sampled, axis=0).mean(), 1 / design.count, 1))


def _screened_by_medians(fit: Fit) -> Fit:
    """Return the fit with first outliers dropped, as judged by each person's median alone."""
    robust = outliers.robust_start(fit.sample)
    origins = np.where(fit.sample.design.seen.any(axis=0), robust.medians, np.nan)
    allowances = fit.allowances._replace(least_noise=robust.least_noise)
    fit = replace(fit, usual_steps=robust.usual_steps, allowances=allowances)
    if fit.outcome_type is OutcomeType.RARE_EVENTS:
        sample = replace(fit.sample, origins=origins, dropped=NONE_DROPPED)
        # Before the first few events, the priors have shrunk to nothing.
        return replace(fit, sample=sample, posterior=fit.posterior.without_priors())
    sample = replace(fit.sample, origins=origins, dropped=np.flatnonzero(robust.outliers))
    return replace(fit, sample=sample, outcome_type=OutcomeType.ORDINARY)


def _screened(fit: Fit) -> Fit:
    """Find the outliers anew by the fit's residuals, and decide whether they are windfalls."""
    may_have_outliers = fit.model.looks_for_outliers and fit.outcome_type is OutcomeType.ORDINARY
    if not may_have_outliers or not fit.posterior.is_fitted:
        return _with_shared_noise(fit)
    residuals = fit.residuals()
    far = outliers.far_from_fit(fit, residuals, fit.sample.design.treatments)
    far = outliers.without_patterns(far, residuals, fit.sample)
    are_windfalls = rare_events.are_windfalls(far, residuals, fit.sample)
    del residuals  # the recount needs the room
    if are_windfalls:
        fit = replace(fit, outcome_type=OutcomeType.WINDFALLS)
    dropped = np.flatnonzero(far) if fit.drops_outliers else NONE_DROPPED
    differs = not np.array_equal(dropped, fit.sample.dropped)
    if differs:
        fit = _recounted(replace(fit, sample=replace(fit.sample, dropped=dropped)))
    fit = _with_shared_noise(fit)
    if are_windfalls or (differs and not fit.drops_outliers):
        # The priors were learned without the far-off outcomes, which now count.
        fit = _swept(replace(fit, posterior=fit.posterior.without_priors()), _SWEEPS_FOR_A_PRIOR)
    return fit


def _with_shared_noise(fit: Fit) -> Fit:
    """Give everybody one least noise variance, if outcomes are rare events or have windfalls."""
    if fit.outcome_type is OutcomeType.ORDINARY:
        return fit
    variance = rare_events.shared_noise(fit.round_effects.net_outcomes(fit.sample), fit.sample)
    if variance <= 0:
        return fit
    least_noise = np.full(fit.sample.size, variance)
    return replace(fit, allowances=fit.allowances._replace(least_noise=least_noise))


def _recounted(fit: Fit) -> Fit:
    """Work out the regression's sums anew from the sample."""
    net = fit.round_effects.net_outcomes(fit.sample)
    net.flat[fit.sample.dropped] = np.nan
    return replace(fit, regression=fit.regression.with_only(fit.sample.design.treatments, net))


def _swept(fit: Fit, sweeps: int) -> Fit:
    return replace(fit, posterior=propagate(fit.posterior, fit.regression, fit.allowances, sweeps))


def _alternated(fit: Fit, sweeps: int) -> Fit:
    """Refit the round effects and their loadings after each of that many sweeps."""
    if not fit.model.has_round_effects:
        return _swept(fit, sweeps)
    for _ in range(sweeps):
        posterior = sweep(fit.posterior, fit.regression, fit.allowances, damped=sweeps > 1)
        if posterior is fit.posterior:  # no outcome has varied
            break
        fit = _with_refitted_round_effects(replace(fit, posterior=posterior))
        if fit.model.has_loadings:
            fit = _with_refitted_loadings(fit)
    return fit


def _with_refitted_round_effects(fit: Fit) -> Fit:
    """Estimate the round effects anew, and take their change off the regression's outcomes."""
    before = fit.round_effects
    posterior = fit.posterior
    after, used_up, added = round_effects.refitted(before, fit.sample, fit.regression, posterior)
    if after.hide_common_spillover and after.variances.total:
        posterior = posterior.without_common_spillover()
    allowances = fit.allowances._replace(used_by_round_effects=used_up, added_theta_variance=added)
    fit = replace(fit, round_effects=after, posterior=posterior, allowances=allowances)
    return _with_lowered_outcomes(fit, after.loadings, after.values - before.values)


def _with_refitted_loadings(fit: Fit) -> Fit:
    """Estimate the loadings anew, and take their change off the regression's outcomes."""
    before = fit.round_effects
    loadings = refitted_loadings(before, fit.sample, fit.regression, fit.posterior)
    fit = replace(fit, round_effects=replace(before, loadings=loadings))
    return _with_lowered_outcomes(fit, loadings - before.loadings, before.values)


def _with_lowered_outcomes(fit: Fit, factors: Floats, amounts: Floats) -> Fit:
    """Lower the regression's outcomes by each person's factor times each round's amount."""
    if not factors.any() or not amounts.any():
        return fit
    new = round_effects.lowered_outcomes(fit.round_effects, fit.sample, factors, amounts)
    return replace(fit, regression=fit.regression.with_outcomes(new))
