"""The records that a wrapper is learnt from, as the CSV file that the learner reads."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._inputs import File, held, is_content, path_of

NAME = "<examples>.csv"


def examples_file(examples: Any) -> File:
    if isinstance(examples, os.PathLike) or (isinstance(examples, str) and not is_content(examples)):
        return File(path_of(examples))
    if isinstance(examples, (str, bytes)):
        return held(NAME, examples)
    if hasattr(examples, "read"):
        return held(NAME, examples.read())
    records = _records(examples)
    names = list(dict.fromkeys(name for record in records for name in record))
    out = io.StringIO()
    # In quotes, no other sign can be taken for the separator.
    writer = csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(names)
    writer.writerows([_cell(record.get(name)) for name in names] for record in records)
    return held(NAME, out.getvalue())


def _records(examples: Any) -> list[Mapping[Any, Any]]:
    if hasattr(examples, "to_dicts"):
        examples = examples.to_dicts()
    elif hasattr(examples, "to_dict"):
        examples = examples.to_dict("records") if hasattr(examples, "columns") else [examples.to_dict()]
    elif isinstance(examples, Mapping):
        are_columns = all(isinstance(value, (list, tuple)) for value in examples.values())
        rows = zip(*examples.values(), strict=True) if are_columns else [examples.values()]
        examples = [dict(zip(examples, row, strict=True)) for row in rows]
    records = list(examples) if isinstance(examples, Iterable) else [examples]
    if not all(isinstance(record, Mapping) for record in records):
        raise TypeError("`examples` is a DataFrame, a list of dicts, a dict of columns, or a CSV file")
    return records


def _cell(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return "\n".join(map(_cell, value))
    if value is None or (not isinstance(value, str) and str(value) in ("nan", "NaT", "<NA>")):
        return ""
    # pandas makes floats of a column of whole numbers that has a gap.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).removesuffix(" 00:00:00") if hasattr(value, "isoformat") else str(value)
