"""MoorDyn input files: versions 1 and 2, for OpenFAST or stand-alone. MAP++ files share their layout."""

from solvers.formats.moordyn.reader import read_moordyn, read_mooring_file

__all__ = ["read_moordyn", "read_mooring_file"]
