"""First- and second-order reliability, on a function or on a quadratic surface fitted to it."""

from uq.form_sorm.analysis import form
from uq.form_sorm.result import FormResult
from uq.form_sorm.surface import Surface, box_behnken, fit_surface
from uq.form_sorm.surface_form import SurfaceResult, response_surface

__all__ = ["FormResult", "Surface", "SurfaceResult", "box_behnken", "fit_surface", "form", "response_surface"]
