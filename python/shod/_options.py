"""The keywords that every job takes."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypedDict, cast

from ._inputs import Path, Sources, files_of, inputs, path_of
from ._native import Engine

REPEATED = ("embedded", "ontologies", "allow_hosts", "ca_certs")
PATHS = ("ontologies", "ca_certs", "cache", "confine_to")
PAIRS = {"params": "values by their names", "headers": "HTTP headers"}


class Options(TypedDict, total=False):
    """The command's flags, as keywords. Times are in seconds, and `None` is the same as no value."""

    base: str | None
    """The URL that a local page's name is resolved against."""
    params: Mapping[str, object] | None
    """Values for the params of a wrapper or a project."""
    encoding: str | None
    """Read bytes in this encoding, whatever they say."""
    embedded: str | Iterable[str] | None
    """Read this markup of pages too: `rdfa`, `microdata`."""
    jobs: int | None
    """Threads to use. Without it there is one for each core."""
    decimals: bool
    """Give every number as a `Decimal`."""
    ontologies: Path | Iterable[Path] | None
    """Files and folders in which to look for ontologies."""
    confine_to: Path | None
    """Open no file outside this folder."""
    inference: Literal["none", "taxonomy", "full", "complete"] | None
    """How much a query infers. With `complete`, `check` reasons about classes."""
    inference_for_shapes: Literal["none", "taxonomy", "full"] | None
    """What shapes see besides the claims."""
    shapes: Sources | None
    """SHACL that the claims must meet."""
    closed: bool
    """The ontologies' cardinalities are constraints too."""
    strict: bool
    """After any error, write and store nothing."""
    canonical: bool
    """Give one key for all that are the same."""
    time_limit: float | datetime.timedelta | None
    """How long class reasoning may take."""
    redo: bool
    """Read again the pages that a knowledge base has as they are."""
    max_pages: int | None
    """The most pages that `next` and `follow` read from each named one."""
    fetch: bool
    """Fetch an ontology that is not at hand."""
    allow_hosts: str | Iterable[str] | None
    """Further hosts that links and redirects may lead to."""
    ignore_robots: bool
    """Do not ask robots.txt. It is for a site whose owner agrees."""
    headers: Mapping[str, str] | None
    """HTTP headers for the hosts of the named URLs."""
    delay: float | datetime.timedelta | None
    """The pause between two requests to one host."""
    timeout: float | datetime.timedelta | None
    """The time that a server's answer may take."""
    ca_certs: Path | Iterable[Path] | None
    """PEM files of further certificate authorities."""
    cache: Path | None
    """A folder in which fetched pages are kept."""
    offline: bool
    """Send no request, and take pages from the cache alone."""


def engine(options: Options) -> Engine:
    refuse_unknown(options)
    return Engine([(name, one) for name, value in options.items() for one in _values(name, value)])


def refuse_unknown(names: Iterable[str], others: Iterable[str] = ()) -> None:
    """`others` are the keywords that the job has besides the options."""
    for name in names:
        if name not in Options.__optional_keys__:
            import difflib

            known = sorted([*Options.__optional_keys__, *others])
            near = difflib.get_close_matches(name, known, 1)
            advice = f"did you mean `{near[0]}`?" if near else f"the options are {', '.join(known)}"
            raise TypeError(f"`{name}` is no option; {advice}")


def kept(options: Options) -> Options:
    """A copy for many jobs, with no iterator or open file in it, and with each path as a text."""
    refuse_unknown(options)
    copy: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name, value in copy.items():
        if name == "shapes":
            copy[name] = files_of(value, "file of shapes")
        elif name in PAIRS:
            copy[name] = dict(_values(name, value))
        elif name in REPEATED:
            copy[name] = list(_values(name, value))
        elif name in PATHS:
            copy[name] = path_of(value)
    return cast(Options, copy)


def anchored(options: Options, folder: str) -> Options:
    """Options that were `kept`, with their relative paths starting from a folder."""
    copy: dict[str, Any] = dict(options)
    for name, value in copy.items():
        if name == "shapes":
            copy[name] = [file.anchored(folder) for file in value]
        elif name in PATHS:
            copy[name] = [os.path.join(folder, path) for path in value] if name in REPEATED else os.path.join(folder, value)
    return cast(Options, copy)


def _values(name: str, value: Any) -> Iterator[Any]:
    if value is None or name == "decimals":
        return
    if name == "shapes":
        yield from inputs(value, "file of shapes")
    elif name in PAIRS:
        if not hasattr(value, "items"):
            other = "; a table's header is `header`" if name == "headers" else ""
            raise TypeError(f"`{name}` is a dict of {PAIRS[name]}{other}")
        yield from ((key, str(text)) for key, text in value.items())
    elif isinstance(value, datetime.timedelta):
        yield value.total_seconds()
    else:
        items = value if name in REPEATED and not isinstance(value, (str, os.PathLike)) else [value]
        yield from map(path_of, items) if name in PATHS else items
