"""First- and second-order reliability, on a function or on a quadratic surface fitted to it."""

from uq.design_point.analysis import form
from uq.design_point.result import FormResult
from uq.design_point.surface import Surface, box_behnken, fit_surface
from uq.design_point.surface_form import SurfaceResult, response_surface

__all__ = ["FormResult", "Surface", "SurfaceResult", "box_behnken", "fit_surface", "form", "response_surface"]
