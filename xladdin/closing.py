"""The year-end close, from its inputs to its folder: for the command and for Python."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import polars as pl

from lifemath.closing.basis import SHEETS, ClosingBasis, read_basis
from lifemath.closing.extract import Extract
from lifemath.closing.folder import CASH_FLOWS_FILE, RESULTS_FILE, SUMMARY_FILE
from lifemath.closing.movement import PreviousClose
from lifemath.closing.results import plain_columns
from lifemath.closing.summary import summary
from lifemath.closing.year_end import YearEnd, close_extract
from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.files.output import whole_file, whole_folder
from lifemath.files.writers import Dialect, record_writer
from lifemath.inputs.checks import one_of
from lifemath.inputs.fields import field_names
from lifemath.policies.named_tables import Tables
from lifemath.policies.policies import Labels

if TYPE_CHECKING:
    from pandas import DataFrame

REPORT_FILE = "report.xlsx"
FILES = (RESULTS_FILE, CASH_FLOWS_FILE, SUMMARY_FILE, REPORT_FILE)

FilePath: TypeAlias = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class Close:
    """What `close` returns: the contents of the folder's first three files."""

    results: "DataFrame"
    cashflows: "DataFrame"
    summary: dict[str, Any]


def close(
    extract: Any,
    basis: FilePath | Mapping[str, Any],
    output: FilePath | None = None,
    *,
    previous: FilePath | None = None,
    keep: Sequence[str] = (),
    language: str | None = None,
    tables: Tables = None,
    curve: CurveLike | None = None,
) -> Close:
    """The year-end close, as `xladdin close` runs it.

    `extract` is a file or a DataFrame. `basis` is the workbook, or its sheets by name as frames
    or mappings, such as `{"settings": {"valuation_date": "2026-12-31"}}`. `tables` and `curve` win
    over the basis's own. With `output`, that folder is written too, its report in the `language`
    "de" or "en". `previous` is the folder of an earlier close, and `keep` names further columns
    of the extract for the results. Faulty rows are refused together, as a `PolicyError`.
    """
    import pandas as pd

    if isinstance(basis, Mapping):
        read = _from_sheets(basis, tables, curve)
    else:
        read = read_basis(basis, tables=tables, curve=curve)
    rows, frames = Extract(extract, read, keep=[keep] if isinstance(keep, str) else keep), []
    year_end, written = run(
        rows,
        Path(extract) if isinstance(extract, str | PathLike) else None,
        None if output is None else Path(output),
        None if previous is None else Path(previous),
        language,
        take=lambda results: frames.append(pd.DataFrame(plain_columns(results))),
    )
    results = pd.concat(frames, ignore_index=True)
    return Close(results, pd.DataFrame(year_end.cash_flow_columns()), written)


def run(
    extract: Extract,
    file: Path | None,
    folder: Path | None,
    previous: Path | None = None,
    language: str | None = None,
    dialect: Dialect | None = None,
    take: Callable[[dict[str, Any]], object] = lambda _: None,
) -> tuple[YearEnd, dict[str, Any]]:
    """The close and its summary. `file` is the extract's, and `take` hears each batch's results."""
    language = one_of(language or ("de" if extract.is_german else "en"), ("de", "en"), "language")
    dialect, basis = dialect or extract.dialect or Dialect(), extract.basis
    before = PreviousClose(previous, basis.settings.valuation_date) if previous else None
    inputs = [*filter(None, [file]), *basis.sources, *(before.sources if before else ())]
    if folder is None:
        year_end = close_extract(extract, take, before)
        return year_end, summary(year_end, inputs, dialect)
    _check_outputs(folder, inputs)
    with whole_folder(folder) as target, ExitStack() as outputs:  # all files appear, or none
        write_results, write_flows = (
            outputs.enter_context(record_writer(target / name, dialect)) for name in FILES[:2]
        )
        # The report, which may be open in Excel, is the first to take its place.
        summary_draft, report_draft = (
            outputs.enter_context(whole_file(target / name)) for name in FILES[2:]
        )

        def write_and_take(results: dict[str, Any]) -> None:
            write_results(_frame(results))
            take(results)

        year_end = close_extract(extract, write_and_take, before)
        write_flows(_frame(year_end.cash_flow_columns()))
        written = summary(year_end, inputs, dialect)
        text = json.dumps(written, indent=1, ensure_ascii=False, allow_nan=False)
        summary_draft.write_text(text + "\n", encoding="utf-8")
        report_draft.write_bytes(_report(year_end, written, language))
    return year_end, written


def _report(year_end: YearEnd, written: dict[str, Any], language: str) -> bytes:
    from workbooks.report.closing import closing_report

    checksums = [(found["file"], found["sha256"]) for found in written["inputs"]]
    return closing_report(year_end, checksums, language).calculated[0]


def _check_outputs(folder: Path, inputs: Sequence[Path]) -> None:
    for path in inputs:
        if any(path.resolve() == (folder / name).resolve() for name in FILES):
            raise InputError(
                str(path), "is an input, and would be replaced. Choose another folder."
            )


def _frame(columns: Mapping[str, Any]) -> pl.DataFrame:
    def series(column: Any) -> pl.Series:
        if isinstance(column, Labels):
            names = pl.Series([name or None for name in column.names], dtype=pl.String)
            return names.gather(np.ascontiguousarray(column.codes))
        return pl.Series(column, dtype=None if isinstance(column, np.ndarray) else pl.String)

    return pl.DataFrame({name: series(column) for name, column in columns.items()})


def _from_sheets(
    sheets: Mapping[str, Any], tables: Tables, curve: CurveLike | None
) -> ClosingBasis:
    """Any sheet that is none of `SHEETS` is a life table."""
    names = dict(zip(sheets, field_names(list(sheets), SHEETS), strict=True))
    parts = {name: sheets[title] for title, name in names.items() if name}
    if "settings" not in parts:
        raise InputError("basis", "has no settings. Give at least the valuation_date there.")
    own = {title: sheets[title] for title, name in names.items() if not name}
    parts |= {} if curve is None else {"curve": curve}
    return ClosingBasis.of(**parts, tables=own | dict(tables or {}))
