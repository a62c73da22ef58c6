"""A wrapper or a project, and the jobs that it does."""

from __future__ import annotations

import html
import os
import pathlib
import re
from typing import IO, TYPE_CHECKING, Any

from . import _native
from ._findings import Finding, Report, told, warn
from ._inputs import Path, Sources, held, inputs, is_content, path_of
from ._options import Options, engine
from ._results import Answers, Extraction, Output, RecordStream, format_named

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The name of a wrapper that has no file.
NAME = "<wrapper>.yaml"
# The options that a wrapper is compiled under.
COMPILED = ("params", "ontologies", "fetch", "confine_to")
KEY_OF_FILES = re.compile(r"^(pages|ontologies|include|shapes|examples|sources):", re.MULTILINE)
MATCH_COLUMNS = ["verdict", "left", "right", "score", "why", "left_at", "right_at"]


class Wrapper:
    """Says where a page's records are, and what they mean. A project is loaded in the same way.

    It is checked as it is loaded, and may then do many jobs, on many threads. Its options hold for all of them, unless a
    job is given its own.

    Args:
        file: The path of its YAML, or an open file.

    Raises:
        Error: With every fault of the wrapper and its ontologies.
    """

    findings: list[Finding]
    """Of a wrapper from `learn`, what the learner found."""

    def __init__(self, file: Path | bytes | IO[str] | IO[bytes], **options: Unpack[Options]) -> None:
        if isinstance(file, bytes) or (isinstance(file, str) and (is_content(file) or file.startswith("{"))):
            self._load(NAME, file, options)
        elif isinstance(file, (str, os.PathLike)):
            self._load(path_of(file), None, options)
        else:
            name = getattr(file, "name", None)
            self._load(name if isinstance(name, str) else NAME, file.read(), options)

    @classmethod
    def from_text(cls, text: str | bytes | Wrapper, folder: Path = "", **options: Unpack[Options]) -> Wrapper:
        """A wrapper from its YAML. The paths in it start from `folder`, or else from the working folder."""
        content = text.text if isinstance(text, Wrapper) else text
        return _restored(os.path.join(path_of(folder), NAME), content, options)

    def _load(self, name: str, content: str | bytes | None, options: Options) -> None:
        self._name = name
        self._content = content
        self._options = options
        # Those that it was made from, since it cannot list a page that is in memory.
        self._pages: list[_native.Input] = []
        self._native = engine(options).wrapper(self._file())
        self.findings = []

    @property
    def text(self) -> str:
        """Its YAML."""
        content = pathlib.Path(self._name).read_bytes() if self._content is None else self._content
        return content if isinstance(content, str) else content.decode("utf-8-sig")

    def save(self, file: Path) -> None:
        """Writes its YAML as it is. The paths in it will then start from that file's folder."""
        target = pathlib.Path(path_of(file))
        text = self.text
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            partial.write_bytes(text.encode())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        key = KEY_OF_FILES.search(text)
        if key and target.parent.resolve() != pathlib.Path(self._name).parent.resolve():
            message = f"this wrapper is saved in another folder, so a relative path under `{key[1]}` leads elsewhere"
            help = "mend its paths, or let `shod.learn(…, to=FILE)` write it"
            warn([Finding("warning", "usage", message, str(target), help=help)])

    def extract(self, pages: Sources | None = None, **options: Unpack[Options]) -> Extraction:
        """The records of some pages, or else of the wrapper's own `pages`."""
        records, report = self.stream(pages, **options)._drain()
        return Extraction(records, told(report))

    def stream(self, pages: Sources | None = None, **options: Unpack[Options]) -> RecordStream:
        """As `extract`, but gives the records one at a time, so that a job of any size fits in memory."""
        job, wrapper = self._job(options)
        return RecordStream(job.extract(wrapper, self._to_read(pages)), (self._options | options).get("decimals", False))

    def run(
        self, pages: Sources | None = None, format: str = "ttl", *, to: Path | None = None, **options: Unpack[Options]
    ) -> Output:
        """The checked claims of some pages, or else of the wrapper's own `pages`.

        Args:
            format: `ttl`, `nt`, `nq`, `jsonld`, `rdfxml`, `shoe`, `shoe-xml`, `shoe-0.96`, `annotated` or `rdfa`.
            to: A file to write in place of memory: whole or not at all, and never over an input.
        """
        job, wrapper = self._job(options)
        format = format_named(format)
        if to is None:
            data, report = job.run(wrapper, self._to_read(pages), format)
            return Output(data, format, told(report))
        report = told(job.run_to_file(wrapper, self._to_read(pages), format, path_of(to)))
        # The file is then missing, or that of an earlier run.
        is_unwritten = not report.is_clean and ((self._options | options).get("strict") or not report.counts["claims"])
        return Output(b"" if is_unwritten else pathlib.Path(path_of(to)).absolute(), format, report)

    def run_into(self, folder: Path, pages: Sources | None = None, format: str = "ttl", **options: Unpack[Options]) -> Report:
        """As `run`, but writes a file for each page into a folder. A later run passes over the pages that are done."""
        job, wrapper = self._job(options)
        return told(job.run_into(wrapper, self._to_read(pages), format_named(format), path_of(folder)))

    def matches(self, **options: Unpack[Options]) -> Answers:
        """Of a project, the pairs of keys that its `same` merges or is unsure of, as `shod match` lists them."""
        job, wrapper = self._job(options)
        rows, report = job.matches(wrapper)
        return Answers(MATCH_COLUMNS, rows, told(report))

    def _job(self, options: Options) -> tuple[_native.Engine, _native.Wrapper]:
        job = engine(self._options | options)
        return job, job.wrapper(self._file()) if any(name in options for name in COMPILED) else self._native

    def _to_read(self, pages: Sources | None) -> list[_native.Input]:
        return self._pages if pages is None else inputs(pages)

    def _file(self) -> _native.Input:
        return _native.Input.named(self._name) if self._content is None else held(self._name, self._content)

    def _inputs(self, mark: str) -> list[_native.Input]:
        if self._content is None or not self._name.endswith(NAME):
            return [self._file(), *self._pages]
        return [held(f"{self._name.removesuffix(NAME)}<wrapper{mark}>.yaml", self._content), *self._pages]

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._name, self._content, self._options)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<shod.Wrapper {self._name!r}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


def _restored(name: str, content: str | bytes | None, options: Options) -> Wrapper:
    wrapper = Wrapper.__new__(Wrapper)
    wrapper._load(name, content, options)
    return wrapper
