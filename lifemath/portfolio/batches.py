"""From entries to batches of policies that are ready to be valued: read, checked and priced."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lifemath.errors import InputError
from lifemath.model.payments import DECEASED, PAYING
from lifemath.model.policy import Lives
from lifemath.model.premiums import USED_UP
from lifemath.model.products import ENDOWMENT, TERM
from lifemath.mortality.tables import MAX_AGE, LifeTable
from lifemath.policies.entries import Entries
from lifemath.policies.faults import FaultList
from lifemath.policies.headers import HeaderRules
from lifemath.policies.intake import read_policies
from lifemath.policies.life_tables import SECOND, TABLE_COLUMNS, BatchTables
from lifemath.policies.named_tables import NamedTables, Tables
from lifemath.policies.policies import Policies, take
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.row_warnings import WarningList
from lifemath.portfolio.values import policy_values, tariff_premiums

T = TypeVar("T")

_SAME_VALUE = 1e-12
_LOW_PREMIUM, _HIGH_PREMIUM = 2 / 3, 2.0
"""Times the tariff's. A half-yearly instalment lies below, and ordinary loadings within."""


def checked(batches: Iterable[Entries], tables: Tables, source: str) -> Iterator[Policies]:
    """The policies of each batch, without a basis and without warnings."""
    named = NamedTables(tables)

    def read(checks: RowChecks) -> Policies:
        return priced(checks, read_policies(checks, BatchTables(checks, named)))

    return faultless(batches, read, source, HeaderRules())


def faultless(
    batches: Iterable[Entries],
    read: Callable[[RowChecks], T],
    source: str,
    rules: HeaderRules,
    warnings: WarningList | None = None,
) -> Iterator[T]:
    """What `read` makes of each batch. After a fault the rest is only checked, then refused."""
    faults, rows = FaultList(), 0
    for entries in batches:
        checks = RowChecks(entries, faults, rules, warnings)
        if not checks.count:
            continue
        rows += checks.count
        batch = read(checks)
        if not faults:
            yield batch
    if faults:
        raise faults.error(source)
    if not rows:
        raise InputError(source, "has headers but no policies. Add a row for each policy.")


def priced(checks: RowChecks, policies: Policies) -> Policies:
    """With the tariff's premium where none is given."""
    columns = policies.columns
    if (rows := np.flatnonzero(np.isnan(columns.contract.premium))).size:
        premium = columns.contract.premium.copy()
        premium[rows] = tariff_premiums(take(columns, rows), policies.tables)
        is_used_up = np.isnan(premium)
        checks.refuse("alpha", is_used_up, USED_UP, ["table", "entry_age", "term", "premium_term"])
        premium[is_used_up] = 0.0
        contract = columns.contract._replace(premium=premium)
        policies = replace(policies, columns=columns._replace(contract=contract))
    check_open_tables(checks, policies, "table", columns.lives)
    return policies


def warn_of_given_premiums(checks: RowChecks, policies: Policies) -> None:
    """Of those that are still due. Without a status, 0 is the way to say that none is."""
    columns, contract = policies.columns, policies.columns.contract
    is_given = (contract.premium > 0) | ((contract.premium == 0) & checks.is_filled("status"))
    is_due = (contract.status == PAYING) & (columns.t < contract.premium_term)
    first_ages, lives = np.array([table.first_age for table in policies.tables]), columns.lives
    can_be_priced = (lives.age >= first_ages.take(lives.table)) & (
        (lives.second_age >= first_ages.take(lives.second_table)) | ~policies.has_second_life
    )
    if not (rows := np.flatnonzero(is_given & is_due & can_be_priced)).size:
        return
    tariffs, share = tariff_premiums(take(columns, rows), policies.tables), np.ones(len(policies))
    share[rows] = contract.premium[rows] / np.where(tariffs > 0, tariffs, np.nan)
    for kind, where in (
        ("low_premium", share < _LOW_PREMIUM),
        ("high_premium", share > _HIGH_PREMIUM),
    ):
        checks.warn(kind, where, share=float(share[where.argmax()]))


def check_open_tables(checks: RowChecks, policies: Policies, column: str, lives: Lives) -> None:
    """A table that is not closed must not end while its rates still matter."""
    columns, tables = policies.columns._replace(lives=lives), policies.tables
    term = columns.contract.term
    ends = np.array([np.inf if table.is_closed else table.last_age + 1 for table in tables])
    if (np.maximum(lives.age, lives.second_age) + term).max() <= ends.min():
        return
    is_short = lives.age + term > ends.take(lives.table)
    if policies.has_second_life.any():
        second = lives.second_age + term > ends.take(lives.second_table)
        is_short |= second & policies.has_second_life
    is_short &= columns.contract.status != DECEASED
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
    if column != "table":
        is_short &= checks.is_filled(column)
    checks.refuse(column, is_short, remedy, [*TABLE_COLUMNS, *SECOND, "term", "product"])
