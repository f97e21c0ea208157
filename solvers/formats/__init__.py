"""Readers of other tools' files."""

from solvers.formats.moordyn import read_moordyn
from solvers.formats.text import record_files
from solvers.formats.wamit import read_wamit

__all__ = ["read_moordyn", "read_wamit", "record_files"]
