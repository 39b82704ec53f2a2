"""Coefficients, catalogues and published measurements. README.md credits each file."""
