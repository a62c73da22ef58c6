"""Fills fuzz/corpus from the repository's fixtures, wrappers and test cases."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
VALUES = b"<pre>\n-$1,250.5e3\n1.250,5\nSat, 13 Sep 1997 9:00:01 pm EST\n1997-09-13T09:00+01:00\n3/4/97\nyes\n../a?b#c\n"


def files() -> Iterator[tuple[str, bytes]]:
    yield "values.html", VALUES
    for folder in ("fixtures", "wrappers", "tests/cases", "fuzz/wrappers"):
        for path in sorted(path for path in (FUZZ.parent / folder).rglob("*") if path.is_file()):
            if path.suffix != ".case":
                yield path.name, path.read_bytes()
                continue
            sections = re.split(rb"(?m)^-- (.+) --\n", path.read_bytes())
            yield from zip((name.decode() for name in sections[1::2]), sections[2::2], strict=True)


def target(name: str, content: bytes) -> str | None:
    if name.endswith((".csv", ".tsv", ".txt")) or name == "want csv":
        return "sheet"
    if name.endswith((".json", ".jsonl", ".rss")) or b"<rss" in content:
        return "data"
    if name.endswith((".mhtml", ".wacz", ".warc.gz", ".warc.zst")):
        return "archive"
    if re.search(rb"(?m)^wrapper:", content):
        return "wrapper"
    if name.endswith((".yaml", ".xml", ".rdf", ".ttl", ".nt")) or re.search(rb"(?i)<(use-)?ontology|<instance", content):
        return "markup"
    return "page" if name.endswith(".html") else None


for name, content in files():
    if chosen := target(name, content):
        folder = FUZZ / "corpus" / chosen
        folder.mkdir(parents=True, exist_ok=True)
        # The targets choose a wrapper by the input's length, so each seed comes in five lengths.
        for seed in (content + b"\n" * extra for extra in range(5 if chosen in ("page", "sheet", "data") else 1)):
            (folder / hashlib.sha256(seed).hexdigest()[:16]).write_bytes(seed)
