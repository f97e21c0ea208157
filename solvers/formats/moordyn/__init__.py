"""MoorDyn input files: versions 1 and 2, for OpenFAST or stand-alone."""

from solvers.formats.moordyn.reader import read_moordyn

__all__ = ["read_moordyn"]
