"""Numbers, lists and options as people type them."""

import glob
import math
import os
import re
from argparse import ArgumentTypeError
from collections.abc import Sequence

from .._common.builds import BUILDS
from ..study import is_file

NUMERIC = re.compile(r"[\s(\[,;]*([-+\N{MINUS SIGN}]?(\d|\.\d|inf|nan)|[)\]]?$)", re.IGNORECASE)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
WORDS = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **BUILDS,
    **{f"{name}_build": build for name, build in BUILDS.items()},
    "none": None,
}


def tidy(argv: Sequence[str]) -> list[str]:
    """Put the command and its flags in lower case, and tie numbers to their flags.

    Otherwise argparse would take a number such as -1e-3 for a flag.
    """
    words: list[str] = []
    for word in argv:
        flag, equals, value = word.partition("=")
        last = words[-1] if words else ""
        numeric = NUMERIC.match(word) and not is_file(word)
        if numeric and last.startswith("--start="):
            words[-1] += f" {word}"
        elif numeric and (last == "--start" or (word[:1] == "-" and re.fullmatch(r"--\w+", last))):
            words[-1] += f"={word}"
        elif word.startswith("-") or not words:
            words.append(flag.lower() + equals + value)
        else:
            words.append(word)
    return words


def number(text: str) -> float:
    """Read 0.001, 1e-3, Fortran's 1D-3 or 1,000."""
    plain = text.strip().lower().replace("\N{MINUS SIGN}", "-").replace("d", "e")
    if THOUSANDS.fullmatch(plain):
        plain = plain.replace(",", "")
    try:
        return float(plain)
    except ValueError:
        hint = "; give one number, with a point and not a comma for decimals" if "," in text else ""
        raise ArgumentTypeError(f"expected a number, got {text!r}{hint}") from None


def real(text: str) -> float:
    """Read a number that may have decimals, so that a single comma could mean either."""
    if THOUSANDS.fullmatch(text.strip()) and text.count(",") == 1:
        either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise ArgumentTypeError(f"{text!r} is ambiguous: write {either}")
    return number(text)


def whole(text: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}\.000", text.strip()):
        raise ArgumentTypeError(f"{text!r} is ambiguous: write {text[:-4]} or {text[:-4]}000")
    if not number(text).is_integer():
        raise ArgumentTypeError(f"expected a whole number, got {text}")
    return int(number(text))


def numbers(text: str) -> list[float]:
    """Read a list, with commas or spaces between its numbers and perhaps brackets around it."""
    plain = text.strip(" ()[]")
    if re.search(r"\d,\d", plain) and re.search(r"[\d.] +[-+.\d]|;", plain):
        raise ArgumentTypeError(
            f"{text!r} is ambiguous: its commas could be decimal. Write decimals with a point, "
            "and separate all the numbers in the same way"
        )
    if re.search(r"\d,0\d", plain):
        raise ArgumentTypeError(
            f"{text!r} is ambiguous: a comma here separates two numbers, and marks neither "
            "thousands nor decimals"
        )
    return [number(part) for part in re.split(r"\s*[,;]\s*|\s+", plain.rstrip(",; "))]


def seconds(text: str) -> float:
    limit = real(text)
    if not 0.0 < limit < math.inf:
        raise ArgumentTypeError(f"expected a positive number of seconds, got {text}")
    return limit


def names(words: Sequence[str]) -> list[str]:
    """Split at commas and spaces, and expand patterns. The path of a file is kept as it is."""
    found: list[str] = []
    for word in words:
        for part in [word] if _files(word) else map(str.strip, word.split(",")):
            found += (_files(part) or [part]) if is_file(part) else part.lower().split()
    return found


def _files(word: str) -> list[str]:
    """Return the files that a word names. The shells of Windows leave a pattern to us."""
    if not is_file(word):
        return []
    return [word] if os.path.exists(word) else sorted(glob.glob(word, recursive=True))


def entrants(words: Sequence[str]) -> list[tuple[str, dict[str, object]]]:
    """Read KEY or KEY:NAME=VALUE,NAME=VALUE, from words that `names` has split at the commas."""
    text = re.sub(r" ?([:=]) ?", r"\1", " ".join(words))
    text = re.sub(r" (?=[\w-]+=|\d)", ",", text)  # the rest of an option, or one more
    found = [word.partition(":") for word in text.split()]
    for key, _, _ in found:
        if "=" in key:
            raise ArgumentTypeError(
                f"expected METHOD:NAME=VALUE, such as fmcga:c1=0.3, got {key!r}"
            )
    return [
        (key, dict(options(own.replace(":", ",")) if colon else [])) for key, colon, own in found
    ]


def options(text: str) -> list[tuple[str, object]]:
    """Read NAME=VALUE, or several with commas between."""
    found: list[tuple[str, object]] = []
    for part in re.split(r",\s*(?=[a-z][\w-]*\s*=)", text.lower().rstrip(", ")):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        name = name.replace("-", "_")
        if not (equals and value):
            raise ArgumentTypeError(f"expected NAME=VALUE without spaces, got {part!r}")
        if name == "line_search" or not NUMERIC.match(value):  # one search is named 1984
            found.append((name, WORDS.get(value, value)))
        else:
            read = number(value) if name in ("maxiter", "maxfev") else real(value)
            found.append((name, int(read) if value.isdigit() else read))
    return found
