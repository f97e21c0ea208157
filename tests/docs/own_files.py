"""Small stand-ins for the files that the manual expects its reader to bring."""

import math
import shutil

import numpy as np
import pandas as pd
import xarray as xr

from campaign.examples import ROOT
from tests.docs.pages import blocks
from uq.metocean import load_climate

_NDBC_HEADER = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE
#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi    ft
"""
_MOORDYN = """\
--------------------- MoorDyn Input File ---------------------
Four chains in 300 m
----------------------- LINE TYPES ---------------------------
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (-) (-) (-) (-) (-)
chain 0.288 512.0 2.19e9 -1.0 0 1.33 1.0 0.2 0.5
---------------------- POINTS --------------------------------
ID Attachment X Y Z Mass Volume CdA CA
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
{points}
---------------------- LINES ---------------------------------
ID LineType AttachA AttachB UnstrLen NumSegs Outputs
(#) (name) (#) (#) (m) (-) (-)
{lines}
---------------------- OPTIONS -------------------------------
300 WtrDpth
------------------------- need this line ---------------------
"""


def write_own_files(folder):
    write_buoy(folder / "buoy")
    write_era5(folder / "era5")
    write_tables(folder)
    write_mooring(folder / "MoorDyn.dat")
    (folder / "hull").mkdir()
    for path in (ROOT / "hulls" / "semi").glob("semi.*"):
        shutil.copy(path, folder / "hull" / f"hull{path.suffix}")


def write_tables(folder):
    """The manual's scatter table and design basis, each under the name on its first line."""
    for text in blocks("metocean-tables", "text"):
        (folder / text.split()[1]).write_text(text)


def write_buoy(folder, years=(2001, 2002, 2003)):
    """NDBC's yearly files, drawn from the shipped climate."""
    folder.mkdir(exist_ok=True)
    climate = load_climate(ROOT / "climates" / "gulf-42040.toml")
    for year in years:
        times = pd.date_range(f"{year}-01-01", f"{year}-12-31 21:00", freq="3h")
        seas = pd.DataFrame(climate.sample(len(times), year).as_dict())
        rows = (
            f"{time:%Y %m %d %H %M} {sea.wind_from:3.0f} {sea.wind_speed:4.1f} 99.0 {sea.hs:5.2f} "
            f"{sea.tp:5.2f} {sea.tz:5.2f} {sea.waves_from:3.0f} 9999.0 999.0 999.0 999.0 99.0 99.00\n"
            for time, sea in zip(times, seas.itertuples(), strict=True)
        )
        (folder / f"42040h{year}.txt").write_text(_NDBC_HEADER + "".join(rows))


def write_era5(folder):
    """A download from the Climate Data Store: waves and wind in files of their own, on grids of their own."""
    folder.mkdir()
    times = pd.date_range("2001-01-01", "2001-12-31 21:00", freq="3h")
    seas = load_climate(ROOT / "climates" / "gulf-42040.toml").sample(len(times), 1)
    east, north = (-seas.wind_speed * part(np.radians(seas.wind_from)) for part in (np.sin, np.cos))
    waves = {"swh": (seas.hs, "m"), "pp1d": (seas.tp, "s"), "mwd": (seas.waves_from, "Degree true")}
    winds = {"u10": (east, "m s**-1"), "v10": (north, "m s**-1")}
    for stream, step, variables in (("wave", 0.5, waves), ("oper", 0.25, winds)):
        axes = {
            "valid_time": times,
            "latitude": np.arange(57, 55.9, -step),
            "longitude": np.arange(2.5, 3.6, step),
        }
        field = np.ones([len(values) for values in axes.values()], dtype="f4")
        fields = {
            name: (tuple(axes), field * values[:, None, None], {"units": unit})
            for name, (values, unit) in variables.items()
        }
        xr.Dataset(fields, axes).to_netcdf(folder / f"data_stream-{stream}_stepType-instant.nc")


def write_mooring(path):
    points, lines = [], []
    for number, angle in enumerate(map(math.radians, (45, 135, 225, 315)), start=1):
        x, y = math.cos(angle), math.sin(angle)
        points.append(f"{2 * number - 1} Fixed {1250 * x:.2f} {1250 * y:.2f} -300 0 0 0 0")
        points.append(f"{2 * number} Coupled {53 * x:.2f} {53 * y:.2f} -20 0 0 0 0")
        lines.append(f"{number} chain {2 * number - 1} {2 * number} 1290 12 -")
    path.write_text(_MOORDYN.format(points="\n".join(points), lines="\n".join(lines)))
