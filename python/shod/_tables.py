"""The tables of pages, with no wrapper."""

from __future__ import annotations

import itertools
import json
import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _frames, _native
from ._display import counted, html_table, text_table
from ._findings import Error, Finding, NoTableError, warn
from ._inputs import Sources, inputs
from ._options import Options, engine, refuse_unknown

if TYPE_CHECKING:
    import pandas
    import polars
    from typing_extensions import Unpack

Header: TypeAlias = bool | int | Sequence[int] | None
Types: TypeAlias = Literal["infer"] | bool | Mapping[Any, str | type | Mapping[str, Any]] | None

TYPE_NAMES = {"int": "number", "float": "number", "Decimal": "number", "datetime": "date", "timedelta": "duration"}
TYPE_NAMES |= {"bool": "truth", "str": "text"}
# The keywords of `pandas.read_html` that are not taken, each with what to do in its place.
IN_PLACE_OF = {
    "decimal": 'numbers are read by their language, as in `types="infer", locale="de"`',
    "thousands": 'numbers are read by their language, as in `types="infer", locale="de"`',
    "parse_dates": 'ask for dates with `types={"Joined": "date"}`',
    "skiprows": "`header=2` leaves out the rows above row 2, and `frame.iloc[2:]` those below the header",
    "keep_default_na": "no text stands for no value unless `na_values` lists it",
    "extract_links": "a wrapper's field reads a link: `{column: Name, css: a, attr: href, type: url}`",
    "dtype_backend": "call `frame.convert_dtypes(dtype_backend=…)` on the result",
    "storage_options": "HTTP headers are `headers`",
}
KEYWORDS = ["match", "header", "attrs", "css", "drop", "types", "locale", "na_values", "displayed_only"]
ONLY_FOR_FRAMES = ["converters", "index_col", "flavor"]


class TableRules(NamedTuple):
    """What the native module needs to know."""

    select: str | None
    header: tuple[int, int] | None
    drop: str | None
    hidden: bool
    types: list[tuple[str | int, str]]
    infers_types: bool
    locale: str | None
    missing: list[str]


