"""Learn whom to treat, round after round, when treating one person affects others.

`simulate` plays a policy against simulated effects, and `make_policy` makes one that advises a real
programme, whose gain `evaluate` estimates. `read_network` and `read_history` read its files.
Subclass `Policy` or `World` to try your own.
"""

import lazy_loader

__version__ = "0.1.0"

# The names in __init__.pyi are loaded on first use, so that a job imports only what it runs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
