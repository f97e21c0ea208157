"""Physics: sea and wind, floater, lines, statics, and readers of other tools' files.

Names are imported on first use, so that reading a file does not load the compiler.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solvers.errors import ConvergenceError, InputError, ModelWarning
    from solvers.floater.body import DragTable, Floater
    from solvers.floater.headings import extend_headings
    from solvers.floater.hydrodynamics import Hydrodynamics, Qtf, Radiation, WaveLoad
    from solvers.formats import read_capytaine, read_moordyn, read_nemoh, read_wamit, record_files
    from solvers.kernel.rainflow import rainflow_sum
    from solvers.lines.catenary import elastic_catenary
    from solvers.lines.library import line_type
    from solvers.lines.mooring import Line, Lump, Mooring, Point, Seabed, Section
    from solvers.lines.properties import DynamicStiffness, FatigueCurve, LineType
    from solvers.lines.statics import Statics, solve_statics
    from solvers.riser import RiserSimulator, VesselAndRiser
    from solvers.sea.state import CurrentProfile, ElevationRecord, Jonswap, RegularWave, SeaState
    from solvers.simulation.case import Case, Settings
    from solvers.simulation.coupled import Simulator
    from solvers.simulation.driven import drive
    from solvers.simulation.outcome import Failure, Outcome, Series
    from solvers.simulation.scheduling import warm_up
    from solvers.system import System, mooring_stiffness, natural_periods, refined

_HOMES = {
    "errors": "ConvergenceError InputError ModelWarning",
    "floater.body": "DragTable Floater",
    "floater.headings": "extend_headings",
    "floater.hydrodynamics": "Hydrodynamics Qtf Radiation WaveLoad",
    "formats": "read_capytaine read_moordyn read_nemoh read_wamit record_files",
    "kernel.rainflow": "rainflow_sum",
    "lines.catenary": "elastic_catenary",
    "lines.library": "line_type",
    "lines.mooring": "Line Lump Mooring Point Seabed Section",
    "lines.properties": "DynamicStiffness FatigueCurve LineType",
    "lines.statics": "Statics solve_statics",
    "riser": "RiserSimulator VesselAndRiser",
    "sea.state": "CurrentProfile ElevationRecord Jonswap RegularWave SeaState",
    "simulation.case": "Case Settings",
    "simulation.coupled": "Simulator",
    "simulation.driven": "drive",
    "simulation.outcome": "Failure Outcome Series",
    "simulation.scheduling": "warm_up",
    "system": "System mooring_stiffness natural_periods refined",
}

__all__ = [
    "Case",
    "ConvergenceError",
    "CurrentProfile",
    "DragTable",
    "DynamicStiffness",
    "ElevationRecord",
    "Failure",
    "FatigueCurve",
    "Floater",
    "Hydrodynamics",
    "InputError",
    "Jonswap",
    "Line",
    "LineType",
    "Lump",
    "ModelWarning",
    "Mooring",
    "Outcome",
    "Point",
    "Qtf",
    "Radiation",
    "RegularWave",
    "RiserSimulator",
    "SeaState",
    "Seabed",
    "Section",
    "Series",
    "Settings",
    "Simulator",
    "Statics",
    "System",
    "VesselAndRiser",
    "WaveLoad",
    "drive",
    "elastic_catenary",
    "extend_headings",
    "line_type",
    "mooring_stiffness",
    "natural_periods",
    "rainflow_sum",
    "read_capytaine",
    "read_moordyn",
    "read_nemoh",
    "read_wamit",
    "record_files",
    "refined",
    "solve_statics",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"solvers.{module}"), name)
    raise AttributeError(f"module 'solvers' has no attribute {name!r}")
