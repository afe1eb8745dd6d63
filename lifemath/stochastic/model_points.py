"""Model points: groups of equal contracts, as the variance split and the hedge take them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from lifemath.errors import InputError
from lifemath.inputs.checks import finite, whole
from lifemath.inputs.text import fold
from lifemath.model.contracts import contract
from lifemath.model.products import PRODUCTS, product_name
from lifemath.model.schedules import Schedule
from lifemath.stochastic.limits import MAX_TREE_YEARS, not_negative

IN_ARREARS = "annuity_in_arrears"
MODEL_PRODUCTS = (*PRODUCTS, IN_ARREARS)
_ARREARS_WORDS = (fold(IN_ARREARS), "nachschuessigerente", "rentenachschuessig")


@dataclass(frozen=True)
class ModelPoint:
    """`count` contracts on lives of one cohort, with `term` years left from today.

    The products and their terms are those of `lifemath.contract`, so an `annuity` is paid in
    advance. An `annuity_in_arrears` is paid a year later, from deferral + 1 to term.
    """

    group: str
    product: str
    term: int
    benefit: float
    count: float
    cohort: str | None = None
    """Not needed where the payments are certain."""
    premium: float = 0.0
    premium_term: int | None = None
    deferral: int = 0
    free: bool = False
    """Whether a hedge may change the count, from `lower` to `upper`."""
    lower: float | None = None
    upper: float | None = None
    payments: Schedule = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        with within("model_points", f"group {self.group}"):
            whole(self.term, "term", 1, MAX_TREE_YEARS)
            not_negative(self.count, "count")
            for name, bound in (("lower", self.lower), ("upper", self.upper)):
                if bound is not None:
                    finite(bound, name)
            object.__setattr__(self, "payments", self._schedule())

    @property
    def depends_on_life(self) -> bool:
        payments = self.payments
        return bool(payments.survival.any() or payments.death.any() or payments.premium.any())

    def _schedule(self) -> Schedule:
        in_arrears = fold(str(self.product)) in _ARREARS_WORDS
        try:
            product = "annuity" if in_arrears else product_name(self.product)
        except InputError:
            raise InputError(
                "product",
                f"{self.product!r} is unknown. Choose one of: {', '.join(MODEL_PRODUCTS)}.",
            ) from None
        made = contract(
            product, self.term, self.benefit, self.premium, self.premium_term, self.deferral
        )
        return Schedule([0, *made.survival[:-1]], premium=made.premium) if in_arrears else made


@contextmanager
def within(argument: str, row: str) -> Iterator[None]:
    """Attribute any refusal inside the block to a row of the table `argument`."""
    try:
        yield
    except InputError as error:
        raise InputError(argument, f"{row}, {error}") from None
