"""Capytaine's netCDF datasets: dimensional, with the time factor exp(-i omega t), about a rotation centre."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solvers.arrays import Complexes, Floats, Vector
from solvers.checks import require_finite, require_positive
from solvers.errors import ModelWarning
from solvers.floater.hydrodynamics import DOF_NAMES, Hydrodynamics, Radiation, WaveLoad
from solvers.formats.frames import (
    TimeConvention,
    buoyancy_at_origin,
    in_our_time,
    motion_at,
    weight_stiffness,
)
from solvers.formats.plausibility import checked_drift
from solvers.formats.tables import on_circle
from solvers.formats.text import read_bytes
from uq.reading import InputError

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_MATRIX = ("influenced_dof", "radiating_dof")
_NEEDED = ("added_mass", "radiation_damping", "hydrostatic_stiffness", "inertia_matrix", "omega", "rho", "g")


def read_capytaine(
    path: str | Path,
    *,
    rotation_centre: Vector | None = None,
    displacement: float | None = None,
    time_convention: TimeConvention = "exp(-iwt)",
) -> Hydrodynamics:
    """Read the coefficients of one rigid body from a Capytaine netCDF dataset.

    Args:
        path: The dataset, which must hold both radiation results and hydrostatics.
        rotation_centre: The point (m) that the file's rotations are about, if the file does not say.
        displacement: Displaced volume (m^3). If neither this nor the file gives it, the body is taken to
            displace its own mass.
        time_convention: The time factor of the phases in the file, if a converter has changed it.

    Returns:
        The coefficients about the origin, with the time factor `exp(+i omega t)`.

    Raises:
        InputError: If the file is damaged or incomplete, or holds several bodies or a forward speed.
    """
    path = Path(path)
    require_positive(str(path), displacement=displacement)
    dataset = _open(path)
    try:
        dataset = _arrange(dataset)
        centre = _rotation_centre(dataset, rotation_centre)
        move = motion_at(centre)
        waves = _solved_waves(path, dataset)
        require_positive("its water", rho=dataset.rho.item(), g=dataset.g.item())
        hull = Hydrodynamics(
            radiation=_radiation(dataset, waves, move),
            hydrostatics=_hydrostatics(path, dataset, centre, displacement),
            excitation=_excitation(waves, move),
            drift=_drift(path, waves),
            water_density=float(dataset.rho.item()),
            gravity=float(dataset.g.item()),
            depth=float(dataset.water_depth.item()) if "water_depth" in dataset.variables else None,
        )
        return in_our_time(hull, time_convention)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _open(path: Path) -> "Dataset":
    import netCDF4
    import xarray

    content = read_bytes(path)
    try:
        with netCDF4.Dataset(path.name, memory=content) as file:
            store = xarray.backends.NetCDF4DataStore(file)  # type: ignore[no-untyped-call]
            return xarray.open_dataset(store).load()
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path} is damaged or is not netCDF. Save it with export_dataset.") from error


def _arrange(dataset: "Dataset") -> "Dataset":
    """One case, by rising omega, with the six modes in our order."""
    if missing := [name for name in (*_NEEDED, *_MATRIX) if name not in dataset.variables]:
        raise InputError(
            f"it lacks {', '.join(missing)}. Save Capytaine's radiation results and hydrostatics together, "
            "for a body with a centre of mass."
        )
    for name in ("rho", "g", "water_depth", "forward_speed", "body", "body_name"):
        if name in dataset.dims:
            if dataset.sizes[name] > 1:
                raise InputError(f"it holds several values of {name}. Select one and save it again.")
            dataset = dataset.squeeze(name)
    if "forward_speed" in dataset.variables and dataset.forward_speed.item() != 0:
        raise InputError("forward speed is not modelled. Give results at zero speed.")
    for dimension in _MATRIX:
        names = [str(name).lower().rpartition("__")[2] for name in dataset[dimension].values]
        if sorted(names) != sorted(DOF_NAMES):
            raise InputError(
                f"its modes are {', '.join(names)}. Several floaters and flexible modes are not modelled: "
                "give the six modes of one rigid body."
            )
        dataset = dataset.isel({dimension: [names.index(mode) for mode in DOF_NAMES]})
    dataset = dataset.expand_dims("omega") if dataset.omega.ndim == 0 else dataset
    return dataset.swap_dims({dataset.omega.dims[0]: "omega"}).drop_duplicates("omega").sortby("omega")


def _solved_waves(path: Path, dataset: "Dataset") -> "Dataset":
    """The results without zero and infinite frequency, and without those that Capytaine left as NaN."""
    waves = dataset.isel(omega=(dataset.omega.values > 0) & np.isfinite(dataset.omega.values))
    skipped = waves.added_mass.isnull().any(_MATRIX).values
    if skipped.all():
        raise InputError("it holds no results at a finite frequency. Solve over a range of frequencies.")
    if skipped.any():
        omega = waves.omega.values[skipped]
        message = f"{path}: {len(omega)} frequencies from {omega[0]:.3g} to {omega[-1]:.3g} rad/s"
        warnings.warn(f"{message} have no results (NaN) and are left out.", ModelWarning, stacklevel=3)
    return waves.isel(omega=~skipped)


def _rotation_centre(dataset: "Dataset", given: Vector | None) -> Vector:
    stored = dataset.rotation_center.values.ravel() if "rotation_center" in dataset.variables else None
    if stored is not None and given is not None and not np.allclose(stored, given, atol=1e-3):
        raise InputError(f"its rotation centre is {stored.tolist()}, not {given}. Leave rotation_centre out.")
    centre = given if stored is None else stored.tolist()
    if centre is None:
        raise InputError("it does not say which point the rotations are about. Give rotation_centre.")
    x, y, z = centre
    require_finite("rotation_centre", x=x, y=y, z=z)
    return x, y, z


def _values(array: "DataArray", *dimensions: str) -> Complexes:
    if "complex" in array.dims:
        array = array.sel(complex="re") + 1j * array.sel(complex="im")
    if set(array.dims) != set(dimensions):
        raise InputError(f"a result varies with {array.dims}, where {dimensions} was expected.")
    values = np.asarray(array.transpose(*dimensions).values, dtype=np.complex128)
    if not np.isfinite(values).all():
        raise InputError("some results are NaN, where Capytaine failed or skipped. Drop those frequencies.")
    return values


def _radiation(dataset: "Dataset", waves: "Dataset", move: Floats) -> Radiation:
    def limit(omega: float) -> Floats | None:
        if omega not in dataset.omega.values or dataset.added_mass.sel(omega=omega).isnull().any():
            return None
        return move.T @ _values(dataset.added_mass.sel(omega=omega), *_MATRIX).real @ move

    return Radiation(
        frequencies=waves.omega.values,
        added_mass=move.T @ _values(waves.added_mass, "omega", *_MATRIX).real @ move,
        damping=move.T @ _values(waves.radiation_damping, "omega", *_MATRIX).real @ move,
        added_mass_infinite=limit(np.inf),
        added_mass_zero=limit(0.0),
    )


def _hydrostatics(path: Path, dataset: "Dataset", centre: Vector, displacement: float | None) -> Floats:
    """Buoyancy's stiffness about the origin. Older files give the centre of mass only by the inertia."""
    gravity, inertia = dataset.g.item(), _values(dataset.inertia_matrix, *_MATRIX).real
    mass = inertia[0, 0]
    require_positive("inertia_matrix", mass=mass)
    arm = (inertia[1, 5] / mass, inertia[2, 3] / mass, inertia[0, 4] / mass)
    if "center_of_mass" in dataset.variables:
        arm = tuple(dataset.center_of_mass.values.ravel() - centre)
    stiffness = _values(dataset.hydrostatic_stiffness, *_MATRIX).real - weight_stiffness(mass * gravity, arm)
    displaced = mass
    if displacement is not None:
        displaced = displacement * dataset.rho.item()
    elif "disp_mass" in dataset.variables:
        displaced = dataset.disp_mass.item()
    elif any(centre):
        message = f"{path} gives no displacement, so the body is taken to displace its own mass."
        warnings.warn(f"{message} Give displacement if it does not.", ModelWarning, stacklevel=3)
    return buoyancy_at_origin(stiffness, centre, displaced * gravity)


