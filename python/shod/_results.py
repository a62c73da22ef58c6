"""What jobs give: records, claims as text, and answers. Each is a report too."""

from __future__ import annotations

import os
import pathlib
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._display import counted, html_table, text_table
from ._findings import Error, Finding, Report, refuse_if_unread, usage, warn
from ._inputs import File, Path, held
from ._values import Record

if TYPE_CHECKING:
    import pandas
    import polars
    import rdflib

    from ._wrapper import Wrapper

# Each format of RDF, with the name that rdflib has for it.
RDF_FORMATS = {"nt": "nt", "nq": "nquads", "ttl": "turtle", "jsonld": "json-ld", "rdfxml": "xml"}
EXTENSIONS = {"rdfxml": "rdf", "shoe-xml": "xml"}


def format_named(name: str) -> str:
    """Shod's name for a format, which may be given by rdflib's."""
    return next((own for own, other in RDF_FORMATS.items() if name == other), name)


def format_of_file(file: Path | None) -> str:
    """The RDF format that a file's extension names, or else Turtle."""
    extension = "" if file is None else os.path.splitext(file)[1].lower()
    return next((own for own in RDF_FORMATS if extension == f".{EXTENSIONS.get(own, own)}"), "ttl")


class RecordStream(Iterator[Record]):
    """The records of a job as they come. Only a few pages are in memory at a time.

    The job stops when this is closed or dropped, or when its `with` block ends.
    """

    findings: list[Finding]
    """Those so far. Each is also told in a `FindingWarning`."""
    report: Report | None
    """Is there once the last record has been taken."""

    def __init__(self, native: _native.Stream, decimals: bool) -> None:
        self._native: _native.Stream | None = native
        self._decimals = decimals
        self._waiting: deque[Record] = deque()
        self.findings = []
        self.report = None

    def __next__(self) -> Record:
        while not self._waiting:
            if self._native is None:
                raise StopIteration
            known = len(self.findings)
            self._waiting.extend(self._batch(self._native))
            warn(self.findings[known:])
        return self._waiting.popleft()

    def _batch(self, native: _native.Stream) -> list[Record]:
        try:
            records, findings, end = native.batch(self._decimals)
        except BaseException:
            self.close()
            raise
        self.findings += findings
        if end is not None:
            self._native = None
            if isinstance(end, Error):
                raise Error(end.findings + self.findings)
            end.findings = self.findings
            self.report = refuse_if_unread(end)
        return records

    def _drain(self) -> tuple[list[Record], Report]:
        """All the records, with no warning yet."""
        records: list[Record] = []
        try:
            while self._native is not None:
                records += self._batch(self._native)
        finally:
            self.close()
        assert self.report is not None
        return records, self.report

    def close(self) -> None:
        """Stops the job."""
        if self._native is not None:
            self._native.cancel()
        self._native = None
        self._waiting.clear()

    def __enter__(self) -> RecordStream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Extraction(Report):
    """The records of some pages. Those that were rejected are not among them, and each has a finding."""

    records: list[Record]

    def __init__(self, records: list[Record], report: Report, fields: Sequence[str] = ()) -> None:
        self._take_over(report)
        self.records = records
        # Those that the wrapper declares are columns even if no record has them.
        self._declared = list(fields)

    def to_pandas(self, source: bool = False) -> pandas.DataFrame:
        """A DataFrame with a column for each field. With `source`, the columns `page` and `line` come first."""
        return _frames.to_pandas(*self._columns(source))

    def to_polars(self, source: bool = False) -> polars.DataFrame:
        """As `to_pandas`, for polars."""
        return _frames.to_polars(*self._columns(source))

    def _fields(self) -> list[str]:
        return list(dict.fromkeys(chain(self._declared, chain.from_iterable(self.records))))

    def _columns(self, source: bool) -> tuple[list[str], list[list[Any]]]:
        columns: dict[str, list[Any]] = {}
        if source:
            columns["page"] = [record.file for record in self.records]
            columns["line"] = [record.line for record in self.records]
        if any(record.part for record in self.records):
            columns["part"] = [record.part for record in self.records]
        for field in self._fields():
            name = field
            number = 1
            while name in columns:
                number += 1
                name = f"{field} {number}"
            columns[name] = [record.get(field) for record in self.records]
        return list(columns), list(columns.values())

    def _shown(self) -> tuple[list[str], Iterator[list[Any]], int, str]:
        fields = self._fields()
        return fields, ([record.get(field) for field in fields] for record in self.records), len(self), self._summary()

    def __iter__(self) -> Iterator[Record]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, index: int) -> Record:
        return self.records[index]

    def __str__(self) -> str:
        return text_table(*self._shown())

    def _repr_html_(self) -> str:
        return html_table(*self._shown()) + (super()._repr_html_() if self.findings else "")


