"""Minimises a variance Nᵀ H N over some of the counts N, within bounds."""

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.stochastic.lattice import NodeMask

_RANK_TOLERANCE = 1e-12
"""Of the largest eigenvalue of the correlations. Rounding blurs those below it."""
_HOLD = 1e6
"""The weight that keeps the risk at its minimum while the counts move towards the given ones."""


def least_risk(
    matrix: Floats, counts: Floats, free: NodeMask, lower: Floats, upper: Floats
) -> tuple[Floats, bool]:
    """The best counts, and whether H singles them out. If not, those nearest to `counts`.

    Each free count must carry risk, and have room between its bounds.
    """
    deviation = np.sqrt(np.diag(matrix)[free])
    correlation = matrix[np.ix_(free, free)] / np.outer(deviation, deviation)
    values, vectors = np.linalg.eigh(correlation)
    kept = values > _RANK_TOLERANCE * values[-1]
    roots, directions = np.sqrt(values[kept]), vectors.T[kept]

    # Up to a constant, the risk after a move is |roots * directions @ (deviation * move) - aim|².
    aim = -directions @ (matrix[free] @ counts / deviation) / roots
    least, most = (lower - counts)[free], (upper - counts)[free]
    move = _least_squares(roots[:, None] * directions, aim, least * deviation, most * deviation)
    move /= deviation
    if not kept.all():
        held = _HOLD * np.linalg.qr((directions * deviation).T).Q.T
        system = np.vstack((held, np.eye(len(move))))
        move = _least_squares(system, np.append(held @ move, np.zeros_like(move)), least, most)

    best = counts.copy()
    best[free] += move
    for bound in (lower, upper):  # a count at its bound is to show as exactly that
        best = np.where(free & np.isclose(best, bound, rtol=1e-12, atol=1e-8), bound, best)
    return best, bool(kept.all())


def _least_squares(system: Floats, aim: Floats, least: Floats, most: Floats) -> Floats:
    from scipy.optimize import lsq_linear

    size = float(np.linalg.norm(aim)) or 1.0  # the solver's tolerance is absolute
    found = lsq_linear(
        system, aim / size, (least / size, most / size), "bvls", 1e-15, max_iter=100 * len(least)
    )
    if not found.success:
        raise InputError("model_points", "the search for the best mix failed. Free fewer groups.")
    return found.x * size
