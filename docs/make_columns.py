"""Rewrites the pages' tables of columns from their definitions: python docs/make_columns.py"""

import re
from pathlib import Path

from lifemath.closing.basis import SHEETS
from lifemath.closing.settings import SETTING_FIELDS
from lifemath.policies.columns import CLOSE_FIELDS, EXTRACT_CONTRACT_FIELDS, FIELDS

PAGES = [Path(__file__).with_name(name) for name in ("policy-file.md", "basis.md")]
TABLES = {
    "required": ("Column", [field for field in FIELDS if field.required]),
    "optional": ("Column", [field for field in FIELDS if not field.required]),
    "contracts": ("Column", EXTRACT_CONTRACT_FIELDS),
    "assumptions": ("Column", CLOSE_FIELDS),
    "sheets": ("Sheet", SHEETS),
    "settings": ("Setting", SETTING_FIELDS),
}


def table(name):
    title, fields = TABLES[name]
    rows = [(title, "German", "Meaning", "If empty"), ("---",) * 4]
    rows += [(f"`{f.name}`", f.synonyms[0], f.help, default(f)) for f in fields]
    return "".join(f"| {' | '.join(row[: 3 if title == 'Sheet' else 4])} |\n" for row in rows)


def default(field):
    if field.default is None:
        return "refused"
    return field.default if isinstance(field.default, str) else f"{field.default:g}"


def page(path):
    return re.sub(
        r"(<!-- make_columns.py: (\w+) -->\n)(\|.*\n)*",
        lambda found: found[1] + table(found[2]),
        path.read_text(encoding="utf-8"),
    )


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(page(path), encoding="utf-8", newline="\n")
