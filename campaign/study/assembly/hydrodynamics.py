"""The floater's hydrodynamic coefficients, extended to every heading."""

import warnings
from dataclasses import replace
from pathlib import Path

from campaign.errors import errors_located_in
from campaign.study.schema.floater import FloaterSettings, HydrodynamicsSettings
from solvers.errors import ModelWarning
from solvers.floater.headings import Load, extend_headings, require_full_circle
from solvers.floater.hydrodynamics import Hydrodynamics, scaled
from solvers.formats import read_capytaine, read_nemoh, read_wamit
from solvers.formats.frames import TimeConvention
from solvers.lines.mooring import Mooring
from uq.reading import InputError

_SAME_DENSITY = 0.003  # sea water itself varies by as much


def read_hydrodynamics(
    path: Path,
    floater: FloaterSettings,
    water_density: float = Mooring.water_density,
    gravity: float = Mooring.gravity,
) -> Hydrodynamics:
    source = floater.hydrodynamics
    convention, centre = time_convention(source), source.rotation_centre
    if source.nemoh:
        hull = read_nemoh(path, qtf=source.slow_drift == "qtf", time_convention=convention)
        return _in_water(hull, water_density)
    if source.capytaine:
        hull = read_capytaine(
            path, rotation_centre=centre, displacement=floater.displacement, time_convention=convention
        )
        return _in_water(hull, water_density)
    return read_wamit(
        path,
        length_scale=source.length_scale,
        water_density=water_density,
        gravity=gravity,
        weight_in_hst=(floater.mass, floater.centre_of_gravity) if source.hst_includes_weight else None,
        drift="none" if source.slow_drift == "none" else source.drift_file,
        qtf=source.slow_drift == "qtf",
        first_column=source.first_column,
        rotation_centre=centre,
        displacement=floater.displacement or floater.mass / water_density,
        time_convention=convention,
    )


def time_convention(source: HydrodynamicsSettings) -> TimeConvention:
    return source.time_convention or ("exp(+iwt)" if source.wamit else "exp(-iwt)")


def _in_water(hull: Hydrodynamics, density: float) -> Hydrodynamics:
    stated = hull.water_density or density
    if abs(density / stated - 1) <= _SAME_DENSITY:
        return hull
    warnings.warn(
        f"floater.hydrodynamics was computed for a water density of {stated:g} kg/m3, but the site's is "
        f"{density:g} kg/m3, so its coefficients are multiplied by {density / stated:.4g}. Check "
        "site.water_density, and that floater.mass is for the site's water.",
        ModelWarning,
        stacklevel=1,
    )
    return scaled(hull, density / stated)


def completed(read: Hydrodynamics, source: HydrodynamicsSettings) -> Hydrodynamics:
    """Check that the wave loads that the study needs are present, and extend them to all headings."""
    if read.excitation is None:
        raise InputError(
            "floater.hydrodynamics holds no wave excitation (WAMIT's .3 or .2 file). Compute it."
        )
    if source.slow_drift == "none":
        warnings.warn(
            'slow_drift = "none" leaves out wave drift, so offsets and tensions may be far too low.',
            ModelWarning,
            stacklevel=1,
        )
        read = replace(read, drift=None, qtf=None)
    elif read.drift is None or (source.slow_drift == "qtf" and read.qtf is None):
        raise InputError(
            f"floater.hydrodynamics holds no {'QTF' if source.slow_drift == 'qtf' else 'mean drift loads'}, "
            "and slow drift often decides a mooring's tension. Compute them (WAMIT's .8, .9 or .12d), "
            'or accept their absence with slow_drift = "none".'
        )
    return replace(
        read,
        excitation=_covering(read.excitation, "the wave excitation", source),
        drift=_covering(read.drift, "the mean drift", source),
        qtf=_covering(read.qtf, "the QTF", source),
    )


def _covering(load: Load | None, what: str, source: HydrodynamicsSettings) -> Load | None:
    if load is None:
        return None
    with errors_located_in("floater.hydrodynamics.extend_headings"):
        load = extend_headings(load, source.extend_headings, what)
        require_full_circle(load, what)
    return load
