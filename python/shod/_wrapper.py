"""A wrapper or a project, and the jobs that it does."""

from __future__ import annotations

import html
import os
import pathlib
import re
from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING

from . import _native
from ._findings import Error, Finding, Report, told, warn
from ._inputs import File, Path, Sources, held, inputs, is_content, natives, path_of
from ._options import Options, anchored, engine, kept
from ._results import Answers, Extraction, Output, RecordStream, format_named, format_of_file

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The name of a wrapper that has no file.
NAME = "<wrapper>.yaml"
# The options that a wrapper is compiled under.
COMPILED = ("params", "ontologies", "fetch", "confine_to")
KEY_OF_FILES = re.compile(r"^(pages|ontologies|include|shapes|examples|sources):", re.MULTILINE)
MATCH_COLUMNS = ["verdict", "left", "right", "score", "why", "left_at", "right_at"]


@dataclass(frozen=True)
class Origin:
    """What a wrapper is made from."""

    folder: str
    """The working folder at that time, from which the relative paths start."""
    name: str
    text: str
    options: Options
    pages: tuple[File, ...] = ()
    """Those that it was learnt from, since its text cannot list a page that is in memory."""

    def here(self) -> Origin:
        """Itself, unless the working folder has changed. On a machine that lacks its folder, the paths stay relative."""
        if self.folder == os.getcwd() or not os.path.isdir(self.folder):
            return self
        pages = tuple(page.anchored(self.folder) for page in self.pages)
        return replace(self, name=os.path.join(self.folder, self.name), options=anchored(self.options, self.folder), pages=pages)

    def compiled(self, job: _native.Engine) -> _native.Wrapper:
        return job.wrapper(File(self.name, self.text).native())


