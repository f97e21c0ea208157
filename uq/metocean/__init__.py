"""The joint model of waves, wind and current at a site: reading records, fitting, and sampling."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
