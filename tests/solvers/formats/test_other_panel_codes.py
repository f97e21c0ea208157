"""Nemoh and Capytaine files of a point mass and a spring, written about a point away from the origin."""

import numpy as np
import pytest
import xarray as xr

from solvers.errors import ModelWarning
from solvers.formats import read_capytaine, read_nemoh
from uq.reading import InputError

CENTRE = (3.0, 0.0, -2.0)
OMEGA = np.array([0.5, 1.0])
MASS = np.diag([10.0, 10, 10, 0, 0, 0])
# A waterplane of 4 m2 at the centre; 5 m3 of buoyancy acts 1 m above the centre of gravity.
STIFFNESS = 1e4 * np.diag([0, 0, 4.0, 5, 5, 0])
MODES = ["Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"]


def check(hull):
    assert hull.radiation.frequencies == pytest.approx(OMEGA)
    at = ([0, 0, 2, 4, 5], [0, 4, 4, 4, 5])
    assert hull.radiation.added_mass[0][at] == pytest.approx([10, -20, -30, 130, 90])
    assert hull.radiation.damping[1][at] == pytest.approx([10, -20, -30, 130, 90])
    assert hull.hydrostatics[[2, 2, 3, 4], [2, 4, 3, 4]] == pytest.approx(
        1e4 * np.array([4, -12, -5, 36 - 5])
    )
    assert hull.excitation.headings == pytest.approx([270])
    assert hull.excitation.values[0, 0] == pytest.approx([7j, 0, 0, 0, -14j, 0], abs=1e-9)


def numbers(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def write_nemoh(folder, unit="w (rad/s)", first=lambda omega: omega, bodies=1):
    modes = "6 ! modes\n" + numbers([kind, *axis, *CENTRE] for kind in (1, 2) for axis in np.eye(3))
    radiation = (
        f'Zone t="Motion of body 1 in DoF {i + 1}",I= 2,F=POINT\n'
        + numbers([first(w), *np.c_[MASS[i], w * MASS[i]].ravel()] for w in OMEGA)
        for i in range(6)
    )
    files = {
        "Nemoh.cal": f"--- Sea\n1000 ! RHO\n10 ! G\n0\n0 0\n--- Bodies\n{bodies}\nm.dat\n8 6\n{2 * modes}",
        "Mesh/KH.dat": numbers(STIFFNESS),
        "Mesh/Hydrostatics.dat": "XF = 3 - XG = 3\nYF = 0 - YG = 0\nZF = -1 - ZG = -2\nDisplacement = 5.0",
        "Results/RadiationCoefficients.tec": f'VARIABLES="{unit}"\n' + "".join(radiation),
        "Results/ExcitationForce.tec": f'VARIABLES="{unit}"\nZone t="beta = -90.0 deg",I= 2,F=POINT\n'
        + numbers([first(w), 7, -np.pi / 2, *[0] * 10] for w in OMEGA),
        "Results/QTF/OUT_QTFM_N.dat": "w1[rad/s] w2[rad/s] beta1[deg] beta2[deg] DOF MOD PHASE Re Im\n"
        "0.5 0.5 0 0 1 1 0 1 0\n1 0.5 0 0 1 3 90 0 3\n1 1 0 0 1 2 0 2 0\n",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize(
    ("unit", "first"),
    [("w (rad/s)", lambda w: w), ("f (Hz)", lambda w: w / (2 * np.pi)), ("T (s)", lambda w: 2 * np.pi / w)],
)
def test_nemoh_is_moved_to_the_origin(tmp_path, unit, first):
    check(read_nemoh(write_nemoh(tmp_path, unit, first)))


def test_nemoh_qtf_and_its_diagonal(tmp_path):
    hull = read_nemoh(write_nemoh(tmp_path) / "Nemoh.cal", qtf=True)
    assert hull.qtf.values[0, ..., 0] == pytest.approx(1e4 * np.array([[1, 3j], [-3j, 2]]))
    assert hull.drift.values[0, 1] == pytest.approx([2e4, 0, 0, 0, -4e4, 0])


def test_nemoh_refusals(tmp_path):
    with pytest.raises(InputError, match=r"Nemoh\.cal does not exist"):
        read_nemoh(tmp_path)
    with pytest.raises(InputError, match="line 7: several floaters"):
        read_nemoh(write_nemoh(tmp_path, bodies=2))
    path = write_nemoh(tmp_path) / "Results/RadiationCoefficients.tec"
    path.write_text("\n".join(path.read_text().splitlines()[:-1]))
    with pytest.raises(InputError, match="cut short"):
        read_nemoh(tmp_path)


def capytaine_dataset():
    """By period, with its modes in reverse."""
    matrix = ("influenced_dof", "radiating_dof")
    force = np.zeros((2, 2, 1, 6))
    force[1, ..., 0] = -7
    dataset = xr.Dataset(
        {
            "added_mass": (("period", *matrix), [MASS, MASS]),
            "radiation_damping": (("period", *matrix), OMEGA[:, None, None] * MASS),
            "hydrostatic_stiffness": (matrix, STIFFNESS),
            "inertia_matrix": (matrix, 5000 * np.eye(6)),
            "excitation_force": (("complex", "period", "wave_direction", "influenced_dof"), force),
        },
        {"period": 2 * np.pi / OMEGA, "omega": ("period", OMEGA), "wave_direction": [-np.pi / 2]}
        | {"complex": ["re", "im"], "rho": 1000.0, "g": 10.0, **dict.fromkeys(matrix, MODES)},
    )
    return dataset.isel({name: slice(None, None, -1) for name in ("period", *matrix)})


def test_capytaine_is_moved_to_the_origin(tmp_path):
    path = tmp_path / "hull.nc"
    capytaine_dataset().assign(rotation_center=("space", list(CENTRE)), disp_mass=5000.0).to_netcdf(path)
    check(read_capytaine(path))
    with pytest.raises(InputError, match="its rotation centre is"):
        read_capytaine(path, rotation_centre=(0, 0, 0))


def test_older_capytaine_files_need_their_centre(tmp_path):
    path = tmp_path / "hull.nc"
    capytaine_dataset().to_netcdf(path)
    with pytest.raises(InputError, match="Give rotation_centre"):
        read_capytaine(path)
    with pytest.warns(ModelWarning, match="displace its own mass"):
        check(read_capytaine(path, rotation_centre=CENTRE))
    deeper = read_capytaine(path, rotation_centre=CENTRE, displacement=6.0)
    assert deeper.hydrostatics[3, 3] == pytest.approx(-7e4)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.drop_vars("hydrostatic_stiffness"), "lacks hydrostatic_stiffness"),
        (lambda d: d.isel(radiating_dof=[0, 1]), "six modes of one rigid body"),
        (lambda d: d.assign_coords(forward_speed=2.0), "forward speed"),
        (lambda d: d.assign_coords(wave_direction=[90.0]), "look like degrees"),
        (lambda d: d.expand_dims(water_depth=[30.0, 50.0]), "several values of water_depth"),
    ],
)
def test_capytaine_refusals(tmp_path, damage, message):
    damage(capytaine_dataset()).to_netcdf(tmp_path / "hull.nc")
    with pytest.raises(InputError, match=rf"hull\.nc: .*{message}"):
        read_capytaine(tmp_path / "hull.nc", rotation_centre=(0, 0, 0))


def test_a_cut_netcdf_file(tmp_path):
    path = tmp_path / "hull.nc"
    capytaine_dataset().to_netcdf(path)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged or is not netCDF"):
        read_capytaine(path)
