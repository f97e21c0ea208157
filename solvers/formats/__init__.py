"""Readers of other tools' files."""

from solvers.formats.capytaine import read_capytaine
from solvers.formats.moordyn import read_moordyn
from solvers.formats.nemoh import read_nemoh
from solvers.formats.rotor import read_rotor_coefficients
from solvers.formats.text import record_files
from solvers.formats.wamit import read_wamit

__all__ = [
    "read_capytaine",
    "read_moordyn",
    "read_nemoh",
    "read_rotor_coefficients",
    "read_wamit",
    "record_files",
]
