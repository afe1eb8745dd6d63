"""The 15-year rule of section 5(4) DeckRV, on which the Zinszusatzreserve (ZZR) rests."""

from lifemath.engine.compilable import Integer, Real, compilable

ZZR_YEARS = 15


@compilable
def lowering(rate: Real, reference_rate: float, ahead: Integer, years: int) -> Real:
    """What the rule adds to the technical rate of the year that starts `ahead` years from now."""
    return (reference_rate - rate) * ((rate > reference_rate) & (ahead < years))
