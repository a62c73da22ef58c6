"""Claims that are stored in a file."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ._findings import Report, told, told_if_whole, usage
from ._inputs import File, Path, Sources, files_of, natives, path_of
from ._jobs import answer, reading, with_those_of_wrappers
from ._options import Options, engine, kept
from ._results import Answers, Output, format_named
from ._wrapper import Wrapper

if TYPE_CHECKING:
    from typing_extensions import Unpack


class StoredSource(NamedTuple):
    """A page or a file whose claims are stored."""

    url: str
    name: str
    claims: int
    read_at: datetime.datetime


class KnowledgeBase:
    """A file of claims and their ontologies, which its first write makes. Each method opens it and closes it again."""

    def __init__(self, file: Path, **options: Unpack[Options]) -> None:
        self._path = path_of(file)
        self._options = kept(options)

    def store(self, wrappers: Wrapper | Iterable[Wrapper], pages: Sources | None = None, **options: Unpack[Options]) -> Report:
        """Stores the claims of some pages, or else of each wrapper's own. Pages that have not changed are passed over."""
        listed = [wrappers] if isinstance(wrappers, Wrapper) else list(wrappers)
        if not listed:
            raise usage("there is no wrapper to run", "give at least one")
        options = self._options | kept(options)
        # Each wrapper is compiled under its own options.
        job = engine(with_those_of_wrappers(listed, options, may_differ=["params", "ontologies", "fetch"]))
        compiled = [wrapper._job(options)[1] for wrapper in listed]
        own = listed[0]._pages if len(listed) == 1 else ()
        given = own if pages is None else files_of(pages)
        return told(job.store(self._path, compiled, natives(page.stored() for page in given)))

    def add(self, files: Sources, **options: Unpack[Options]) -> Report:
        """Stores the claims and ontologies of files of markup or RDF."""
        given = natives(file.stored() for file in files_of(files, "file"))
        return told(engine(self._options | options).add(self._path, given))

    def query(self, text: Path, files: Sources | None = None, **options: Unpack[Options]) -> Answers:
        """As `shod.query`, over the stored claims and those of any further files."""
        return answer(text, reading(files, self._options | options), self._path)

    def check(self, files: Sources | None = None, **options: Unpack[Options]) -> Report:
        """As `shod.check`, over the stored claims and those of any further files."""
        job, given, _ = reading(files, self._options | options)
        return job.check(given, self._path)

    def convert(self, format: str = "ttl", **options: Unpack[Options]) -> Output:
        """All that is stored, in a format."""
        data, report = engine(self._options | options).convert([], format_named(format), self._path)
        return Output(data, format_named(format), told_if_whole(report))

    def sources(self) -> list[StoredSource]:
        """Its pages and files, in the order of their URLs."""
        rows = engine(self._options).sources(self._path)
        moment = datetime.datetime.fromtimestamp
        return [StoredSource(url, name, claims, moment(read_at, datetime.timezone.utc)) for url, name, claims, read_at in rows]

    def forget(self, pattern: str) -> Report:
        """Drops the sources whose URL or file fits a pattern, in which `*` is any text."""
        return told(engine(self._options).forget(self._path, pattern))

    def verify(self) -> Report:
        """Reads all of it, and tests every checksum. Damage is an error among the findings."""
        return engine(self._options).verify(self._path)

    def _file(self, mark: str) -> File:
        return File(self._path)

    def __repr__(self) -> str:
        return f"<shod.KnowledgeBase {self._path!r}>"
