"""A public import path for `Moments`."""

from netbandit.estimation.moments import Moments

__all__ = ["Moments"]
