"""The policy table's columns, and its entries as they were given: in a file, frame or range."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from lifemath.errors import InputError
from lifemath.inputs.text import fold, parse_number
from lifemath.policies.policies import Labels
from lifemath.readers.records import Batch, Fault, Field, match_headers


def _field(name: str, synonyms: str, numeric: bool = True, required: bool = True) -> Field:
    return Field(name, synonyms.split(", "), numeric, required)


FIELDS = (
    _field(
        "id",
        "Vertrag, Police, Vertragsnummer, Vertragsnr, Vertrags-ID, Policennummer, Policennr, Nr, "
        "Nummer, Versicherungsnummer, Versicherungsscheinnummer, VSNR, policy, policy id, "
        "policy number, policy no, contract id",
        numeric=False,
    ),
    _field(
        "product", "Produkt, Versicherungsart, Tarif, Tarifart, Produktart, product type", False
    ),
    _field("table", "Tafel, Sterbetafel, Ausscheideordnung, life table, mortality table", False),
    _field("entry_age", "Eintrittsalter, Beginnalter, Alter bei Beginn, issue age, age at entry"),
    _field(
        "term",
        "Laufzeit, Versicherungsdauer, Dauer, Vertragsdauer, Vertragslaufzeit, policy term",
    ),
    _field(
        "elapsed",
        "abgelaufen, abgelaufene Dauer, Bestandsdauer, abgelaufene Jahre, abgelaufene Zeit, "
        "abgelaufene Laufzeit, abgelaufene Versicherungsdauer, verstrichen, verstrichene Jahre, "
        "verstrichene Zeit, vergangen, vergangene Jahre, Vertragsalter, years elapsed, "
        "years in force",
    ),
    _field(
        "benefit",
        "Leistung, Versicherungssumme, Summe, VS, Versicherungsleistung, sum insured, sum assured",
    ),
    _field(
        "rate",
        "Rechnungszins, Zins, Zinssatz, Garantiezins, technical rate, interest rate, interest",
    ),
    _field(
        "premium_term",
        "Beitragsdauer, Beitragszahlungsdauer, Beitragszahldauer, Zahlungsdauer, Prämiendauer, "
        "Prämienzahlungsdauer, Prämienzahldauer, paying term",
        required=False,
    ),
    _field(
        "deferral",
        "Aufschub, Aufschubzeit, Aufschubdauer, Aufschubfrist, deferment",
        required=False,
    ),
    _field(
        "premium",
        "Beitrag, Prämie, Jahresbeitrag, Jahresprämie, annual premium, yearly premium",
        required=False,
    ),
    _field("count", "Anzahl, Stück, Stückzahl, Anzahl Verträge, policy count", required=False),
    _field("group", "Gruppe, Bestandsgruppe, Teilbestand, Segment", numeric=False, required=False),
    _field("birth_year", "Geburtsjahr, Jahrgang, year of birth", required=False),
    _field("alpha", "Abschlusskosten, Zillmersatz, acquisition costs", required=False),
    _field("beta", "Inkassokosten, beta1, collection costs", required=False),
    _field("gamma", "Verwaltungskosten, administration costs", required=False),
    _field("gamma1", "Verwaltungskosten beitragspflichtig", required=False),
    _field("gamma2", "Verwaltungskosten beitragsfrei", required=False),
    _field(
        "frequency",
        "Zahlweise, Zahlungsweise, Beitragszahlweise, payment frequency",
        numeric=False,
        required=False,
    ),
    _field(
        "annuity_frequency", "Rentenzahlweise, Rentenzahlungsweise", numeric=False, required=False
    ),
)

_LABELLED = [field.name for field in FIELDS[1:] if not field.numeric]
_BATCH_ROWS = 2_000_000
_MISSPELT = 0.85


@dataclass(frozen=True, eq=False)
class Entries:
    """Some rows of the table, unchecked. Columns that it lacks are left out."""

    row: Any
    """The number or label of each row, as the user knows it."""
    headers: dict[str, str]
    lacks_id: NDArray[np.bool_]
    labels: dict[str, Labels]
    numbers: dict[str, NDArray[Any]]
    """A blank is NaN, and so is a cell that is among the faults."""
    faults: list[Fault]


def refuse_misspelt(ignored: Iterable[str], found: Collection[str], source: str) -> None:
    """A misspelt optional column would leave its default in force unnoticed."""
    meaning = {fold(word): f.name for f in FIELDS for word in (f.name, *f.synonyms)}
    for header in ignored:
        for word in get_close_matches(fold(header), meaning, 1, _MISSPELT):
            if meaning[word] not in found and not header[-1].isdigit():
                raise InputError(
                    source,
                    f"the column {header!r} is unknown, but looks like {meaning[word]}. "
                    "Correct its header, or rename it if it means something else.",
                )


def file_entries(batches: Sequence[Batch], headers: dict[str, str]) -> Entries:
    frame = pl.concat(batch.frame for batch in batches)
    return Entries(
        frame["row"].to_numpy(),
        headers,
        frame["id"].is_null().to_numpy(),
        {name: _file_labels(frame[name]) for name in _LABELLED if name in headers},
        {f.name: frame[f.name].to_numpy() for f in FIELDS if f.numeric and f.name in headers},
        [fault for batch in batches for fault in batch.faults],
    )


class PolicyFrame:
    """A pandas or polars DataFrame, or a dict of columns. Its index names the rows."""

    def __init__(self, policies: Any) -> None:
        import pandas as pd

        if isinstance(policies, pl.DataFrame):
            policies = {column.name: column.to_numpy() for column in policies}
        try:
            self._frame = pd.DataFrame(policies, copy=False)
        except (TypeError, ValueError):
            raise InputError("policies", "needs named columns, all of one length.") from None
        headers = [str(header) for header in self._frame.columns]
        self._positions = match_headers(headers, FIELDS, "policies")
        self._headers = {name: headers[position] for name, position in self._positions.items()}
        refuse_misspelt(set(headers) - set(self._headers.values()), self._headers, "policies")
        self.id = self._frame.iloc[:, self._positions["id"]]

    def __iter__(self) -> Iterator[Entries]:
        for first in range(0, len(self._frame), _BATCH_ROWS):
            yield self._entries(self._frame.iloc[first : first + _BATCH_ROWS])

    def _entries(self, frame: Any) -> Entries:
        columns = {name: frame.iloc[:, position] for name, position in self._positions.items()}
        lacks_id = columns.pop("id").isna().to_numpy()
        labels = {name: _frame_labels(columns.pop(name)) for name in _LABELLED if name in columns}
        numbers, faults = {}, []
        for name, column in columns.items():
            numbers[name], remedies = _frame_numbers(column)
            faults += [
                Fault(frame.index[position], self._headers[name], *remedy)
                for position, remedy in remedies.items()
            ]
        return Entries(frame.index, self._headers, lacks_id, labels, numbers, faults)


def _file_labels(column: pl.Series) -> Labels:
    texts = column.fill_null("")
    names = texts.unique().sort().to_list()
    return Labels(texts.cast(pl.Enum(names)).to_physical().to_numpy(), names)


def _frame_labels(column: Any) -> Labels:
    if column.dtype == "category":
        codes, names = column.cat.codes.to_numpy(), column.cat.categories
    else:
        codes, names = column.factorize()
    # pandas marks a blank as -1.
    return Labels(codes.astype(np.int32) + 1, ["", *(_label(name) for name in names)])


def _label(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def _frame_numbers(column: Any) -> tuple[NDArray[Any], dict[int, tuple[str, str]]]:
    """The numbers, and by position the text and remedy of each cell that holds none."""
    if column.dtype.kind in "iuf":
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind != "f"
        return column.to_numpy() if is_plain else column.to_numpy(np.float64, na_value=np.nan), {}
    numbers, remedies = np.full(len(column), np.nan), {}
    cells = column.to_numpy(object)
    for position in np.flatnonzero(column.notna()).tolist():
        try:
            numbers[position] = _number(cells[position])
        except InputError as error:
            remedies[position] = (str(cells[position]), error.problem)
    return numbers, remedies


def _number(cell: object) -> float:
    if isinstance(cell, float | Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    text = cell.strip() if isinstance(cell, str) else "?"
    try:
        number = parse_number(text) if text else math.nan
    except InputError:
        raise InputError("", "It is text that reads two ways. Enter it as a number.") from None
    if number is None:
        raise InputError("", "That is no number. Enter one.")
    return number
