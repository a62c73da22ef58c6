"""What a caller may give as a page or a file."""

from __future__ import annotations

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, Protocol, TypeAlias, runtime_checkable

from ._findings import usage
from ._native import Input

URL = re.compile(r"https?://\S+", re.IGNORECASE)
# No file's name has a tag or a line end, or starts as JSON does.
CONTENT = re.compile(r'<[^<>]*>|\n|\A\s*(?:\Z|\{\s*"|\[\s*\{)')
MADE_UP_NAME = re.compile(r"<(?P<kind>text|bytes|file|graph|output)(?: \d+)?>(?P<extension>(?:\.\w+)?)")
# A longer text with a tag is not looked for on the disk.
LONGEST_NAME = 4096


@dataclass(frozen=True)
class File:
    """Something to read, in a form that can be kept, compared and pickled."""

    name: str
    content: str | bytes | None = None
    """Without it, the name is that of a file, a folder, a glob, an archive or a URL."""

    @property
    def is_url(self) -> bool:
        return self.content is None and URL.fullmatch(self.name) is not None

    def native(self) -> Input:
        if self.content is None:
            return Input.named(self.name)
        if isinstance(self.content, str):
            return Input.of_text(self.name, self.content)
        return Input.of_bytes(self.name, self.content)

    def stored(self) -> File:
        """The same for a knowledge base. There a source replaces that of its name, so a made-up name tells the content."""
        made_up = MADE_UP_NAME.fullmatch(self.name)
        if made_up is None or self.content is None:
            return self
        data = self.content.encode("utf-8", "surrogatepass") if isinstance(self.content, str) else self.content
        return File(f"<{made_up['kind']} {hashlib.sha256(data).hexdigest()[:16]}>{made_up['extension']}", self.content)

    def anchored(self, folder: str) -> File:
        """The same, with a relative path starting from a folder."""
        return self if self.content is not None or self.is_url else File(os.path.join(folder, self.name))


@runtime_checkable
class Readable(Protocol):
    """A wrapper, an output or a knowledge base, which stands for a file."""

    def _file(self, mark: str) -> File: ...


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | bytes | bytearray | memoryview | IO[str] | IO[bytes] | Mapping[str, str | bytes] | Readable
Sources: TypeAlias = Source | Iterable[Source]


def inputs(sources: Sources, what: str = "page") -> list[Input]:
    return natives(files_of(sources, what))


def natives(files: Iterable[File]) -> list[Input]:
    return [file.native() for file in files]


def files_of(sources: Sources, what: str = "page") -> list[File]:
    return [file for files in files_of_each(list(singles(sources)), what) for file in files]


def files_of_each(sources: list[Any], what: str) -> list[list[File]]:
    """At least one. An empty list is refused, since a glob that finds nothing must not pass for a job that is done."""
    marks = [f" {number}" for number in range(1, len(sources) + 1)] if len(sources) > 1 else [""]
    found = [_files_of_single(source, mark) for source, mark in zip(sources, marks, strict=False)]
    if not any(found):
        raise usage(f"there is no {what} to read", "give at least one")
    return found


def is_content(text: str) -> bool:
    """Whether a text is a file's content, and not its name."""
    if not CONTENT.search(text) or URL.fullmatch(text):
        return False
    return len(text) > LONGEST_NAME or not os.path.exists(text)


def path_of(name: Path) -> str:
    path = os.fsdecode(name)
    if path.startswith("file://"):
        from urllib.parse import urlparse
        from urllib.request import url2pathname

        return url2pathname(urlparse(path).path)
    return os.path.expanduser(path)


def held(name: str, content: str | bytes | bytearray | memoryview) -> File:
    return File(name, content if isinstance(content, str) else bytes(content))


def _is_graph(source: object) -> bool:
    return "rdflib" in sys.modules and isinstance(source, sys.modules["rdflib"].Graph)


def singles(sources: object) -> Iterator[Any]:
    is_single = isinstance(sources, (str, bytes, bytearray, memoryview, os.PathLike, Mapping, File))
    if is_single or hasattr(sources, "read") or isinstance(sources, Readable) or _is_graph(sources):
        yield sources
    elif isinstance(sources, Iterable) and not hasattr(sources, "columns") and not hasattr(sources, "status_code"):
        for source in sources:
            yield from singles(source)
    else:
        kinds = "a path, a URL, a text, bytes, an open file, {name: content}, or a list of those"
        raise TypeError(f"Shod cannot read a `{type(sources).__name__}`; give {kinds}")


def _files_of_single(source: Any, mark: str) -> list[File]:
    """`mark` tells the name that it gets from those of the others in its list."""
    if isinstance(source, str) and is_content(source):
        return [held(f"<text{mark}>", source)]
    if isinstance(source, (str, os.PathLike)):
        return [File(path_of(source))]
    if isinstance(source, (bytes, bytearray, memoryview)):
        return [held(f"<bytes{mark}>", source)]
    if isinstance(source, Mapping):
        return [held(os.fsdecode(name), content) for name, content in source.items()]
    if isinstance(source, File):
        return [source]
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return [held(os.fsdecode(name) if name and isinstance(name, (str, os.PathLike)) else f"<file{mark}>", source.read())]
    if isinstance(source, Readable):
        return [source._file(mark)]
    syntax, extension = ("nquads", "nq") if source.context_aware else ("nt", "nt")
    return [held(f"<graph{mark}>.{extension}", source.serialize(format=syntax))]
