"""Physics: sea and wind, floater, lines, statics, and readers of other tools' files.

Names are imported on first use, so that reading a file does not load the compiler.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
