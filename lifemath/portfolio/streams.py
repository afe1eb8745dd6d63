"""What is left of each policy, as a few streams of level payments."""

from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.portfolio.policies import Integers, Mask, Policies, Rows, compact, every, take
from lifemath.products.contracts import PRODUCTS


class Kind(IntEnum):
    ANNUITY = 0
    """At the times from start to stop - 1, if alive. No other kind has a start or instalments."""
    DEATH = 1
    """At the end of the year of death, on death before stop."""
    SURVIVAL = 2
    """At stop, if alive."""
    ENDOWMENT = 3
    """Both of the above."""
    CERTAIN = 4
    """At stop, alive or not."""


_BENEFIT = {
    "endowment": Kind.ENDOWMENT,
    "term": Kind.DEATH,
    "pure_endowment": Kind.SURVIVAL,
    "whole_life": Kind.DEATH,
    "annuity": Kind.ANNUITY,
    "term_fix": Kind.CERTAIN,
}
_KIND_OF_PRODUCT = np.array([_BENEFIT[product] for product in PRODUCTS], dtype=np.int16)


class Stream(NamedTuple):
    """Each array has an entry per policy. What the insurer pays is positive."""

    kind: Integers
    start: Integers
    stop: Integers
    amount: Floats
    frequency: Integers

    def is_of(self, *kinds: Kind) -> Mask:
        return np.logical_or.reduce([compact(self.kind) == kind.value for kind in kinds])

    def take(self, rows: Rows) -> Self:
        return type(self)(*(take(column, rows) for column in self))

    def times(self, factor: Floats) -> Self:
        return self._replace(amount=compact(self.amount) * factor)

    @property
    def last_payment(self) -> Integers:
        """Its time; 0 where there is none."""
        return (
            (self.stop - self.is_of(Kind.ANNUITY)) * (self.start < self.stop) * (self.amount != 0)
        )


class Outlook(NamedTuple):
    """The policies' future, in years from an anniversary and without instalments."""

    policies: Policies
    age: Integers
    streams: list[Stream]


def outgo(policies: Policies) -> list[Stream]:
    """All that does not depend on the premium: benefits and administration."""
    p = policies
    kind = _KIND_OF_PRODUCT.take(p.product)
    streams = [Stream(kind, p.deferral, p.term, p.benefit, p.benefit_frequency)]
    if compact(p.gamma1).any():
        streams.append(_annuity(0, p.premium_term, p.gamma1 * p.benefit))
    if compact(p.gamma2).any():
        streams.append(_annuity(p.premium_term, p.term, p.gamma2 * p.benefit))
    return streams


def unit_income(policies: Policies) -> list[Stream]:
    """A yearly premium of 1 with the costs that it causes: collection and acquisition."""
    p = policies
    streams = [_annuity(0, p.premium_term, compact(p.beta) - 1, p.premium_frequency)]
    if compact(p.alpha).any():
        streams.append(_annuity(0, 1, p.alpha * p.premium_term))
    return streams


def outlooks(policies: Policies) -> list[Outlook]:
    """The outlooks whose values add up to the value at the valuation date.

    Within a policy year that is linear between the values at the two anniversaries, plus the
    premium and less the annuity that have been paid for the time still to come.
    """
    streams = [*outgo(policies), *(s.times(policies.premium) for s in unit_income(policies))]
    t, fraction = policies.t, policies.fraction
    if not compact(fraction).any():
        return [outlook(policies, t, streams)]
    carried = np.sum([_paid_ahead(stream, t, fraction) for stream in streams], axis=0)
    earlier = [*(stream.times(1 - fraction) for stream in streams), _annuity(t, t + 1, -carried)]
    later = [stream.times(fraction) for stream in streams]
    return [outlook(policies, t, earlier), outlook(policies, t + (fraction > 0), later)]


def outlook(policies: Policies, t: Integers, streams: list[Stream]) -> Outlook:
    left = [yearly for stream in streams for yearly in _yearly(_left_at(stream, t))]
    return Outlook(policies, policies.entry_age + t, left)


def _left_at(stream: Stream, t: Integers) -> Stream:
    start = np.maximum(stream.start - t, 0) if compact(stream.start).any() else stream.start
    return stream._replace(start=start, stop=np.maximum(stream.stop - t, 0))


def _yearly(stream: Stream) -> list[Stream]:
    """Woolhouse's two terms: a share of a year's instalments counts as paid at its end."""
    if (compact(stream.frequency) == 1).all():
        return [stream]
    late = (1 - 1 / stream.frequency) / 2
    return [
        stream.times(1 - late),
        _annuity(stream.start + 1, stream.stop + 1, stream.amount * late),
    ]


def _paid_ahead(stream: Stream, t: Integers, fraction: Floats) -> Floats:
    """The part of the last instalment that is for the time until the next one."""
    instalments = np.ceil(np.round(fraction * stream.frequency, 9))
    is_running = stream.is_of(Kind.ANNUITY) & (stream.start <= t) & (t < stream.stop)
    return stream.amount * is_running * (instalments / stream.frequency - fraction)


def _annuity(
    start: Integers | int, stop: Integers | int, amount: Floats, frequency: Integers | int = 1
) -> Stream:
    years = (np.asarray(x, dtype=np.int16) for x in (Kind.ANNUITY, start, stop, frequency))
    kind, first, last, times = years
    count = max(np.size(stop), np.size(amount))
    return Stream(*(every(count, column) for column in (kind, first, last, amount, times)))
