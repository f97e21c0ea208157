"""Site profiles: a few lines of TOML that say where workers come from."""

from deploy.profiles.reading import Profile, load_profile, shipped_profile, shipped_profiles
from deploy.profiles.schema import BatchProfile, SchedulerProfile

__all__ = [
    "BatchProfile",
    "Profile",
    "SchedulerProfile",
    "load_profile",
    "shipped_profile",
    "shipped_profiles",
]
