"""The quantities that records hold, the names they go by, and their codes for a missing value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats

MAX_ROWS = 10_000_000

_CODES = (
    999.0,
    999.9,
    999.99,
    9999.0,
    9999.9,
    99999.0,
    -999.0,
    -999.9,
    -9999.0,
    -99999.0,
    -32767.0,
    -32768.0,
)
_SMALL_CODES = (99.0, 99.9, 99.99, -99.0, -99.9, -99.99)


@dataclass(frozen=True)
class Quantity:
    """`names` and the CF `standard_names` are in order of preference. Values past `limits` are impossible."""

    unit: str
    limits: tuple[float, float]
    names: str = ""
    standard_names: str = ""
    can_be_99: bool = False

    def is_code(self, written: Floats) -> NDArray[np.bool_]:
        coded = _among(written, _CODES) | (np.abs(written) > 1e9)
        if not self.can_be_99:
            coded |= _among(written, _SMALL_CODES)
        # Where nothing else is negative, -1, -9 and -99 are codes too.
        negative = _among(written, (-1.0, -9.0, -9.9, -99.0, -99.9))
        if not np.any((written < 0) & ~coded & ~negative):
            coded |= negative
        return np.asarray(coded)


def _among(written: Floats, codes: tuple[float, ...]) -> NDArray[np.bool_]:
    """Compared in single precision, in which netCDF files hold them."""
    return np.isin(np.clip(written, -1e9, 1e9).astype(np.float32), np.array(codes, np.float32))


def _direction(names: str, standard_names: str) -> Quantity:
    return Quantity("deg", (-180, 360), names, standard_names, can_be_99=True)


_WAVE = "sea_surface_wave_"
_MOMENT = f"{_WAVE}mean_period_from_variance_spectral_density_"

QUANTITIES = {
    "hs": Quantity(
        "m", (0, 30),
        "hm0 wvht swh vhm0 hsig significantwaveheight sigwaveheight waveheight hmo wavehs wssh vcar "
        "significantheight signwaveheight waveheightsignificant waveheightsig vavh whth h13 vghs "
        "htsgw htsgwsfc htsgwsurface significantheightwindwavesandswell",
        f"{_WAVE}significant_height significant_height_of_wind_and_swell_waves significant_wave_height",
    ),
    "tz": Quantity(
        "s", (0, 30),
        "tm02 t02 apd mp2 vtm02 tm2 vtza wavetz averagewpd upcrossperiod zeroupcrossingperiod "
        "zerocrossingperiod meanzerocrossingperiod meanzeroupcrossingperiod zeroupcrossingwaveperiod "
        "zerocrossingwaveperiod meanzerocrossingwaveperiod averagezerocrossingwaveperiod",
        f"{_MOMENT}second_frequency_moment {_WAVE}zero_upcrossing_period",
    ),
    "tp": Quantity(
        "s", (0, 40),
        "dpd pp1d vtpk tpeak peakperiod peakwaveperiod spectralpeakperiod dominantperiod dominantwaveperiod "
        "wavetp wppe dominantwpd wavepeakperiod waveperiodpeak perpw perpwsfc perpwsurface",
        f"{_WAVE}period_at_variance_spectral_density_maximum",
    ),
    "fp": Quantity(
        "Hz", (0, 2), "peakfrequency wavepeakfrequency peakwavefrequency",
        f"{_WAVE}frequency_at_variance_spectral_density_maximum {_WAVE}peak_frequency",
    ),
    "te": Quantity(
        "s", (0, 40), "tm10 t0m1 vtm10 energyperiod waveenergyperiod", f"{_MOMENT}inverse_frequency_moment"
    ),
    "tm01": Quantity("s", (0, 30), "t01 mp1 vtm01", f"{_MOMENT}first_frequency_moment"),
    "wind_speed": Quantity(
        "m/s", (0, 90),
        "wspd ws uw wind meanwindspeed windspd windspeedat wnd ff windvelocity horizontalwindspeed",
        "wind_speed",
    ),
    "wind_from": _direction(
        "wdir wd winddirection winddir windfromdirection winddirectionfrom meanwinddirection wnddir dwi d10",
        "wind_from_direction",
    ),
    "wind_towards": _direction(
        "windto windtodirection winddirectionto winddirectiontowards", "wind_to_direction"
    ),
    "wind_east": Quantity("m/s", (-90, 90), "eastwardwind uwnd uwind windu uwindcomponent", "eastward_wind"),
    "wind_north": Quantity(
        "m/s", (-90, 90), "northwardwind vwnd vwind windv vwindcomponent", "northward_wind"
    ),
    "waves_from": _direction(
        "mwd vmdr wavefrom wavedirection wavedir meanwavedirection wavedirectionfrom meanwavedir "
        "wavemeandirection wavedirectionmean wavedirmean mdir dirm wavedm th1m "
        "vped dirp pwd wavedp th1p peakwavedirection wavepeakdirection peakdirection dominantwavedirection "
        "dirpw dirpwsfc dirpwsurface",
        f"{_WAVE}from_direction {_WAVE}mean_from_direction "
        f"{_WAVE}from_direction_at_variance_spectral_density_maximum",
    ),
    "waves_towards": _direction(
        "wavesto waveto wavedirectionto wavedirectiontowards thq pdir", f"{_WAVE}to_direction"
    ),
    "current_speed": Quantity(
        "m/s", (0, 6),
        "cspd current hcsp currentspd currspd currspeed curspd currentvelocity oceancurrentvelocity "
        "horizontalcurrentspeed surfacecurrentspeed",
        "sea_water_speed", can_be_99=True,
    ),
    "current_towards": _direction(
        "cdir currentto currentdirection currentdir currentdirectionto currentdirectiontowards hcdt "
        "currdir curdir oceancurrentdirection surfacecurrentdirection",
        "sea_water_velocity_to_direction direction_of_sea_water_velocity sea_water_to_direction",
    ),
    "current_from": _direction(
        "currentdirectionfrom", "sea_water_velocity_from_direction sea_water_from_direction"
    ),
    "current_east": Quantity(
        "m/s", (-6, 6), "utotal uo ewct ucur wateru currentu ucurrent",
        "eastward_sea_water_velocity surface_eastward_sea_water_velocity",
        can_be_99=True,
    ),
    "current_north": Quantity(
        "m/s", (-6, 6), "vtotal vo nsct vcur waterv currentv vcurrent",
        "northward_sea_water_velocity surface_northward_sea_water_velocity",
        can_be_99=True,
    ),
    "depth": Quantity("m", (-11000, 11000), "deph bindepth currentdepth sensordepth", can_be_99=True),
}  # fmt: skip

OPPOSITES = {"wind_towards": "wind_from", "waves_towards": "waves_from", "current_from": "current_towards"}
DIRECTIONS = (*OPPOSITES, *OPPOSITES.values())
SURFACE = ("hs", "tz", "tp", "wind_speed", "wind_from", "waves_from")
MEAN_PERIODS = ("te", "tm01")
CURRENT = ("depth", "current_speed", "current_towards")


def subject(key: str) -> str:
    """What a quantity describes: "wind", "current" or "waves"."""
    start = key.split("_")[0]
    return start if start in ("wind", "current") else "current" if key == "depth" else "waves"
