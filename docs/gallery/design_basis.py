"""A climate from a design basis's return values, and how far its Hs may be off."""

from pathlib import Path

from moorcast.uq import metocean

Path("basis.csv").write_text("years,hs,tp\n1,7.5,11.8\n10,9.6,13.1\n100,11.6,14.2\n")
fit = metocean.climate_from_returns("basis.csv")
print(*fit.assumptions, sep="\n")

climate = fit.climate
mild, severe = climate.plausible_heights.limits
for years in (1, 100, 10_000):
    low, best, high = (float(hs.return_level(years)) for hs in (mild, climate.hs, severe))
    print(f"{years:>6,} years: Hs {best:.1f} m, between {low:.1f} and {high:.1f} m")
