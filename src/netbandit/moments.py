"""This module is the public import path of `Moments`."""

from netbandit.estimation.moments import Moments

__all__ = ["Moments"]
