"""Users import `Moments` from here."""

from netbandit.estimation.moments import Moments

__all__ = ["Moments"]
