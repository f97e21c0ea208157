"""The two-degree-of-freedom model of a vessel and its riser as a study's response."""

from typing import Literal

from campaign.study.schema.values import NonNegative, Positive, SettingsTable


class RiserSettings(SettingsTable):
    """A key that is left out has the value of `solvers.VesselAndRiser`."""

    output: Literal["vessel", "riser"]
    vessel_mass: Positive | None = None
    vessel_period: Positive | None = None
    vessel_damping: Positive | None = None
    hardening_offset: Positive | None = None
    draught: NonNegative | None = None
    drift_coefficient: NonNegative | None = None
    riser_mass: Positive | None = None
    riser_period: Positive | None = None
    riser_damping: Positive | None = None
    riser_drag: NonNegative | None = None
    riser_inertia: NonNegative | None = None
    riser_depth: NonNegative | None = None
    coupling: NonNegative | None = None
