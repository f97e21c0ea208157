"""The two-degree-of-freedom model of a vessel and its riser as a function of standard normals."""

import math

import numpy as np

import solvers
from campaign.models.base import StudyModel, mark_failed, still_ok
from campaign.models.contract import Layout, Rows, Status, Variable
from campaign.study import Study, StudySettings
from solvers.arrays import Floats
from uq.reading import InputError

_BATCH = 512
_OUTPUTS = {
    "vessel": Variable("m", "the vessel's surge at the last instant"),
    "riser": Variable("m", "the riser's deflection at the last instant"),
}


class RiserModel(StudyModel):
    def __init__(self, study: Study) -> None:
        settings, riser = study.settings, study.settings.response.riser
        assert riser is not None
        _check_weather(settings)
        system = solvers.VesselAndRiser(**riser.model_dump(exclude={"output"}, exclude_none=True))
        steps = settings.simulation.model_dump(include={"duration", "wave_band", "step"}, exclude_none=True)
        self.simulator, self._output = solvers.RiserSimulator(system, **steps), riser.output
        super().__init__(study, waves=self.simulator.dim)

    @property
    def batch_size(self) -> int:
        return _BATCH

    def warm_up(self) -> None:
        self.evaluate(np.zeros((1, self.dim)))

    def own_layout(self) -> Layout:
        return Layout({"response": _OUTPUTS[self._output]} | _OUTPUTS, {})

    def respond(self, u: Floats, rows: Rows) -> None:
        seas: dict[tuple[solvers.Jonswap, float], list[int]] = {}
        for row in still_ok(rows):
            sea = self.settings_of(rows, row).sea_state
            assert sea is not None
            waves = solvers.Jonswap(rows["hs"][row], rows["tp"][row], sea.gamma)
            angle = math.radians(rows["current_towards"][row] - rows["waves_from"][row] - 180)
            seas.setdefault((waves, rows["current_speed"][row] * math.cos(angle)), []).append(row)
        for (waves, current), chosen in seas.items():
            motion = self.simulator.run(waves, u[chosen, self.inputs.waves], current)
            rows["vessel"][chosen], rows["riser"][chosen] = motion.T
            for row in np.array(chosen)[~np.isfinite(motion).all(axis=1)].tolist():
                mark_failed(rows, row, Status.NOT_CONVERGED, "the solution diverged; shorten simulation.step")
        rows["response"][:] = rows[self._output]


def _check_weather(settings: StudySettings) -> None:
    sea = settings.sea_state
    if sea is None or sea.hs is None:
        raise InputError("response.riser needs a [sea_state] with hs and its period.")
    unused = [f"sea_state.{key}" for key in sea.given("wind_speed", "wind_from", "gusts")]
    unused += [f"simulation.{key}" for key in settings.simulation.given("transient", "line_waves")]
    unused += [f"current.{key}" for key in settings.current.given("depths")] if settings.current else []
    unused += settings.given("site", "strength")
    if unused:
        raise InputError(f"remove {' and '.join(unused)}, which the riser model does not use.")
