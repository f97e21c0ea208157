"""What `[life]` and `[design]` add to any method's summary, from the store alone."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from campaign.estimates import Summary
from campaign.integrity.corrosion import area_left, wastage
from campaign.integrity.design_cases import stored_cases
from campaign.integrity.design_checks import design_checks
from campaign.integrity.service_life import service_life
from campaign.integrity.settings import DesignSettings
from campaign.store import Results

_LISTS = ("figures", "warnings", "assumptions", "tables", "plots")


def with_integrity(summary: Summary, results: Results) -> Summary:
    life, design = results.study.settings.life, results.study.settings.design
    parts = [summary]
    if life:
        parts.append(service_life(results, life))
    if design:
        parts.append(_design(results, design, summary))
    joined: dict[str, Any] = {name: [x for part in parts for x in getattr(part, name)] for name in _LISTS}
    return replace(summary, **joined)


def _design(results: Results, design: DesignSettings, summary: Summary) -> Summary:
    study, life = results.study, results.study.settings.life
    if (cases := stored_cases(study, results)) is None:
        return Summary("design", warnings=["The design sea state has not been simulated yet."])
    area = area_left(wastage(study), life.years if life else 0)
    strengths = area * np.array([section.type.breaking_strength for section in study.mooring.sections])
    intact = not (study.settings.damage.absent or study.settings.damage.break_times)
    known = {figure.key: figure.value for figure in summary.figures if intact}
    one, two = (known.get(f"annual_{key}_probability", math.nan) for key in ("failure", "two_line"))
    checks = design_checks(design, cases, results.samples["section"].values.tolist(), strengths, (one, two))
    age = f"after {life.years} years of corrosion" if life and area.min() < 1 else "as new"
    return replace(checks, assumptions=[f"Design checks take mean properties, and breaking strengths {age}."])