def _excitation(waves: "Dataset", move: Floats) -> WaveLoad | None:
    if "excitation_force" in waves:
        force = waves.excitation_force
    elif "diffraction_force" in waves and "Froude_Krylov_force" in waves:
        force = waves.diffraction_force + waves.Froude_Krylov_force
    else:
        return None
    force = force if "wave_direction" in force.dims else force.expand_dims("wave_direction")
    values = _values(force, "wave_direction", "omega", "influenced_dof") @ move
    return _by_heading(force.wave_direction.values, waves.omega.values, values)


def _drift(path: Path, waves: "Dataset") -> WaveLoad | None:
    """The results of far_field_mean_drift_force, if they were merged in. Its yaw is about the origin."""
    names = {0: "drift_force_surge", 1: "drift_force_sway", 5: "drift_force_yaw"}
    if not all(name in waves for name in names.values()) or "wave_direction_k" not in waves.dims:
        return None
    values = np.zeros((waves.sizes["wave_direction_k"], waves.sizes["omega"], 6), dtype=np.complex128)
    for mode, name in names.items():
        pairs = _values(waves[name], "wave_direction_k", "wave_direction_l", "omega")
        values[..., mode] = np.einsum("hhf->hf", pairs).real
    return checked_drift(_by_heading(waves.wave_direction_k.values, waves.omega.values, values), path)


def _by_heading(radians: Floats, frequencies: Floats, values: Complexes) -> WaveLoad:
    if np.abs(radians).max() > 4 * np.pi:
        raise InputError(
            "its wave directions look like degrees, but Capytaine took them as radians. Rerun it."
        )
    headings, first = np.unique(on_circle(np.degrees(radians)), return_index=True)
    return WaveLoad(headings, frequencies, values[first])
