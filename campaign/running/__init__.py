"""Running a study: its method asks for samples, which are read from the store or simulated."""

from campaign.name_clashes import require_our_packages

require_our_packages("deploy")
