"""A model says which terms of the package's equations a fit has."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Model:
    """A Model switches the terms of a fit on or off. Its defaults are those of `thompson-fs`.

    Attributes
    ----------
    carry_over
        The number K of later rounds in which a treatment has effects.
    first_round
        The first round that counts, from zero. Earlier ones only supply lagged treatments.
    groups
        Each person's group, numbered from zero. If there are none, all share one round effect.
    outliers
        With "drop" they count as missing. With "keep" they are used, but the fit still starts
        without them. With "ignore" nothing looks for them, nor for rare events.
    has_round_effects, has_loadings, has_autocorrelation
        Whether the round effects r, the loadings l and the noise's rho are fitted.
        Otherwise they are 0, 1 and 0.
    """

    carry_over: int = 0
    first_round: int = 0
    groups: tuple[int, ...] | None = None
    outliers: Literal["drop", "keep", "ignore"] = "drop"
    has_round_effects: bool = True
    has_loadings: bool = True
    has_autocorrelation: bool = True

    @property
    def looks_for_outliers(self) -> bool:
        return self.outliers != "ignore"
