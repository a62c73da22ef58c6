"""Columns to the DataFrames of pandas and polars, with no value changed or lost on the way."""

from __future__ import annotations

import datetime
import functools
import importlib
import json
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import pandas
    import polars

# Above the first, a float skips whole numbers. Above the second, there is no `int64`.
EXACT_IN_FLOAT = 2**53
LARGEST_INT = 2**63 - 1
POLARS_DIGITS = 38


@functools.cache
def needed(package: str) -> Any:
    """An optional package."""
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as cause:
        if cause.name != package:
            raise
        without = "; `shod.tables` reads tables without it" if package == "pandas" else ""
        raise ModuleNotFoundError(f"this needs {package}: `pip install {package}`{without}", name=package) from None


def to_pandas(names: Sequence[object], columns: Sequence[list[Any]]) -> pandas.DataFrame:
    frame: pandas.DataFrame = needed("pandas").DataFrame(dict(enumerate(map(_series, columns))), copy=False)
    frame.columns = list(names)
    return frame


def texts_to_pandas(table: _native.Table) -> Any:
    """The same for a table of texts alone. pandas' own constructor takes longer than reading the page does."""
    pandas = needed("pandas")
    names = table.names()
    places = range(len(names))
    dtype = pandas.api.types.pandas_dtype("str")
    height = table.height()
    if not isinstance(dtype, pandas.StringDtype):
        # Before version 3, texts are objects, and all columns share one array.
        grid = needed("numpy").array([table.texts(place) for place in places], dtype=object).reshape(len(names), height)
        return pandas.DataFrame(grid.T, columns=names if table.has_header() else None, dtype=object, copy=False)
    if not _from_blocks():
        return to_pandas(names if table.has_header() else places, [table.texts(place) for place in places])
    if dtype.storage == "pyarrow":
        arrow = needed("pyarrow")
        kind = arrow.large_string()
        buffers = ([None, *map(arrow.py_buffer, table.buffers(place))] for place in places)
        cells = [arrow.Array.from_buffers(kind, height, own) for own in buffers]
        arrays = [pandas.arrays.ArrowStringArray(own, dtype=dtype) for own in [arrow.array(names, kind), *cells]]
    else:
        objects = (needed("numpy").array(texts, dtype=object) for texts in [names, *map(table.texts, places)])
        arrays = [pandas.arrays.StringArray(own, dtype=dtype) for own in objects]
    header = pandas.Index(arrays[0], copy=False) if table.has_header() else pandas.RangeIndex(len(names))
    blocks = [(array, needed("numpy").array([place])) for place, array in enumerate(arrays[1:])]
    return _from_blocks()(blocks, index=pandas.RangeIndex(height), columns=header)


@functools.cache
def _from_blocks() -> Any:
    """The constructor that pandas has for other libraries, from version 3."""
    try:
        return importlib.import_module("pandas.api.internals").create_dataframe_from_blocks
    except (ImportError, AttributeError):
        return None


def _kinds(values: Sequence[Any]) -> set[type]:
    return {str if issubclass(kind, str) else kind for kind in set(map(type, values))} - {type(None)}


def _largest_int(values: Sequence[Any]) -> int:
    return max((abs(value) for value in values if type(value) is int), default=0)


def _series(values: list[Any]) -> Any:
    pandas = needed("pandas")
    kinds = _kinds(values)
    if kinds == {int} and _largest_int(values) <= LARGEST_INT:
        return pandas.Series(values, dtype="Int64" if None in values else "int64")
    if kinds == {bool}:
        return pandas.Series(values, dtype="boolean" if None in values else "bool")
    if float in kinds and kinds <= {int, float} and _largest_int(values) <= EXACT_IN_FLOAT:
        return pandas.Series(values, dtype="float64")
    if kinds == {datetime.date}:
        # Nanoseconds, which pandas 2 would choose, reach back only to 1677.
        return pandas.Series(needed("numpy").array(values, dtype="datetime64[s]"))
    if kinds in ({str}, {datetime.datetime}, {datetime.timedelta}):
        return pandas.Series(values)
    return pandas.Series(values, dtype=object)


def to_polars(names: Sequence[object], columns: Sequence[list[Any]]) -> polars.DataFrame:
    package = needed("polars")
    series = [package.Series(str(name), _of_one_type(values)) for name, values in zip(names, columns, strict=True)]
    frame: polars.DataFrame = package.DataFrame(series)
    return frame


def _of_one_type(values: Sequence[Any]) -> list[Any]:
    """A column of polars has one type, at every depth. Values that share none become texts."""
    kinds = _kinds(values)
    if kinds == {list}:
        items = iter(_of_one_type([item for value in values for item in value or []]))
        return [None if value is None else list(islice(items, len(value))) for value in values]
    if kinds == {dict}:
        names = dict.fromkeys(name for value in values for name in value or {})
        fields = {name: _of_one_type([(value or {}).get(name) for value in values]) for name in names}
        return [None if value is None else {name: fields[name][row] for name in names} for row, value in enumerate(values)]
    convert: Any = _text
    if kinds <= {int} and _largest_int(values) <= LARGEST_INT:
        convert = int
    elif kinds <= {int, float} and _largest_int(values) <= EXACT_IN_FLOAT:
        convert = float
    elif kinds <= {int, float, Decimal}:
        return _decimals(values)
    elif len(kinds) == 1 and kinds != {str}:
        return list(values)
    return [None if value is None else convert(value) for value in values]


def _decimals(numbers: Sequence[Any]) -> list[Any]:
    """All with as many places as the longest, or as texts if polars cannot hold that."""
    texts = [None if number is None else f"{Decimal(str(number)):f}" for number in numbers]
    parts = [text.lstrip("-").partition(".") for text in texts if text]
    places = max(len(fraction) for _, _, fraction in parts)
    if max(len(whole) for whole, _, _ in parts) + places > POLARS_DIGITS:
        return texts
    return [text and Decimal(f"{Decimal(text):.{places}f}") for text in texts]


def _text(value: Any) -> str:
    if isinstance(value, (list, dict)):
        return json.dumps(value, default=_text, ensure_ascii=False)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
