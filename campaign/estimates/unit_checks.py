"""Noticing a limit and a response whose sizes differ so much that they must be in different units."""

import numpy as np

from campaign.store import Results
from solvers.arrays import Floats

_FAR = 100.0  # no ordinary margin is this wide, and the commonest slips of unit are wider


def unit_warnings(results: Results) -> list[str]:
    stored, settings = results.samples, results.study.settings
    threshold, units = getattr(settings.method, "threshold", None), stored["response"].attrs.get("units", "1")
    found = threshold_warnings(threshold, stored["response"].values, units)
    if settings.response.function and "breaking_strength" in stored:
        utilisation = (stored["section_max"] / stored["breaking_strength"]).values.max(axis=1)
        if span := _far_from(1.0, utilisation):
            found.append(
                f"The function's tensions are {span} times response.breaking_strength. "
                "Check that both are in N."
            )
    return found


def threshold_warnings(threshold: float | None, responses: Floats, units: str) -> list[str]:
    if not threshold or not (span := _far_from(threshold, responses)):
        return []
    unit = "" if units == "1" else f" {units}"
    return [
        f"method.threshold is {threshold:g}, far from every response, which range from {span}{unit}. "
        "Check that it is in the response's unit."
    ]


def _far_from(limit: float, values: Floats) -> str:
    """The range of the values, if they are all far larger or all far smaller than the limit."""
    values = values[np.isfinite(values)]
    if not values.any():
        return ""
    too_large = (values.min() > 0 or values.max() < 0) and np.abs(values).min() > _FAR * abs(limit)
    too_small = _FAR * np.abs(values).max() < abs(limit)
    return f"{values.min():.3g} to {values.max():.3g}" if too_large or too_small else ""