class Wrapper:
    """Says where a page's records are, and what they mean. A project is loaded in the same way.

    It is checked as it is loaded, and may then do many jobs, on many threads. Its options hold for all of them, unless a
    job is given its own. Its file is read once, and its paths hold even if the working folder changes.

    Args:
        file: The path of its YAML, or an open file.

    Raises:
        Error: With every fault of the wrapper and its ontologies.
    """

    findings: list[Finding]
    """Of a wrapper from `learn`, what the learner found."""

    def __init__(self, file: Path | bytes | IO[str] | IO[bytes], **options: Unpack[Options]) -> None:
        if isinstance(file, bytes) or (isinstance(file, str) and (is_content(file) or file.startswith("{"))):
            self._load(held(NAME, file), options)
        elif isinstance(file, (str, os.PathLike)):
            self._load(File(path_of(file)), options)
        else:
            name = getattr(file, "name", None)
            self._load(held(name if isinstance(name, str) else NAME, file.read()), options)

    @classmethod
    def from_text(cls, text: str | bytes | Wrapper, folder: Path = "", **options: Unpack[Options]) -> Wrapper:
        """A wrapper from its YAML. The paths in it start from `folder`, or else from the working folder."""
        content = text.text if isinstance(text, Wrapper) else text
        wrapper = cls.__new__(cls)
        wrapper._load(held(os.path.join(path_of(folder), NAME), content), options)
        return wrapper

    def _load(self, file: File, options: Options) -> None:
        options = kept(options)
        self._native = engine(options).wrapper(file.native())
        self._origin = Origin(os.getcwd(), file.name, self._native.text(), options)
        # What `_native` is compiled from.
        self._compiled_origin = self._origin
        self.findings = []

    def _keep_pages(self, pages: list[File]) -> None:
        self._origin = self._compiled_origin = replace(self._origin, pages=tuple(pages))

    @property
    def text(self) -> str:
        """Its YAML."""
        return self._origin.text

    def save(self, file: Path, *, overwrite: bool = False) -> None:
        """Writes its YAML as it is. The paths in it will then start from that file's folder.

        Raises:
            Error: If the file is there already with other content, unless `overwrite` is true.
        """
        target = pathlib.Path(path_of(file))
        text = self.text
        if not overwrite and target.is_file() and target.read_bytes() != text.encode():
            message = f"`{target}` is there already, so the wrapper does not replace it"
            help = "name another file, or pass `overwrite=True`"
            raise Error([Finding("error", "overwrite", message, str(target), help=help)])
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            partial.write_bytes(text.encode())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        key = KEY_OF_FILES.search(text)
        if key and target.parent.resolve() != pathlib.Path(self._origin.here().name).parent.resolve():
            message = f"this wrapper is saved in another folder, so a relative path under `{key[1]}` leads elsewhere"
            help = "mend its paths, or let `shod.learn(…, to=FILE)` write it"
            warn([Finding("warning", "usage", message, str(target), help=help)])

    def extract(self, pages: Sources | None = None, **options: Unpack[Options]) -> Extraction:
        """The records of some pages, or else of the wrapper's own `pages`."""
        records, report = self.stream(pages, **options)._drain()
        return Extraction(records, told(report), self._native.fields())

    def stream(self, pages: Sources | None = None, **options: Unpack[Options]) -> RecordStream:
        """As `extract`, but gives the records one at a time, so that a job of any size fits in memory."""
        job, wrapper = self._job(options)
        return RecordStream(job.extract(wrapper, self._to_read(pages)), (self._options | options).get("decimals", False))

    def run(
        self, pages: Sources | None = None, format: str | None = None, *, to: Path | None = None, **options: Unpack[Options]
    ) -> Output:
        """The checked claims of some pages, or else of the wrapper's own `pages`.

        Args:
            format: `ttl`, `nt`, `nq`, `jsonld`, `rdfxml`, `shoe`, `shoe-xml`, `shoe-0.96`, `annotated` or `rdfa`.
                Without it, the RDF format that the extension of `to` names, or else `ttl`.
            to: A file to write in place of memory: whole or not at all, and never over an input.
        """
        job, wrapper = self._job(options)
        format = format_of_file(to) if format is None else format_named(format)
        if to is None:
            data, report = job.run(wrapper, self._to_read(pages), format)
            return Output(data, format, told(report))
        is_written, report = job.run_to_file(wrapper, self._to_read(pages), format, path_of(to))
        # If it is not written, the file is missing or that of an earlier run.
        return Output(pathlib.Path(path_of(to)).absolute() if is_written else b"", format, told(report))

    def run_into(self, folder: Path, pages: Sources | None = None, format: str = "ttl", **options: Unpack[Options]) -> Report:
        """As `run`, but writes a file for each page into a folder. A later run passes over the pages that are done."""
        job, wrapper = self._job(options)
        return told(job.run_into(wrapper, self._to_read(pages), format_named(format), path_of(folder)))

    def matches(self, **options: Unpack[Options]) -> Answers:
        """Of a project, the pairs of keys that its `same` merges or is unsure of, as `shod match` lists them."""
        job, wrapper = self._job(options)
        rows, report = job.matches(wrapper)
        return Answers(MATCH_COLUMNS, rows, told(report))

    @property
    def _options(self) -> Options:
        return self._origin.here().options

    @property
    def _pages(self) -> tuple[File, ...]:
        return self._origin.here().pages

    def _job(self, options: Options) -> tuple[_native.Engine, _native.Wrapper]:
        origin = self._origin.here()
        job = engine(origin.options | options)
        is_compiled = origin == self._compiled_origin and not any(name in options for name in COMPILED)
        return job, self._native if is_compiled else origin.compiled(job)

    def _to_read(self, pages: Sources | None) -> list[_native.Input]:
        return natives(self._pages) if pages is None else inputs(pages)

    def _file(self, mark: str) -> File:
        name = self._origin.here().name
        return File(f"{name.removesuffix(NAME)}<wrapper{mark}>.yaml" if name.endswith(NAME) else name, self.text)

    def __getstate__(self) -> tuple[Origin, list[Finding]]:
        return self._origin, self.findings

    def __setstate__(self, state: tuple[Origin, list[Finding]]) -> None:
        self._origin, self.findings = state
        self._compiled_origin = self._origin.here()
        self._native = self._compiled_origin.compiled(engine(self._compiled_origin.options))

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<shod.Wrapper {self._origin.name!r}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"
