"""Values as Python's own types. What such a type cannot hold exactly stays a `Decimal` or a text."""

from __future__ import annotations

import datetime
import re
import sys
from decimal import Decimal
from typing import Any

XSD = "http://www.w3.org/2001/XMLSchema#"
# Python refuses to read a longer `int` from a text.
MOST_DIGITS = 4300
DAY = len("1989-01-09")
DAYS_AND_TIME = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")


class Record(dict[str, Any]):
    """A record's fields by their names. It also knows where it stands."""

    __slots__ = ("file", "line", "part")
    file: str
    """The page's file or URL."""
    line: int
    """The line on which it starts, from 1."""
    part: str | None
    """The `name` of the wrapper's part that found it."""


class Key(str):
    """In an answer, the key of an instance or the IRI of a name, as opposed to a text."""

    __slots__ = ()


class Literal(str):
    """In an answer, a text that has a language, or a datatype for which Python has no type."""

    language: str | None = None
    datatype: str | None = None


def number(digits: str) -> int | float | Decimal:
    if "." not in digits:
        return int(digits) if len(digits) <= MOST_DIGITS else Decimal(digits)
    nearest = float(digits)
    return nearest if len(digits) <= sys.float_info.dig or Decimal(repr(nearest)) == Decimal(digits) else Decimal(digits)


def date(text: str) -> datetime.date | str:
    try:
        if len(text) == DAY:
            return datetime.date.fromisoformat(text)
        return datetime.datetime.fromisoformat(text.replace("Z", "+00:00")) if "T" in text else text
    except ValueError:
        return text


def duration(text: str) -> datetime.timedelta | str:
    """Months and years have no fixed length, so a duration with those stays a text."""
    found = DAYS_AND_TIME.fullmatch(text)
    if not found:
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    try:
        return datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if found[1] else 1)
    except OverflowError:
        return text


def tagged(text: str, language: str) -> Literal:
    literal = Literal(text)
    literal.language = language
    return literal


def typed(text: str, datatype: str) -> Literal | float | datetime.timedelta:
    kind = datatype.removeprefix(XSD)
    if kind in ("double", "float"):
        try:
            return float(text)
        except ValueError:
            pass
    if kind in ("duration", "dayTimeDuration") and isinstance(length := duration(text), datetime.timedelta):
        return length
    literal = Literal(text)
    literal.datatype = datatype
    return literal
