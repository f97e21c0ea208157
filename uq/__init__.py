"""Probability: variables, estimators, surrogates, metocean models and system reliability.

The names that `uq.metocean` and `uq.system` list are public too.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
