"""Assets against liabilities: value, duration, key years and the interest SCR of the difference."""

from lifemath.alm.gap import DurationGap, duration_gap

__all__ = ["DurationGap", "duration_gap"]
