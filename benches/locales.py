"""Dates and numbers that Babel prints, read back by Shod and by dateparser.

usage: python3 benches/locales.py [LOCALE...]        (needs the packages of benches/requirements.txt)

Each reader is told the locale. A text is right, refused, or wrong in silence; a refused two-digit year counts as right.
VERBOSE=1 lists what Shod does not read, and leaves the peer out.
"""

from __future__ import annotations

import csv
import io
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from babel import Locale, dates, numbers
from measure import shod

LOCALES = """ar_EG bg ca cs da de de_CH el en_GB en_IN en_US es es_MX fa fi fr fr_CA he hi hr hu id it ja ko lt nb nl pl pt_BR
pt_PT ro ru sk sv th tr uk vi zh zh_Hant""".split()
LENGTHS = ("short", "medium", "long", "full")
SAMPLES = 24
TYPES = {"dates": "date", "times": "date", "numbers": "number"}


@dataclass(frozen=True)
class Sample:
    text: str
    value: str
    lacks_century: bool = False


def moments(rng: random.Random) -> Iterator[datetime]:
    """Two in every month."""
    for index in range(SAMPLES):
        day = datetime(rng.randint(1850, 2030), index % 12 + 1, rng.randint(1, 28), tzinfo=UTC)
        yield day + timedelta(minutes=rng.randrange(24 * 60))


def lacks_century(locale: str, length: str) -> bool:
    pattern: str = Locale.parse(locale).date_formats[length].pattern
    return "yy" in pattern and "yyy" not in pattern


def samples(kind: str, locale: str) -> Iterator[Sample]:
    rng = random.Random(f"{kind} {locale}")
    for moment in moments(rng):
        if kind == "numbers":
            number = Decimal(rng.randint(-(10 ** rng.randint(1, 11)), 10**11 // 10 ** rng.randint(0, 9))) / 100
            for system in ("latn", "default"):
                yield Sample(numbers.format_decimal(number, locale=locale, numbering_system=system), str(number))
            yield Sample(numbers.format_currency(number, "EUR", locale=locale), str(number))
        elif kind == "dates":
            for length in LENGTHS:
                text = dates.format_date(moment, length, locale)
                yield Sample(text, f"{moment:%Y-%m-%d}", lacks_century(locale, length))
        else:
            # The full length spells the zone's name out, which Shod does not read.
            for length in LENGTHS[:3]:
                text = dates.format_datetime(moment, length, locale=locale)
                yield Sample(text, f"{moment:%Y-%m-%dT%H:%M:%SZ}", lacks_century(locale, length))


def by_shod(binary: Path, kind: str, locale: str, texts: list[str]) -> list[str | None]:
    with tempfile.TemporaryDirectory() as name:
        wrapper, page = Path(name, "w.yaml"), Path(name, "p.html")
        fields = f"{{row: {{column: 1}}, value: {{column: 2, type: {TYPES[kind]}}}}}"
        wrapper.write_text(f"{{wrapper: 1, locale: {locale}, records: {{table: 1, header: false}}, fields: {fields}}}")
        rows = "\n".join(f"<tr><td>{row}<td>{text}" for row, text in enumerate(texts))
        page.write_text(f"<meta charset=utf-8><table>{rows}</table>", "utf-8")
        output = subprocess.run([binary, "extract", wrapper, page], capture_output=True, text=True).stdout
    read = {int(record["row"]): record["value"] for record in csv.DictReader(io.StringIO(output))}
    return [read.get(row) for row in range(len(texts))]


def by_dateparser(kind: str, locale: str, texts: list[str]) -> list[str | None]:
    from dateparser.date import DateDataParser
    from dateparser.languages.loader import default_loader

    tag = locale.replace("_", "-")
    try:
        default_loader.get_locale(tag)
        parser = DateDataParser(locales=[tag])
    except ValueError:
        parser = DateDataParser(languages=[tag.split("-")[0]])
    form = "%Y-%m-%d" if kind == "dates" else "%Y-%m-%dT%H:%M:%SZ"
    parsed = (parser.get_date_data(text).date_obj for text in texts)
    return [moment.strftime(form) if moment else None for moment in parsed]


def verdict(kind: str, sample: Sample, read: str | None) -> str:
    if read is None:
        return "right" if sample.lacks_century else "refused"
    is_equal = Decimal(read) == Decimal(sample.value) if kind == "numbers" else read == sample.value
    return "right" if is_equal else "wrong"


def report(name: str, counts: Counter[str]) -> None:
    total = counts.total()
    print(f"{name:42} {total:6} {counts['right'] / total:6.3f} {counts['refused']:8} {counts['wrong']:6}")


def main() -> None:
    binary, locales = shod(), sys.argv[1:] or LOCALES
    print(f"{f'{len(locales)} locales':42} {'texts':>6} {'right':>6} {'refused':>8} {'wrong':>6}")
    for kind in TYPES:
        own: Counter[str] = Counter()
        peer: Counter[str] = Counter()
        peer_with_century: Counter[str] = Counter()
        for locale in locales:
            printed = list(samples(kind, locale))
            texts = [sample.text for sample in printed]
            for sample, read in zip(printed, by_shod(binary, kind, locale, texts), strict=True):
                outcome = verdict(kind, sample, read)
                own[outcome] += 1
                if outcome != "right" and os.environ.get("VERBOSE"):
                    print(f"  {outcome} {locale}: {sample.text} -> {read}")
            if kind != "numbers" and not os.environ.get("VERBOSE"):
                for sample, read in zip(printed, by_dateparser(kind, locale, texts), strict=True):
                    peer[verdict(kind, sample, read)] += 1
                    peer_with_century[verdict(kind, sample, read)] += not sample.lacks_century
        report(f"{kind}, Shod", own)
        if peer:
            report(f"{kind}, dateparser", peer)
            report(f"{kind}, dateparser, years of four digits", peer_with_century)


if __name__ == "__main__":
    main()
