"""The sources' printed figures, each beside an independent recomputation."""

from dataclasses import dataclass

from lifemath.files import package_data
from lifemath.inputs.text import parse_number


@dataclass(frozen=True)
class Figure:
    id: str
    source: str
    quantity: str
    printed: str
    """As printed, so that its digits show; empty where the source prints none."""
    expected: float
    tolerance: float
    status: str
    """match, erratum (the recomputed value is the right one) or extension (not printed)."""
    note: str


def data_rows(name: str) -> list[dict[str, str]]:
    """A CSV file under workbooks/data."""
    return package_data.data_rows(name, "workbooks")


def number_or_text(entry: str) -> float | str | None:
    """A data file's entry as a cell."""
    number = parse_number(entry, ".")
    return (entry or None) if number is None else number


def published_figures(source: str) -> dict[str, Figure]:
    """By id: those rows of data/<source>/figures.csv that can be tested."""
    return {
        row["id"]: Figure(
            row["id"],
            row["source"],
            row["quantity"],
            row["printed"],
            float(row["recomputed"]),
            float(row["tolerance"]),
            row["status"],
            row["note"],
        )
        for row in data_rows(f"{source}/figures.csv")
        if row["recomputed"] and row["tolerance"]
    }


def extension_figures(
    name: str, relative_tolerance: float = 0.0, status: str = "extension"
) -> dict[str, Figure]:
    """By id: recomputed values that the source does not print. Without a source, the `status`
    is match.
    """
    return {
        row["id"]: Figure(
            row["id"],
            "",
            row["quantity"],
            "",
            float(row["value"]),
            float(row.get("tolerance", relative_tolerance * abs(float(row["value"])))),
            status,
            row.get("note", ""),
        )
        for row in data_rows(name)
    }
