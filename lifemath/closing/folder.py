"""The folder of a close: its files, its format, and the summary of an earlier one."""

import json
from datetime import date
from pathlib import Path
from typing import Any

from lifemath.errors import InputError

FORMAT = 1
"""It rises only if a reader of an older folder would go wrong. New keys do not raise it."""
RESULTS_FILE, CASH_FLOWS_FILE, SUMMARY_FILE = "results.csv", "cashflows.csv", "summary.json"


def read_summary(folder: Path) -> dict[str, Any]:
    """That of an earlier close, with its valuation date as a date."""
    try:
        found = json.loads((folder / SUMMARY_FILE).read_text(encoding="utf-8-sig"))
        is_later = found["format"] > FORMAT
        if not is_later:
            settings = found["settings"]
            settings["valuation_date"] = date.fromisoformat(settings["valuation_date"])
            is_whole = {"rows", "totals", "csv"} <= set(found) and "reference_rate" in settings
            if is_whole and {"statutory_reserve", "zzr"} <= set(found["totals"]):
                return found
    except (OSError, ValueError, KeyError, TypeError):
        is_later = False
    if is_later:
        raise InputError(str(folder), "was written by a later version. Update xladdin.")
    problem = f"holds no {SUMMARY_FILE} of a close. Name a folder that xladdin close has written."
    raise InputError(str(folder), problem)
