"""Make the shipped Gulf of Mexico climate from NDBC's yearly files for buoy 42040, 1995 to 2017.

python -m tests.example_data.fit_gulf_climate FOLDER_OF_YEARLY_FILES
"""

import sys
from pathlib import Path

from uq.metocean import Climate, fit_climate, read_records

TARGET = Path(__file__).parents[2] / "campaign/examples/climates/gulf-42040-storms.toml"

# NDBC lists 10 m from March 2010 on, but only the 10 m discus hull of those years is that tall.
ANEMOMETER = {"1995-01-01": 5, "2010-12-10": 10, "2016-01-25": 5}

# For the central Gulf, recalled from API Bulletin 2INT-MET (2007) and not checked against its text.
# Each return period has its Hs (m) and its 1-hour wind at 10 m (m/s).
CRITERIA = {10: (10.0, 33.0), 100: (15.8, 48.0), 1000: (19.8, 60.0), 10_000: (22.1, 67.2)}
HURRICANE_WIND = {"storm_hs": 9.0, "storm_exponent": 0.95}

CURRENT = {
    "assumed": True,
    "speed": {"distribution": "weibull", "mean": 0.22, "deviation": 0.09, "growth_with_hs": 0.25},
    "direction": {"distribution": "von-mises", "mean": 0, "concentration": 1, "relative_to": "waves"},
    "profile": {"shape": "table", "depths": [0, 50, 150, 500], "shares": [1, 0.75, 0.25, 0.1]},
}
SOURCE = (
    "Parameters fitted to the public-domain records of the NOAA National Data Buoy Center's station 42040 "
    "(29.2 N, 88.2 W), December 1995 to 2017. An example, not a design basis."
)
ASSUMPTIONS = (
    "ASSUMPTION: Hs cannot pass 22 m, 30 % above the record's highest (16.91 m, in Hurricane Katrina).",
    "ASSUMPTION: the region's 100-year Hs is 15.8 m, with a CoV of 0.2. The record alone, which holds both "
    "Ivan and Katrina, gives far more.",
    "ASSUMPTION: above Hs 9 m the wind grows as Hs^0.95, so that its return values are near the criteria for "
    "the central Gulf. The buoy's low anemometer, sheltered by the waves, measured only 30 m/s in 15 m seas.",
    "ASSUMPTION: the whole current, since the buoy measures none. It grows with Hs, leans the way the waves "
    "travel and fades below 150 m. It has no Loop Current.",
    "ASSUMPTION: the anemometer was at 5 m on the small hulls, though NDBC lists 10 m for the later ones.",
    "gamma = 2 gives the record's ratio of Tp to Tz, 1.35, in seas above 9 m.",
)


def gulf_climate(folder: Path) -> Climate:
    records = read_records(folder / "42040h*.txt*")
    known = {"upper_bound": 22, "return_values": {100: (CRITERIA[100][0], 0.2)}}
    fitted = fit_climate(records, anemometer_height=ANEMOMETER, gamma=2, **known).climate
    words = {"name": "Gulf of Mexico, buoy 42040", "source": SOURCE, "notes": ASSUMPTIONS + fitted.notes}
    wind = fitted.wind.model_copy(update=HURRICANE_WIND)
    return fitted.with_current(CURRENT).model_copy(update=words | {"wind": wind})


if __name__ == "__main__":
    gulf_climate(Path(sys.argv[1])).save(TARGET)
