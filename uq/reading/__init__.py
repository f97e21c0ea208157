"""Reading what users write, for all four packages: text, tables, TOML, and the errors in them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
