"""The jobs that need no wrapper at hand."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterable
from itertools import takewhile
from typing import TYPE_CHECKING, Any, cast

from . import _native
from ._examples import examples_file
from ._findings import Error, Report, refuse_if_unread, told, told_if_whole, usage
from ._inputs import File, Path, Sources, files_of, files_of_each, natives, path_of, singles
from ._options import Options, engine, kept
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
    given = files_of(pages)
    options = kept(options)
    text, stream = engine(options).guess(natives(given), table)
    records, report = RecordStream(stream, options.get("decimals", False))._drain()
    if not records and not report.is_clean:
        raise Error(report.findings)
    wrapper = Wrapper.from_text(text, **options)
    wrapper._keep_pages(given)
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
    given = files_of(pages)
    options = kept(options)
    text, report = engine(options).learn(
        natives(given),
        None if examples is None else examples_file(examples).native(),
        None if ontology is None else path_of(ontology),
        None if to is None else path_of(to),
    )
    wrapper = Wrapper.from_text(text, **options) if to is None else Wrapper(pathlib.Path(to), **options)
    wrapper._keep_pages(given)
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
    sides = [list(singles(old)), list(singles(new))]
    _refuse_stray_headers(sides, options)
    job = engine(with_those_of_wrappers([*sides[0], *sides[1]], options))
    rows, report = job.diff(_inputs(job, sides[0]), _inputs(job, sides[1]))
    return Answers(DIFF_COLUMNS, rows, told_if_whole(report))


def reading(files: Sources | None, options: Options) -> tuple[_native.Engine, list[_native.Input], Options]:
    """The engine that reads some files, those files, and all its options."""
    sources = [] if files is None else list(singles(files))
    _refuse_stray_headers([sources], options)
    options = with_those_of_wrappers(sources, options)
    job = engine(options)
    return job, [] if files is None else _inputs(job, sources), options


def answer(text: Path, read: tuple[_native.Engine, list[_native.Input], Options], kb: str | None) -> Answers:
    job, files, options = read
    if not isinstance(text, str) or (text.endswith((".rq", ".sparql")) and os.path.isfile(text)):
        text = pathlib.Path(text).read_text("utf-8-sig")
    (columns, rows), report = job.query(text, files, kb, options.get("decimals", False))
    return Answers(columns, rows, told_if_whole(report))


def with_those_of_wrappers(sources: Iterable[object], options: Options, may_differ: Iterable[str] = ()) -> Options:
    """A job has one set of options. So its wrappers must agree on each that it is not given itself."""
    each: list[dict[str, Any]] = [dict(source._options) for source in sources if isinstance(source, Wrapper)]
    merged = {name: value for own in each for name, value in own.items()}
    for name in sorted(merged.keys() - {"jobs", *options, *may_differ}):
        if any(_unless_unset(own.get(name)) != _unless_unset(merged[name]) for own in each):
            help = f"give each wrapper's `run()` in its place, or pass one `{name}` to this job"
            raise usage(f"the wrappers differ in `{name}`, and one job reads them all in the same way", help)
    return cast(Options, merged) | options


def _unless_unset(value: object) -> object:
    return None if value is False or value in ({}, []) else value


def _refuse_stray_headers(sides: list[list[Any]], options: Options) -> None:
    """A wrapper's headers may hold credentials. They are not for a URL that follows no wrapper."""
    wrappers = [source for side in sides for source in side if isinstance(source, Wrapper)]
    if "headers" in options or not any(wrapper._options.get("headers") for wrapper in wrappers):
        return
    for side in sides:
        for source in takewhile(lambda source: not isinstance(source, Wrapper), side):
            if isinstance(source, str) and File(source).is_url:
                help = "give the wrapper's `run()` in its place, or pass `headers` to this job"
                raise usage(f"a wrapper's `headers` would be sent for `{source}` too", help)


def _inputs(job: _native.Engine, sources: list[Any]) -> list[_native.Input]:
    """A learnt wrapper brings the pages that it was learnt from, unless others follow it."""
    each = list(zip(sources, files_of_each(sources, "file"), strict=True))
    found: list[File] = []
    for place, (source, files) in enumerate(each):
        found += files
        if isinstance(source, Wrapper) and source._pages:
            following = takewhile(lambda pair: not isinstance(pair[0], Wrapper), each[place + 1 :])
            candidates = natives(file for _, theirs in following for file in theirs)
            if not candidates or not job.has_pages_among(source._native, candidates):
                found += source._pages
    return natives(found)
