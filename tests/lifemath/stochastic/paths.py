"""The slow, plain reference: every path of a tree, one by one."""

import math
from itertools import accumulate, product

import numpy as np


def paths(years, reversion=0.0):
    """Each path's probability, and its up-moves so far at the start of each year."""
    for moves in product((0, 1), repeat=years - 1):
        ups, chance = [0, *accumulate(moves)], 1.0
        for k, move in enumerate(moves):
            up = min(max(0.5 - reversion * (2 * ups[k] - k) / 2, 0), 1)
            chance *= up if move else 1 - up
        if chance:
            yield chance, ups


def deaths(cohort, ups):
    """The q of each year on one path."""
    force = -math.log1p(-cohort.first_q)
    return np.array(
        [
            -math.expm1(-force * math.exp(cohort.growth * k + cohort.volatility * (2 * j - k)))
            for k, j in enumerate(ups)
        ]
    )


def short_rates(tree, ups):
    return np.array([tree.rates[k, j] for k, j in enumerate(ups)])


def from_one(factors):
    return np.cumprod([1.0, *factors])


def moments(chances, rows):
    """The mean and the covariance."""
    chances, rows = np.array(chances), np.array(rows)
    mean = chances @ rows
    return mean, (rows - mean).T @ ((rows - mean) * chances[:, None])


def by_time_of_death(point, years):
    """What one contract pays at each t: a row for each year of death, and a last for survival."""
    payments, rows = point.payments, np.zeros((years + 1, years + 1))
    for died in range(years + 1):
        for t in range(point.term + 1):
            rows[died, t] += payments.certain[t]
            if t <= died:
                rows[died, t] += payments.survival[t] - payments.premium[t]
        if died < point.term:
            rows[died, died + 1] += payments.death[died]
    return rows


def time_of_death(cohort, ups):
    """The probability of each row of `by_time_of_death`."""
    q = deaths(cohort, ups)
    return from_one(1 - q) * [*q, 1.0]
