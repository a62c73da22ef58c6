"""What a caller may give as a page or a file."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any, Protocol, TypeAlias, runtime_checkable

from ._findings import usage
from ._native import Input

URL = re.compile(r"https?://\S+", re.IGNORECASE)
# No file's name has a tag or a line end, or starts as JSON does.
CONTENT = re.compile(r'<[^<>]*>|\n|\A\s*(?:\Z|\{\s*"|\[\s*\{)')


@runtime_checkable
class Readable(Protocol):
    """A wrapper or an output, which stands for files."""

    def _inputs(self, mark: str) -> list[Input]: ...


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | bytes | bytearray | memoryview | IO[str] | IO[bytes] | Mapping[str, str | bytes] | Readable
Sources: TypeAlias = Source | Iterable[Source]


def inputs(sources: Sources, what: str = "page") -> list[Input]:
    """At least one. An empty list is refused, since a glob that finds nothing must not pass for a job that is done."""
    singles = list(_singles(sources))
    marks = [f" {number}" for number in range(1, len(singles) + 1)] if len(singles) > 1 else [""]
    found = [one for single, mark in zip(singles, marks, strict=False) for one in _inputs_of(single, mark)]
    if not found:
        raise usage(f"there is no {what} to read", "give at least one")
    return found


def is_content(text: str) -> bool:
    """Whether a text is a file's content, and not its name."""
    return bool(CONTENT.search(text)) and not URL.fullmatch(text) and not os.path.exists(text)


def path_of(name: Path) -> str:
    path = os.fsdecode(name)
    if path.startswith("file://"):
        from urllib.parse import urlparse
        from urllib.request import url2pathname

        return url2pathname(urlparse(path).path)
    return os.path.expanduser(path)


def held(name: str, content: str | bytes | bytearray | memoryview) -> Input:
    return Input.of_text(name, content) if isinstance(content, str) else Input.of_bytes(name, bytes(content))


def _is_graph(source: object) -> bool:
    return "rdflib" in sys.modules and isinstance(source, sys.modules["rdflib"].Graph)


def _singles(sources: object) -> Iterator[Any]:
    is_single = isinstance(sources, (str, bytes, bytearray, memoryview, os.PathLike, Mapping, Readable))
    if is_single or hasattr(sources, "read") or _is_graph(sources):
        yield sources
    elif isinstance(sources, Iterable) and not hasattr(sources, "columns") and not hasattr(sources, "status_code"):
        for source in sources:
            yield from _singles(source)
    else:
        kinds = "a path, a URL, a text, bytes, an open file, {name: content}, or a list of those"
        raise TypeError(f"Shod cannot read a `{type(sources).__name__}`; give {kinds}")


def _inputs_of(source: Any, mark: str) -> list[Input]:
    """`mark` tells the name that it gets from those of the others in its list."""
    if isinstance(source, str) and is_content(source):
        return [held(f"<text{mark}>", source)]
    if isinstance(source, (str, os.PathLike)):
        return [Input.named(path_of(source))]
    if isinstance(source, (bytes, bytearray, memoryview)):
        return [held(f"<bytes{mark}>", source)]
    if isinstance(source, Mapping):
        return [held(os.fsdecode(name), content) for name, content in source.items()]
    if isinstance(source, Readable):
        return source._inputs(mark)
    if _is_graph(source):
        syntax, extension = ("nquads", "nq") if source.context_aware else ("nt", "nt")
        return [held(f"<graph{mark}>.{extension}", source.serialize(format=syntax))]
    name = getattr(source, "name", None)
    return [held(os.fsdecode(name) if name and isinstance(name, (str, os.PathLike)) else f"<file{mark}>", source.read())]
