"""Warns of rows whose product, table and premiums do not go together."""

import re
from collections.abc import Iterator

import numpy as np

from lifemath.inputs.text import fold, words
from lifemath.model.payments import PAYING
from lifemath.model.policy import Policy
from lifemath.model.products import ANNUITY, PURE_ENDOWMENT, SURVIVOR_ANNUITY
from lifemath.mortality.tables import BUILT_IN_TABLES, LifeTable
from lifemath.policies.life_tables import BatchTables, TableUse
from lifemath.policies.policies import Mask
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import FEMALE, MALE

_DAV_KIND = re.compile(r"(?:dav|avoe)\d{2,4}([rt])")
"""R is for annuities (Renten), and T for death cover (Todesfall)."""
_SEX_OF_ENDING = {"m": MALE, "f": FEMALE, "w": FEMALE}


def warn_of_doubts(checks: RowChecks, policy: Policy, tables: BatchTables) -> None:
    """Before the premiums are derived."""
    contract = policy.contract
    is_early = (contract.premium_term > contract.deferral.clip(1)) & (contract.status == PAYING)
    is_early &= (contract.product == ANNUITY) & (contract.premium != 0)
    checks.warn("annuity_while_paying", is_early & (policy.t < contract.premium_term))
    found: dict[tuple[str, str], Mask] = {}
    for use in tables.uses:
        for kind, table, where in _doubtful_tables(checks, policy, tables, use):
            found[kind, table] = where | found.get((kind, table), np.False_)
    for (kind, table), where in found.items():
        checks.warn(kind, where, table=table)


def _doubtful_tables(
    checks: RowChecks, policy: Policy, tables: BatchTables, use: TableUse
) -> Iterator[tuple[str, str, Mask]]:
    product = policy.contract.product
    for_survival = (product == ANNUITY) | (product == PURE_ENDOWMENT)
    for_death = ~for_survival & (product != SURVIVOR_ANNUITY)
    for code, choice in enumerate(use.chosen.names):
        if not choice:
            continue
        (name, table, sex), where = choice, use.chosen.codes == code
        if (kind := _DAV_KIND.match(fold(name))) and kind[1] == "t":
            yield "survival_on_death_table", name, where & for_survival
        elif kind:
            yield "death_on_annuity_table", name, where & for_death
            if name in BUILT_IN_TABLES and table is LifeTable.built_in(name):
                matters = ~np.isnan(checks.given(use.life.birth_year)) | checks.has_basis
                yield "table_without_trend", name, where & matters & ~for_death
        if sex and _SEX_OF_ENDING.get(words(name)[-1], sex) != sex:
            yield "table_of_other_sex", name, where
        if use.column == "table" and tables.named.replaces_another(name):
            yield "premium_on_replaced_table", name, where & np.isnan(policy.contract.premium)
