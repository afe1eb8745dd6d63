"""Regression workbooks: live formulas beside the figures that the sources publish."""