class Table:
    """A table of a page. A cell that spans stands in every slot that it covers."""

    file: str
    """The page's file or URL."""
    line: int
    """The line on which it starts, from 1."""
    number: int
    """Its number on the page from 1, as `shod inspect` and a wrapper's `table` count."""
    titles: list[str]
    """Its caption, and the texts of the cells above its header."""
    findings: list[Finding]
    """What is doubtful in it."""

    def __init__(self, native: _native.Table, rules: TableRules, decimals: bool) -> None:
        self._native = native
        self._rules = rules
        self._decimals = decimals
        self.file, self.line, self.number = native.place()
        self.titles = native.titles()
        self.findings = native.findings()

    @property
    def columns(self) -> list[str] | list[int]:
        """The names that its header gives; with no header, the numbers from 0."""
        names = self._native.names()
        return names if self._native.has_header() else list(range(len(names)))

    @property
    def rows(self) -> list[list[Any]]:
        """The rows below its header."""
        return [list(row) for row in zip(*self._values(), strict=True)]

    @property
    def lines(self) -> list[int]:
        """The line on which each row starts."""
        return self._native.lines()

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame whose `attrs` have the `file`, the `line`, the number as `table`, and any `titles`."""
        is_plain = not (self._rules.types or self._rules.infers_types or self._rules.missing)
        frame: pandas.DataFrame
        frame = _frames.texts_to_pandas(self._native) if is_plain else _frames.to_pandas(self.columns, self._values())
        frame.attrs = {"file": self.file, "line": self.line, "table": self.number, "titles": list(self.titles)}
        return frame

    def to_polars(self) -> polars.DataFrame:
        """A DataFrame of polars."""
        return _frames.to_polars(self.columns, self._values())

    def _values(self) -> list[list[Any]]:
        missing = set(self._rules.missing)

        def column(place: int) -> list[Any]:
            values = self._native.values(place, self._decimals)
            if values is not None:
                return values
            texts = self._native.texts(place)
            return [None if text in missing else text for text in texts] if missing else texts

        return [column(place) for place in range(len(self.columns))]

    def _has_text(self, pattern: re.Pattern[str]) -> bool:
        header = self._native.names() if self._native.has_header() else []
        cells = (text for place in range(len(self.columns)) for text in self._native.texts(place))
        return any(map(pattern.search, [*self.titles, *header])) or any(map(pattern.search, cells))

    def _summary(self) -> str:
        size = f"{counted(len(self), 'row')}, {counted(len(self.columns), 'column')}"
        return f"table {self.number} at {self.file}:{self.line}, {size}"

    def __len__(self) -> int:
        return self._native.height()

    def __str__(self) -> str:
        return text_table(self.columns, self.rows, len(self), self._summary())

    def __repr__(self) -> str:
        return f"<shod.Table: {self._summary()}>"

    def _repr_html_(self) -> str:
        return html_table(self.columns, self.rows, len(self), self._summary())


def read_html(
    io: Sources,
    match: str | re.Pattern[str] | None = None,
    *,
    header: Header = None,
    attrs: Mapping[str, str] | None = None,
    css: str | None = None,
    drop: str | Iterable[str] | None = None,
    types: Types = None,
    locale: str | None = None,
    na_values: str | Iterable[str] | None = None,
    displayed_only: bool = True,
    converters: Mapping[Any, Callable[[Any], Any]] | None = None,
    index_col: str | int | Sequence[str | int] | None = None,
    flavor: object = None,
    **options: Unpack[Options],
) -> list[pandas.DataFrame]:
    """A DataFrame for each table of a page. Every cell is its text, unless `types` says otherwise.

    Args:
        io: A path, a URL, a text, bytes or an open file. A folder, a glob, an archive or a list gives many pages.
        match: Only the tables in whose caption, header or cells this regular expression finds something.
        header: The header's row or rows, from 0; `False` for none. Without it the markup or bold type decides.
        attrs: Only the tables that have these attributes, such as `{"id": "staff"}`.
        css: Only the tables that this CSS selector matches.
        drop: A CSS selector of what to leave out, such as `"sup, .sortkey"`.
        types: For a column's name or place, `number`, `date`, `duration`, `truth`, or a dict of the keys of a wrapper's
            field. With `"infer"`, each column whose texts are all numbers or all dates gets that type.
        locale: The language in which numbers and dates are written, such as `de`.
        na_values: Texts that stand for no value.
        displayed_only: Leave out hidden tables, rows and cells.
        converters: For a column's name or place, a function that is given each of its values.
        index_col: The column or columns that become the index.
        flavor: Is ignored, since Shod has one parser.

    Raises:
        NoTableError: If no table fits.
        Error: If a page cannot be read, or a cell does not fit its type.
    """
    _refuse_unknown(options, KEYWORDS + ONLY_FOR_FRAMES)
    _frames.needed("pandas")
    found = tables(
        io,
        match,
        header=header,
        attrs=attrs,
        css=css,
        drop=drop,
        types=types,
        locale=locale,
        na_values=na_values,
        displayed_only=displayed_only,
        **options,
    )
    frames = [table.to_pandas() for table in found]
    for column, convert in (converters or {}).items():
        _require_column(found, column, "converters")
        for table, frame in zip(found, frames, strict=True):
            if (name := _name_of(table, column)) is not None:
                frame[name] = frame[name].map(convert)
    if index_col is None or index_col is False:
        return frames
    chosen = [index_col] if isinstance(index_col, (str, int)) else list(index_col)
    for table, column in itertools.product(found, chosen):
        _require_column([table], column, "index_col")
    return [frame.set_index([_name_of(table, column) for column in chosen]) for table, frame in zip(found, frames, strict=True)]


def tables(
    io: Sources,
    match: str | re.Pattern[str] | None = None,
    *,
    header: Header = None,
    attrs: Mapping[str, str] | None = None,
    css: str | None = None,
    drop: str | Iterable[str] | None = None,
    types: Types = None,
    locale: str | None = None,
    na_values: str | Iterable[str] | None = None,
    displayed_only: bool = True,
    **options: Unpack[Options],
) -> list[Table]:
    """As `read_html`, but gives a `Table` for each, and needs no pandas."""
    _refuse_unknown(options, KEYWORDS)
    if isinstance(na_values, Mapping):
        one_column = '`types={"Room": {"missing": ["n/a"]}}`'
        raise TypeError(f"`na_values` is a list of texts for all columns; for one column, give {one_column}")
    if not isinstance(types, (Mapping, bool)) and types not in (None, "infer"):
        raise TypeError('`types` is "infer", or a dict such as {"Born": "date"}')
    named_types = types if isinstance(types, Mapping) else {}
    rules = TableRules(
        select=_selector(attrs, css),
        header=_header_rows(header),
        drop=", ".join(_texts(drop)) or None,
        hidden=not displayed_only,
        types=[(column, _field_keys(kind)) for column, kind in named_types.items()],
        infers_types=types in ("infer", True),
        locale=locale,
        missing=_texts(na_values),
    )
    pattern = None if match is None else re.compile(match)
    natives, findings = engine(options).tables(inputs(io), rules)
    found = [Table(native, rules, options.get("decimals", False)) for native in natives]
    if pattern is not None:
        found = [table for table in found if table._has_text(pattern)]
    findings += [finding for table in found for finding in table.findings]
    if any(finding.is_error for finding in findings):
        raise Error(findings)
    if not found:
        raise NoTableError([_no_table(rules, pattern), *findings])
    for column in named_types:
        _require_column(found, column, "types", findings)
    warn(findings)
    return found


def _refuse_unknown(options: Options, keywords: list[str]) -> None:
    for name in options:
        if name in IN_PLACE_OF:
            raise TypeError(f"`{name}` is a keyword of pandas that Shod does not take; {IN_PLACE_OF[name]}")
        if name in ONLY_FOR_FRAMES:
            raise TypeError(f"`{name}` is for `read_html` alone")
    refuse_unknown(options, keywords)


def _texts(given: object) -> list[str]:
    if given is None:
        return []
    return [str(text) for text in given] if isinstance(given, Iterable) and not isinstance(given, str) else [str(given)]


def _selector(attrs: Mapping[str, str] | None, css: str | None) -> str | None:
    def escaped(text: str) -> str:
        return re.sub(r"[^\w-]", lambda sign: f"\\{ord(sign[0]):x} ", text)

    def tests(name: str, value: str) -> list[str]:
        if name in ("class", "class_"):
            return [f'[class~="{escaped(word)}"]' for word in value.split()]
        return [f'[{escaped(name)}="{escaped(value)}"]']

    own = "".join(test for name, value in (attrs or {}).items() for test in tests(name.lower(), str(value)))
    if own and css:
        raise TypeError("`attrs` and `css` both choose tables; give one of them")
    return f"table{own}" if own else css


def _header_rows(header: Header) -> tuple[int, int] | None:
    """The first row, and the one after the last."""
    if header is None:
        return None
    if isinstance(header, bool):
        return (0, int(header))
    rows = [operator.index(row) for row in (header if isinstance(header, Iterable) else [header])]
    if not rows:
        return (0, 0)
    if rows[0] < 0 or rows != list(range(rows[0], rows[0] + len(rows))):
        raise ValueError("`header` is a row's number from 0, a list of rows that follow each other, or False")
    return (rows[0], rows[-1] + 1)


def _field_keys(kind: str | type | Mapping[str, Any]) -> str:
    if isinstance(kind, type):
        kind = TYPE_NAMES.get(kind.__name__, kind.__name__)
    keys = {"type": kind} if isinstance(kind, str) else dict(kind) or {"type": "text"}
    return json.dumps(keys, ensure_ascii=False, default=str)[1:-1]


def _name_of(table: Table, column: str | int) -> str | int | None:
    names: Sequence[str | int] = table.columns
    if isinstance(column, str):
        return column if column in names else None
    return names[column] if 0 <= column < len(names) else None


def _require_column(found: list[Table], column: str | int, argument: str, findings: Sequence[Finding] = ()) -> None:
    """`findings` are those that have not been told yet."""
    if all(_name_of(table, column) is None for table in found):
        names = dict.fromkeys(f"`{name}`" for table in found for name in table.columns)
        message = f"`{argument}` names the column `{column}`, which is not there"
        raise Error([Finding("error", "usage", message, help=f"the columns are {', '.join(names)}"), *findings])


def _no_table(rules: TableRules, pattern: re.Pattern[str] | None) -> Finding:
    conditions = [f" matches `{rules.select}`"] if rules.select else []
    conditions += [f" has a text that fits `{pattern.pattern}`"] if pattern else []
    message = f"no table{' and'.join(conditions)}" if conditions else "there is no table that shows any text"
    help = "`shod inspect PAGE` lists a page's tables and lists, and `shod.extract(page)` reads its main list too"
    if rules.header is not None and rules.header[0] > 0:
        help = f"a table may be shorter than `header` says; {help}"
    if not rules.hidden:
        help = f"for tables that the page hides, pass `displayed_only=False`; {help}"
    return Finding("error", "no-table", message, help=help)
