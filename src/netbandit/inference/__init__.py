"""Posteriors over the effects, for the Thompson policies."""
