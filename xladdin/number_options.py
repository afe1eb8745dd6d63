"""Numbers on the command line, as people type them in English and German."""

import re


def number(text: str) -> float:
    """0.0157, 0,0157 or 1.57%."""
    from lifemath.inputs.text import parse_number

    if (parsed := parse_number(text)) is None:
        raise ValueError(f"{text!r} is no number. Write it as 0.0157 or 1.57%.")
    return parsed


def numbers(text: str) -> list[float]:
    """Commas separate them only beside decimal points."""
    parts = [part for part in re.split(r"[\s;,]+" if "." in text else r"[\s;]+", text) if part]
    if any(part.count(",") > 1 or "%," in part for part in parts):
        raise ValueError(
            f"in {text!r}, a comma may be a decimal mark. Put ; between the numbers, in quotation "
            'marks: "1,68%;1,78%".'
        )
    return [number(part) for part in parts]


def reference_rate(text: str) -> float:
    """A rate, or a calendar year for the built-in rate of that year."""
    if not re.fullmatch(r"(19|20|21)\d\d", text.strip()):
        return number(text)
    from lifemath import InputError, regulation

    try:
        return regulation.reference_rate(int(text))
    except InputError:
        raise ValueError(
            f"no reference rate of {text} is built in. Enter the rate, as in 1.57%."
        ) from None
