"""Checks and conversions for what callers pass in: numbers, labels and columns."""
