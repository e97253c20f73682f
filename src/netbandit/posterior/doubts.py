"""Say in plain words why a history may not support the advice that is drawn from it."""

from collections.abc import Iterator

from netbandit.posterior.calibration import Widening
from netbandit.posterior.result import Fit

_WORTH_GROUPS = 1.2  # as a factor on the variance


def doubts(fit: Fit, wider: Widening) -> Iterator[str]:
    """Yield a warning for each weakness of the history that the user should know of."""
    most_switches = fit.switches().max()
    has_groups = fit.model.groups is not None
    if most_switches == 0 and fit.sample.design.count >= 2:
        yield (
            "nobody's treatment ever changed, so no effect can be told from a unit's usual level, "
            "and none is shown. Usually the column then names the arm: it must say who was "
            "offered the treatment in that round"
        )
    elif most_switches == 1 and fit.sample.design.count >= 3:
        yield (
            "each unit switched only once, if at all, so the advice rests on before and after: "
            "whatever else changed for a unit at that time counts as its effect"
        )
    if fit.is_too_sparse_for_rho:
        yield (
            "outcomes stay high or low from round to round, but too few were measured in two "
            "rounds running to fit that; measure the same units in consecutive rounds"
        )
    if wider.among_neighbours > _WORTH_GROUPS:
        yield (
            "neighbours' outcomes move together beyond what treatments explain, so the intervals "
            f"were made {wider.of_width:.1f} times as wide. If villages or classes have shocks of "
            f"their own, {'other groups' if has_groups else 'naming them'} with --groups FILE (in "
            "Python, groups=[...]) would give better advice"
        )
