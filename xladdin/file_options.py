"""The options that commands share for reading curves, tables and records."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import click

if TYPE_CHECKING:
    from lifemath import Curve
    from lifemath.mortality.headed_tables import AnyTable
    from lifemath.readers.datasets import DataSet
    from lifemath.readers.options import Kind, Options

Command: TypeAlias = Callable[..., Any]

_FLAG: dict[str, Any] = {"is_flag": True}
_CHOOSING: dict[str, dict[str, Any]] = {
    "country": {"help": "EIOPA's country or currency area, such as Euro, Germany or DE."},
    "va": {**_FLAG, "help": "EIOPA's curve with volatility adjustment; by default without."},
    "date": {"help": "The date of a Bundesbank or ECB curve, such as 2025-06-06."},
    "spot": {**_FLAG, "help": "The rates are spot rates, where no header says so."},
    "forward": {**_FLAG, "help": "The rates are one-year forward rates."},
    "sex": {"help": "male, female or total."},
    "period": {"help": "A table's period, such as 2022/24, or the HMD's years: 1990-2018."},
    "close": {**_FLAG, "help": "End an open table with q = 1 in the year after its last age."},
    "base-year": {"type": int, "help": "The calendar year of q in a table with a trend."},
    "damping": {
        "metavar": "T1-T2",
        "help": "The years in which a trend moves to its target; 5-10.",
    },
}
_COLUMNS: dict[str, dict[str, Any]] = {
    "column": {"help": "The column to read: its number, or words of its header."},
    "trend": {"help": "The sheet or file that holds a table's trend, or none to leave it out."},
    "trend-column": {"help": "The trend to take, where several fit: as --column, or as in 2+4."},
    "select-age": {
        "type": click.Choice(["issue", "attained"], case_sensitive=False),
        "help": "The age that a select table's rows go by, where the file does not say.",
    },
    "unit": {
        "type": click.Choice(
            ["decimal", "percent", "permille", "survivors", "central"], case_sensitive=False
        ),
        "help": "What the values are, where no header says so.",
    },
}
_READING: dict[str, dict[str, Any]] = {
    "sheet": {"help": "The sheet to read, where several fit."},
    "decimal": {
        "type": click.Choice(["comma", "point"], case_sensitive=False),
        "help": "The decimal mark, where the file leaves it open: is 1.000 a thousand?",
    },
    "skip-totals": {**_FLAG, "help": "Leave out totals rows."},
}
_ALL = _CHOOSING | _COLUMNS | _READING
_MAY_GO_UNUSED = (
    "country",
    "va",
    "date",
    "sex",
    "period",
    "base_year",
    "column",
    "trend",
    "trend_column",
    "damping",
    "select_age",
)


class FileChoice(NamedTuple):
    name: str
    path: Path
    options: dict[str, Any]


@dataclass
class Bases:
    """The curve and the tables that the command line names."""

    curve: "Curve | None" = None
    tables: "dict[str, AnyTable]" = field(default_factory=dict)
    sources: list[tuple[str, str]] = field(default_factory=list)
    """A label and a description for each."""
    paths: list[Path] = field(default_factory=list)


class _FileWithOptions(click.ParamType[FileChoice]):
    """[NAME=]FILE[,option[=value]]... Options are taken from the right: a path may hold commas."""

    name = "file"

    def __init__(self, is_named: bool) -> None:
        self._is_named = is_named

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> FileChoice:
        if isinstance(value, FileChoice):
            return value
        name, _, text = value.partition("=") if self._is_named else ("", "", value)
        if self._is_named and not (name.strip() and text):
            self.fail(f"{value!r} is not NAME=FILE. Put the policies' name for the table in front.")
        options = {}
        while "," in text and not Path(text).is_file():
            rest, _, last = text.rpartition(",")
            key, _, given = (part.strip() for part in last.partition("="))
            key = key.lower().removeprefix("--").replace("_", "-")
            if key not in _ALL:
                if Path(rest).is_file():
                    self.fail(f"{last!r} is no option. Choose from: {', '.join(_ALL)}.")
                break
            is_flag = _ALL[key].get("is_flag", False)
            if not is_flag and not given:
                self.fail(f"{key} needs a value. Write {key}=VALUE.")
            kind = click.BOOL if is_flag else click.types.convert_type(_ALL[key].get("type", str))
            options[key.replace("-", "_")] = kind.convert(given or True, param, ctx)
            text = rest
        path = Path(text).expanduser() if text.startswith("~/") else Path(text)  # after NAME=
        return FileChoice(name.strip(), path, options)


def import_options(command: Command) -> Command:
    """Every option on a file, each as an argument. `as_options` takes them."""
    return _with(_ALL, _csv_option(command))


def record_options(command: Command) -> Command:
    """For a file of records: the arguments `sheet`, `decimal`, `skip_totals` and `csv_dialect`."""
    return _with(_READING, _csv_option(command))


def basis_options(command: Command) -> Command:
    """--curve, --table and what chooses within their files, as the one argument `bases`."""

    @functools.wraps(command)
    def reading(curve: FileChoice | None, table: Sequence[FileChoice], **given: Any) -> Any:
        shared = {name: given.pop(name) for name in (key.replace("-", "_") for key in _CHOOSING)}
        return command(bases=_read_bases(curve, table, shared), **given)

    files: dict[str, dict[str, Any]] = {
        "curve": {
            "type": _FileWithOptions(is_named=False),
            "metavar": "FILE",
            "help": "Today's market curve: from EIOPA, the Bundesbank, or your own.",
        },
        "table": {
            "type": _FileWithOptions(is_named=True),
            "multiple": True,
            "metavar": "NAME=FILE",
            "help": "A table for the policies that name it; repeat for more. Options for one "
            "file follow it, as in: T=tafel.zip,sex=male,close",
        },
    }
    return _with(files | _CHOOSING, reading)


def as_options(given: Mapping[str, Any]) -> "Options":
    """The readers' `Options` from the command line's."""
    from lifemath.readers.options import Options

    kinds = [kind for kind in ("spot", "forward") if given.get(kind)]
    if len(kinds) > 1:
        raise click.UsageError("Give either --spot or --forward, not both.")
    others = {name: value for name, value in given.items() if name not in ("spot", "forward")}
    return Options(rates=kinds[0] if kinds else None, **others)


def refuse_unused(given: Mapping[str, Any], read: Iterable["DataSet"]) -> None:
    """A choice that no file offers would pass for one that was made."""
    from lifemath import InputError

    used = {option for data in read for option in data.chosen_by}
    for option in _MAY_GO_UNUSED:
        if given.get(option) and option not in used:
            flag = f"--{option.replace('_', '-')}"
            problem = "no curve or table that is given offers this. Leave it out."
            if option in ("base_year", "trend_column", "damping"):
                lacking = "target trend" if option == "damping" else "trend"
                problem = (
                    f"no table that is given has a {lacking}. Head its column {lacking}, or name "
                    "its sheet or file with --trend. Leave the option out only if there is none."
                )
            elif option == "trend":
                problem = "has no trend for the table's sex. Check its headers."
            raise InputError(flag, problem)


def _with(options: Mapping[str, dict[str, Any]], command: Command) -> Command:
    for name, settings in reversed(list(options.items())):
        command = click.option(f"--{name}", **settings)(command)
    return command


def _csv_option(command: Command) -> Command:
    def dialect(ctx: click.Context, param: click.Parameter, name: str | None) -> object:
        if name is None:
            return None
        from lifemath.files.writers import DIALECTS

        return DIALECTS[name]

    return click.option(
        "--csv",
        "csv_dialect",
        type=click.Choice(["german", "english"], case_sensitive=False),
        callback=dialect,
        help="Write CSV with semicolons and decimal commas, or with commas and points.",
    )(command)


def _read_bases(
    curve: FileChoice | None, tables: Sequence[FileChoice], shared: dict[str, Any]
) -> Bases:
    from lifemath import Curve, InputError
    from lifemath.inputs.text import fold

    bases, read = Bases(), []
    for file in filter(None, [curve, *tables]):
        if fold(file.name) in map(fold, bases.tables):
            raise InputError("--table", f"{file.name} is given twice. Keep one.")
        data = _read(file, "life table" if file.name else "curve", shared)
        if isinstance(data.content, Curve):
            bases.curve = data.content
        elif data.content is not None:
            bases.tables[file.name] = data.content
        label = f"Table {file.name}" if file.name else "Curve"
        unused = f"; columns not used: {data.unused_in_words}" if data.unused else ""
        bases.sources.append((label, f"{file.path.name}: {data.summary}{unused}"))
        bases.paths += [source.path for source in data.origin.files]
        read.append(data)
    overridden = {name for file in filter(None, [curve, *tables]) for name in file.options}
    unclaimed = {name: value for name, value in shared.items() if name not in overridden}
    refuse_unused(unclaimed, read)
    return bases


def _read(file: FileChoice, kind: "Kind", shared: dict[str, Any]) -> "DataSet":
    from lifemath import InputError
    from lifemath.readers.formats import read_one

    if {"spot", "forward"} & set(file.options):
        shared = shared | {"spot": False, "forward": False}
    try:
        data = read_one([file.path], as_options(shared | file.options), kind)
    except InputError as error:
        if named := [name for name in re.findall(r"--([a-z-]+)", error.problem) if name in _ALL]:
            flag = f"--table {file.name}=" if file.name else "--curve "
            value = "" if _ALL[named[0]].get("is_flag") else "=..."
            error.problem += f"\nFor this file, write it as: {flag}FILE,{named[0]}{value}"
        raise
    refuse_unused(file.options, [data])
    return data