class MainRecords(Extraction):
    """The records that `shod.extract` found with no wrapper."""

    wrapper: Wrapper
    """The one that was made for them. It reads other pages of the site, and can be saved."""

    def __init__(self, records: list[Record], report: Report, wrapper: Wrapper) -> None:
        super().__init__(records, report, wrapper._native.fields())
        self.wrapper = wrapper


class Output(Report):
    """Checked claims in some format. It may be given to `check`, `query`, `convert` and `diff` as a file."""

    format: str

    def __init__(self, content: bytes | pathlib.Path, format: str, report: Report) -> None:
        self._take_over(report)
        self._content = content
        self.format = format

    @property
    def data(self) -> bytes:
        """Its bytes. If it went to a file, they are read from there."""
        return self._content if isinstance(self._content, bytes) else self._content.read_bytes()

    @property
    def text(self) -> str:
        """Its text."""
        try:
            return self.data.decode()
        except UnicodeDecodeError:
            raise usage("this page is in its own encoding, which is not UTF-8", "take its bytes from `.data`") from None

    def to_rdflib(self) -> rdflib.Graph:
        """Its triples as a `Graph`; for `nq`, a `Dataset` with a graph for each claimant."""
        if self.format not in RDF_FORMATS:
            raise usage(f"`{self.format}` is no format of RDF", f"choose one of {', '.join(RDF_FORMATS)}")
        package = _frames.needed("rdflib")
        graph: rdflib.Graph = package.Dataset() if self.format == "nq" else package.Graph()
        if data := self.data:
            graph.parse(data=data, format=RDF_FORMATS[self.format])
        return graph

    def _file(self, mark: str) -> File:
        extension = EXTENSIONS.get(self.format) or (self.format if self.format in RDF_FORMATS else "html")
        return held(f"<output{mark}>.{extension}", self.data)


class Answers(Report):
    """A table of answers. Each item is a row as a dict. It is true if there is any, which answers a yes-or-no question."""

    columns: list[str]
    rows: list[tuple[Any, ...]]

    def __init__(self, columns: Sequence[str], rows: Sequence[Sequence[Any]], report: Report) -> None:
        self._take_over(report)
        self.columns = list(columns)
        self.rows = [tuple(row) for row in rows]

    @property
    def records(self) -> list[dict[str, Any]]:
        """Each row as a dict."""
        return list(self)

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame with these columns."""
        return _frames.to_pandas(self.columns, self._by_column())

    def to_polars(self) -> polars.DataFrame:
        """As `to_pandas`, for polars."""
        return _frames.to_polars(self.columns, self._by_column())

    def _by_column(self) -> list[list[Any]]:
        return [[row[place] for row in self.rows] for place in range(len(self.columns))]

    def _summary(self) -> str:
        size = counted(len(self), "row") if self.columns else "yes" if self.rows else "no"
        return f"{size}; {counted(len(self.errors), 'error')}, {counted(len(self.warnings), 'warning')}"

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> dict[str, Any]:
        return dict(zip(self.columns, self.rows[index], strict=True))

    def __str__(self) -> str:
        return text_table(self.columns, self.rows, len(self), self._summary())

    def _repr_html_(self) -> str:
        findings = super()._repr_html_() if self.findings else ""
        return html_table(self.columns, self.rows, len(self), self._summary()) + findings
