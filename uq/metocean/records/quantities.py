"""The quantities that records hold, the names they go by, and their codes for a missing value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats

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
    """`names` are in order of preference; values outside `limits` are impossible."""

    unit: str
    limits: tuple[float, float]
    names: str = ""
    can_be_99: bool = False

    def is_code(self, written: Floats) -> NDArray[np.bool_]:
        coded = np.isin(written, _CODES) | (np.abs(written) > 1e9)
        if not self.can_be_99:
            coded |= np.isin(written, _SMALL_CODES)
        # Where nothing else is negative, -1, -9 and -99 are codes too.
        negative = np.isin(written, (-1.0, -9.0, -9.9, -99.0, -99.9))
        if not np.any((written < 0) & ~coded & ~negative):
            coded |= negative
        return np.asarray(coded)


def _direction(names: str = "") -> Quantity:
    return Quantity("deg", (-180, 360), names, can_be_99=True)


QUANTITIES = {
    "hs": Quantity("m", (0, 30), "hm0 wvht swh vhm0 hsig significantwaveheight sigwaveheight waveheight "
                   "seasurfacewavesignificantheight"),
    "tz": Quantity("s", (0, 30), "tm02 t02 apd mp2 vtm02 vtza zeroupcrossingperiod zerocrossingperiod "
                   "meanzerocrossingperiod meanzeroupcrossingperiod zeroupcrossingwaveperiod"),
    "tp": Quantity("s", (0, 40), "dpd pp1d vtpk tpeak peakperiod peakwaveperiod spectralpeakperiod "
                   "dominantperiod dominantwaveperiod"),
    "wind_speed": Quantity("m/s", (0, 90), "wspd ws ws10 w10 uw wind meanwindspeed windspd windspeed10m "
                           "windspeedat10m"),
    "wind_from": _direction("wdir wd wd10 winddirection winddir windfromdirection winddirectionfrom "
                            "winddirection10m"),
    "wind_towards": _direction("windto windtodirection winddirectionto winddirectiontowards"),
    "wind_east": Quantity("m/s", (-90, 90), "eastwardwind uwnd"),
    "wind_north": Quantity("m/s", (-90, 90), "northwardwind vwnd"),
    "waves_from": _direction("mwd vmdr wavefrom wavedirection wavedir meanwavedirection wavedirectionfrom "
                             "seasurfacewavefromdirection"),
    "waves_towards": _direction("wavesto waveto wavedirectionto wavedirectiontowards "
                                "seasurfacewavetodirection"),
    "current_speed": Quantity("m/s", (0, 6), "cspd current seawaterspeed", can_be_99=True),
    "current_towards": _direction("cdir currentto currentdirection currentdir currentdirectionto "
                                  "currentdirectiontowards directionofseawatervelocity"),
    "current_from": _direction("currentdirectionfrom"),
    "current_east": Quantity("m/s", (-6, 6), "uo eastwardseawatervelocity", can_be_99=True),
    "current_north": Quantity("m/s", (-6, 6), "vo northwardseawatervelocity", can_be_99=True),
    "depth": Quantity("m", (-11000, 11000), "bindepth currentdepth", can_be_99=True),
}  # fmt: skip

OPPOSITES = {"wind_towards": "wind_from", "waves_towards": "waves_from", "current_from": "current_towards"}
SURFACE = ("hs", "tz", "tp", "wind_speed", "wind_from", "waves_from")
CURRENT = ("depth", "current_speed", "current_towards")
