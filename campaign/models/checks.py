"""The checks that every command makes of a study's model before it spends time on simulations."""

import math
from collections.abc import Iterator

import numpy as np

import solvers
from campaign.errors import errors_located_in
from campaign.models.base import StudyModel
from campaign.models.build import build_model
from campaign.models.contract import Status
from campaign.models.mooring import MooringModel, section_strengths
from campaign.study import Study
from campaign.study.assembly.sea import design_weather
from campaign.study.consistency import campaign_needs, warn
from campaign.study.design_seas import design_gamma, design_seas
from solvers.arrays import Floats
from solvers.lines.mooring import Mooring
from solvers.lines.statics import Statics
from solvers.sea.spectra import wave_spectrum
from solvers.sea.state import Jonswap
from uq.reading import InputError

_MOST_AT_REST = 0.5
_MOST_OUTSIDE_BAND = 0.02
_REFUSED_OUTSIDE_BAND = 0.5


def checked_model(study: Study) -> StudyModel:
    """Build the study's model and check it. Afterwards `study.warnings` is complete."""
    if not study.verified:
        study.verify()
    model = build_model(study)
    if isinstance(model, MooringModel):
        with study.warning_log.recording(), errors_located_in(study.origin):
            _check_at_rest(model.system.mooring)
            check_wave_band(list(_spectra(study)), model.simulator.settings.wave_band)
    return model


def campaign_model(study: Study) -> StudyModel:
    """The checked model of a study that has all that a campaign needs."""
    model = checked_model(study)
    for text in missing_for_campaign(study):
        raise InputError(f"{study.origin}: {text}")
    check_fixed_waves(model)
    return model


def missing_for_campaign(study: Study) -> list[str]:
    return campaign_needs(study.settings, study.mooring if study.settings.response.uses_mooring else None)


def check_fixed_waves(model: StudyModel) -> None:
    """Try a regular or recorded wave, which only the solver can judge."""
    study, sea = model.study, model.study.settings.sea_state
    if isinstance(model, MooringModel) and sea and (sea.height or sea.record):
        with study.warning_log.recording(), errors_located_in(study.origin):
            rows = model.evaluate(np.zeros((1, model.dim)))
            for reason in rows["reason"][rows["status"] == Status.INVALID_INPUT]:
                raise InputError(reason)


def utilisation_at_rest(mooring: Mooring, statics: Statics) -> Floats:
    """Each line's largest ratio of tension to MBL; NaN if an MBL is not known."""
    shares, owners = statics.section_tension / section_strengths(mooring), np.array(mooring.section_lines)
    return np.array([shares[owners == line].max() for line in range(len(mooring.lines))])


def _check_at_rest(mooring: Mooring) -> None:
    shares = utilisation_at_rest(mooring, solvers.solve_statics(mooring))
    for line, share in zip(mooring.lines, shares, strict=True):
        if share > _MOST_AT_REST:
            warn(f"line {line.name} is at {share:.0%} of its MBL at rest. Check its length and ends.")


def _spectra(study: Study) -> Iterator[Jonswap]:
    """The severe seas that decide the study's answer."""
    if climate := study.climate:
        periods = study.settings.reliability.return_periods
        heights = np.array([climate.hs.return_level(years) for years in periods], dtype=float)
        u = np.zeros((len(periods), climate.dim))
        u[:, 0] = np.clip(climate.hs.to_normal(heights), -8, 8)
        for hs, tp in zip(heights, climate.sea_states(u).as_dict()["tp"], strict=True):
            yield Jonswap(float(hs), float(tp), climate.gamma)
    for each in study.by_direction or (study,):
        if (sea := each.settings.sea_state) and sea.hs:
            yield Jonswap(sea.hs, design_weather(sea)["tp"], sea.gamma)
    if design := study.settings.design:
        for one in design_seas(study.settings, study.climate, study.parameters):
            yield Jonswap(one.hs, one.tp, design_gamma(design, study.climate))


def check_wave_band(seas: list[Jonswap], band: tuple[float, float]) -> None:
    if not seas:
        return
    worst = max(seas, key=lambda waves: share_outside(waves, band))
    outside = share_outside(worst, band)
    if outside <= _MOST_OUTSIDE_BAND:
        return
    low, high = (2 * math.pi * end for end in band)
    advice = f"Widen it: that sea has its peak at {2 * math.pi / worst.tp:.2g} rad/s."
    if share_outside(worst, (low, high)) < outside / 2:
        advice = f"The band is in rad/s. If yours is in Hz, write [{low:.3g}, {high:.3g}]; if not, widen it."
    message = (
        f"{outside:.1%} of the wave energy at Hs {worst.hs:.3g} m and Tp {worst.tp:.3g} s is outside "
        f"simulation.wave_band, so tensions would be too low. {advice}"
    )
    if outside > _REFUSED_OUTSIDE_BAND:
        raise InputError(message)
    warn(message)


def share_outside(waves: Jonswap, band: tuple[float, float]) -> float:
    frequencies = np.geomspace(*band, 4000)
    return max(
        0.0, 1 - float(np.trapezoid(wave_spectrum(waves, frequencies), frequencies)) / (waves.hs / 4) ** 2
    )
