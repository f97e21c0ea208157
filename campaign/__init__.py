"""The application: studies, campaigns, their stores and reports. Each command is a function here too."""

import lazy_loader

from campaign.name_clashes import require_our_packages

require_our_packages("solvers", "uq")

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
