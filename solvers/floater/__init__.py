"""The floater: hydrodynamic coefficients, mass and drag."""
