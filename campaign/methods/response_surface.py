"""A response surface with FORM and SORM as a study's method."""

import numpy as np

from campaign.estimates import Summary
from campaign.estimates.surrogates.limits import limits_of
from campaign.estimates.surrogates.run_table import read_run_table
from campaign.estimates.surrogates.runs import realisation_count, variables_of
from campaign.estimates.surrogates.surface_summary import summarise_surfaces
from campaign.estimates.surrogates.surfaces import Surfaces, read_designs
from campaign.methods.context import Context
from campaign.methods.design_points import simulate
from campaign.methods.method import Method
from campaign.models import StudyModel
from campaign.models.contract import Rows
from campaign.store import Results
from campaign.study.schema.methods import ResponseSurfaceSettings
from campaign.study.study import errors_located_in
from uq.form_sorm import box_behnken
from uq.reading import InputError


class ResponseSurface(Method[ResponseSurfaceSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        if self.settings.file is None:
            _run_designs(self.settings, model, context, self.planned(model))

    def summarise(self, results: Results) -> Summary:
        return summarise_surfaces(self.settings, results)

    def planned(self, model: StudyModel) -> int:
        settings = self.settings
        study = model.study
        with errors_located_in(study.origin):
            size, limits = len(box_behnken(variables_of(study))), limits_of(study, settings.threshold)
            if limits[0].capacity is None:
                raise InputError(
                    "FORM needs a limit state. Give every line a breaking_strength, or give method.threshold."
                )
            if settings.file:
                read_run_table(study, settings.file, limits)
                return 0
            designs = max(len(settings.directions), 1) + settings.recentre
            return designs * size * realisation_count(study, settings.realisations)

    def extends(self, stored: ResponseSurfaceSettings) -> bool:
        if self.settings.recentre < stored.recentre:
            return False
        # The threshold steers only a design that is centred again.
        return self.settings.same_but(stored, "recentre", *["threshold"] * (not stored.recentre))


def _run_designs(method: ResponseSurfaceSettings, model: StudyModel, context: Context, planned: int) -> None:
    count = realisation_count(model.study, method.realisations)
    surfaces = Surfaces(model.study, limits_of(model.study, method.threshold))

    def run(centres: dict[int, dict[str, float]]) -> Rows:
        normals, directions = [], []
        for sea, centre in centres.items():
            variables = variables_of(surfaces.seas[sea])
            normals.append(variables.to_normal(box_behnken(variables, centre=centre, spread=method.spread)))
            directions += [sea + 1] * len(normals[-1])
        return simulate(model, context, np.concatenate(normals), count, np.array(directions))

    context.announce("design", planned)
    rows = run({sea: {} for sea in range(len(surfaces.seas))})
    if not method.recentre:
        return
    for sea, runs in enumerate(read_designs(surfaces, rows, count)):
        surfaces.start(sea, runs)
    for number in range(1, method.recentre + 1):
        if not surfaces.wants_moving():
            break
        context.announce(f"centring {number}", planned)
        sea, governing = surfaces.governing()
        # Rounded, so that a replay on another processor asks for the same points.
        centre = {
            name: float(f"{governing.form.design_point[name]:.5g}") for name in model.inputs.parameter_names
        }
        surfaces.move(read_designs(surfaces, run({sea: centre}), count)[0])
