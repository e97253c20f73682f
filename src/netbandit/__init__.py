"""Whom to treat, round after round, when treating one person affects others."""

import lazy_loader

# The names in __init__.pyi are loaded on first use, so that a job imports only what it runs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
