"""The jobs that need no wrapper at hand."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._examples import examples_file
from ._findings import Error, Report, refuse_if_unread, told, told_if_whole
from ._inputs import Path, Sources, inputs, path_of
from ._options import Options, engine
from ._results import Answers, MainRecords, Output, RecordStream, format_named
from ._wrapper import Wrapper

if TYPE_CHECKING:
    from typing_extensions import Unpack

DIFF_COLUMNS = ["change", "key", "name", "old", "new", "old_at", "new_at"]


def extract(pages: Sources, table: int | None = None, **options: Unpack[Options]) -> MainRecords:
    """The records of a page's main table or list, with no wrapper, as `shod extract PAGE` prints them.

    Args:
        table: Read this table instead. They are numbered from 1, as `shod inspect` lists them.

    Raises:
        Error: If there is nothing to take for records.
    """
    if table is not None and table < 1:
        raise ValueError("tables are numbered from 1")
    given = inputs(pages)
    text, stream = engine(options).guess(given, table)
    records, report = RecordStream(stream, options.get("decimals", False))._drain()
    if not records and not report.is_clean:
        raise Error(report.findings)
    wrapper = Wrapper.from_text(text, **options)
    wrapper._pages = given
    return MainRecords(records, told(report), wrapper)


def learn(
    pages: Sources, examples: Any = None, *, ontology: Path | None = None, to: Path | None = None, **options: Unpack[Options]
) -> Wrapper:
    """Writes a wrapper for some pages of one site.

    Args:
        examples: Two or three records as the pages spell them: a DataFrame, dicts, a dict of columns, or a CSV file.
            A column `page` may name each one's file. Without examples, the pages' main records are looked for.
        ontology: The file of an ontology, to which a mapping is then proposed too.
        to: A file to write the wrapper to. Its paths then start from that file's folder.

    Raises:
        Error: If a value is on none of the pages, or nothing can be learnt.
    """
    given = inputs(pages)
    text, report = engine(options).learn(
        given,
        None if examples is None else examples_file(examples),
        None if ontology is None else path_of(ontology),
        None if to is None else path_of(to),
    )
    wrapper = Wrapper.from_text(text, **options) if to is None else Wrapper(pathlib.Path(to), **options)
    wrapper._pages = given
    wrapper.findings = told(report).findings
    return wrapper


def check(files: Sources, **options: Unpack[Options]) -> Report:
    """Checks markup, RDF, ontologies, and wrappers with their pages. Its findings are its result, so it does not warn.

    Args:
        files: As for `query`.
        shapes: SHACL that the claims must meet.
    """
    job, given, _ = reading(files, options)
    return refuse_if_unread(job.check(given, None))


def query(text: str | os.PathLike[str], files: Sources, **options: Unpack[Options]) -> Answers:
    """Answers a SPARQL query or a list of atoms, with what the ontologies infer.

    Args:
        text: The query, or the path of its file.
        files: Markup, RDF and ontologies; the `Output` of a run; an rdflib graph; a `Wrapper`, with its pages after it.
    """
    return answer(text, reading(files, options), None)


def convert(files: Sources, format: str = "ttl", **options: Unpack[Options]) -> Output:
    """Rewrites claims and ontologies in another format. `files` are as for `query`."""
    job, given, _ = reading(files, options)
    data, report = job.convert(given, format_named(format), None)
    return Output(data, format_named(format), told_if_whole(report))


def diff(old: Sources, new: Sources, **options: Unpack[Options]) -> Answers:
    """The claims that were added, removed or changed between two sources. Each is as the `files` of `query`."""
    old, new = _listed(old), _listed(new)
    job = engine(_with_those_of_wrappers([*old, *new], options))
    rows, report = job.diff(inputs(old, "file"), inputs(new, "file"))
    return Answers(DIFF_COLUMNS, rows, told_if_whole(report))


def reading(files: Sources | None, options: Options) -> tuple[_native.Engine, list[_native.Input], Options]:
    """The engine that reads some files, those files, and all its options."""
    listed = [] if files is None else _listed(files)
    options = _with_those_of_wrappers(listed, options)
    return engine(options), [] if files is None else inputs(listed, "file"), options


def answer(text: Path, read: tuple[_native.Engine, list[_native.Input], Options], kb: str | None) -> Answers:
    job, files, options = read
    if not isinstance(text, str) or (text.endswith((".rq", ".sparql")) and os.path.isfile(text)):
        text = pathlib.Path(text).read_text("utf-8-sig")
    (columns, rows), report = job.query(text, files, kb, options.get("decimals", False))
    return Answers(columns, rows, told_if_whole(report))


def _listed(files: Any) -> list[Any]:
    return list(files) if isinstance(files, (list, tuple)) else [files]


def _with_those_of_wrappers(files: Iterable[object], options: Options) -> Options:
    merged = Options()
    for file in files:
        if isinstance(file, Wrapper):
            merged |= file._options
    return merged | options
