"""From entries to batches of policies that are ready to be valued: read, checked and priced."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.model.policy import Policy
from lifemath.model.premiums import USED_UP, level_premium, pricing_parts
from lifemath.model.products import ENDOWMENT, TERM
from lifemath.mortality.tables import MAX_AGE, LifeTable
from lifemath.policies.entries import Entries
from lifemath.policies.faults import Faults, Review
from lifemath.policies.intake import read_policies
from lifemath.policies.life_tables import TABLE_COLUMNS, NamedTables, Tables
from lifemath.policies.policies import Policies, every, take
from lifemath.portfolio.values import policy_values

_SAME_VALUE = 1e-12


def checked(batches: Iterable[Entries], tables: Tables, source: str) -> Iterator[Policies]:
    """The policies of each batch. After a fault the rest is only checked, then all is refused."""
    faults, named, rows = Faults(), NamedTables(tables or {}), 0
    for entries in batches:
        review = Review(entries, faults)
        if not len(entries.row):
            continue
        rows += len(entries.row)
        policies = _priced(review, read_policies(review, named))
        _check_open_tables(review, policies)
        if not faults:
            yield policies
    if faults:
        raise faults.error(source)
    if not rows:
        raise InputError(source, "has headers but no policies. Add a row for each policy.")


def tariff_premiums(columns: Policy, tables: list[LifeTable]) -> Floats:
    """Those that make the reserve zero at the start, without bonus. NaN where none does."""
    count = len(columns.t)
    new = columns._replace(t=every(count, 0), fraction=every(count, 0.0))
    parts = (new._replace(contract=part) for part in pricing_parts(new.contract))
    return level_premium(*(policy_values(part, tables) for part in parts))


def _priced(review: Review, policies: Policies) -> Policies:
    columns = policies.columns
    rows = np.flatnonzero(np.isnan(columns.contract.premium))
    if not rows.size:
        return policies
    premium = columns.contract.premium.copy()
    premium[rows] = tariff_premiums(take(columns, rows), policies.tables)
    is_used_up = np.isnan(premium)
    review.refuse("alpha", is_used_up, USED_UP, ["table", "entry_age", "term", "premium_term"])
    premium[is_used_up] = 0.0
    contract = columns.contract._replace(premium=premium)
    return replace(policies, columns=columns._replace(contract=contract))


def _check_open_tables(review: Review, policies: Policies) -> None:
    """A table that is not closed must not end while its rates still matter."""
    columns, tables = policies.columns, policies.tables
    lives, term = columns.lives, columns.contract.term
    ends = np.array([np.inf if table.is_closed else table.last_age + 1 for table in tables])
    if max(lives.age.max(), lives.second_age.max()) + term.max() <= ends.min():
        return
    is_short = lives.age + term > ends.take(lives.table)
    if policies.has_second_life.any():
        second = lives.second_age + term > ends.take(lives.second_table)
        is_short |= second & policies.has_second_life
    if not (rows := np.flatnonzero(is_short)).size:
        return
    some = take(columns, rows)
    # An endowment pays the same in its last year, alive or not, but that year needs its q too.
    product = np.where(some.contract.product == ENDOWMENT, TERM, some.contract.product)
    some = some._replace(contract=some.contract._replace(product=product))
    longer = [
        table if table.is_closed else LifeTable([*table.q, *[0.0] * MAX_AGE], table.first_age)
        for table in tables
    ]
    dead, alive = policy_values(some, tables), policy_values(some, longer)
    is_short[rows] = np.abs(alive - dead) > _SAME_VALUE * np.abs(alive)
    remedy = (
        "The table ends before the contract does, with q below 1. "
        "Close the table with a last q of 1, choose another, or shorten the term."
    )
    review.refuse("table", is_short, remedy, [*TABLE_COLUMNS, "term", "product"])
