"""Archives, the knowledge base and the crawler, each beside its peer, with the outputs compared.

usage: python3 benches/bulk.py [warc | threads | store | crawl]... [--scale 0.1]

Needs warcio, selectolax, pyoxigraph and scrapy (PyPI), and 6 GB of temporary space.
"""

from __future__ import annotations

import argparse
import csv
import gzip
import html
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import faculty_corpus as corpus
from measure import ROOT, Command, best, once, shod

PEERS: list[str | Path] = [sys.executable, ROOT / "benches" / "bulk_peers.py"]
NOWHERE = Path(os.devnull)


def pages(count: int, rows: int) -> Iterator[bytes]:
    """Faculty pages on which every person has a key of their own."""
    rng, header = random.Random(1996), "".join(f"<TH>{name}</TH>" for name in corpus.COLUMNS)
    stock = [corpus.ROW.format(*map(html.escape, corpus.person(rng, "LOGIN")), login="LOGIN") for _ in range(50_000)]
    for number in range(count):
        chosen = enumerate(rng.choices(stock, k=rows), number * rows)
        body = "".join(row.replace("LOGIN", f"u{login}") for login, row in chosen)
        yield corpus.PAGE.format(number=number, header=header, rows=body).encode()


def record(url: str, page: bytes) -> bytes:
    block = b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n" + page
    head = f"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\nContent-Length: {len(block)}\r\n\r\n"
    return gzip.compress(head.encode() + block + b"\r\n\r\n", 6)


def write_warc(path: Path, count: int, rows: int) -> Path:
    with path.open("wb") as file:
        file.writelines(record(f"http://example.edu/p/{at}", page) for at, page in enumerate(pages(count, rows)))
    return path


def timed(name: str, command: Command, output: Path = NOWHERE) -> float:
    """Prints a command's cost, and gives the time by the clock."""
    load, started = os.getloadavg()[0], time.perf_counter()
    cost = once(command, output)
    clock = time.perf_counter() - started
    print(f"  {name:34} {clock:6.1f} s {cost.seconds:6.1f} s of CPU {cost.megabytes:5.0f} MB   load {load:.1f}", flush=True)
    return clock


def agree(is_same: bool, what: str) -> None:
    if not is_same:
        sys.exit(f"{what} differ")


def warc(binary: Path, folder: Path, scale: float) -> None:
    count = round(1_000_000 * scale)
    archive, wrapper = write_warc(folder / "a.warc.gz", count, 10), folder / "tokens.yaml"
    print(f"{count} pages of 10 records in {archive.stat().st_size >> 20} MB of .warc.gz")
    timed("shod extract -j2", [binary, "extract", wrapper, archive, "-j2"], folder / "ours.csv")
    with (folder / "ours.csv").open("rb") as rows:
        agree(sum(1 for _ in rows) == 1 + 10 * count, "the counts")
    archive = write_warc(archive, count // 10, 10)
    print("a tenth of them")
    timed("shod extract -j1", [binary, "extract", wrapper, archive, "-j1"], folder / "ours.csv")
    timed("warcio and selectolax", [*PEERS, "warc", archive], folder / "theirs.csv")
    agree((folder / "ours.csv").read_bytes().partition(b"\n")[2] == (folder / "theirs.csv").read_bytes(), "the records")


def threads(binary: Path, folder: Path, scale: float) -> None:
    count = round(100_000 * scale)
    archive = write_warc(folder / "a.warc.gz", count, 10)
    print(f"{count} pages of 10 records; it needs two idle cores")
    run: list[str | Path] = [binary, "run", folder / "tokens.yaml", archive, "--format", "nq"]
    rounds = [[timed(f"shod run --format nq -j{jobs}", [*run, f"-j{jobs}"]) for jobs in (1, 2)] for _ in range(3)]
    one, two = map(min, zip(*rounds, strict=True))
    print(f"  two threads are {one / two:.2f} times as fast as one")


def store(binary: Path, folder: Path, scale: float) -> None:
    from pyoxigraph import Store

    wrapper, count = folder / "tokens.yaml", round(16_667 * scale)
    large, small = write_warc(folder / "large.warc.gz", count, 100), write_warc(folder / "small.warc.gz", 167, 100)
    once([binary, "run", wrapper, large, "--format", "nt"], folder / "claims.nt")
    once([binary, "run", wrapper, small, "--kb", folder / "small.kb"], NOWHERE)
    print(f"{count * 600} claims, stored by Shod from their pages and by pyoxigraph from N-Triples")
    timed("shod run --kb", [binary, "run", wrapper, large, "--kb", folder / "large.kb"])
    timed("pyoxigraph bulk_load", [*PEERS, "load", folder / "claims.nt", folder / "store"])
    timed("shod run --kb, nothing changed", [binary, "run", wrapper, large, "--kb", folder / "large.kb"])
    sizes = (folder / "large.kb").stat().st_size, sum(file.stat().st_size for file in (folder / "store").iterdir())
    print(f"  on disk: {sizes[0] >> 20} MB and {sizes[1] >> 20} MB")

    def ask(name: str, query: str) -> tuple[float, str]:
        started = time.perf_counter()
        command: Command = [binary, "query", query, "--kb", folder / name, "--format", "csv"]
        answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return time.perf_counter() - started, answer

    keys = [f"<mailto:u{number}@example.edu>" for number in random.Random(1).sample(range(16_700), 41)]
    queries = [f"Faculty({key}), fullName({key}, ?n), office({key}, ?o)" for key in keys]
    answers = [(ask("small.kb", query), ask("large.kb", query)) for query in queries]
    few, many = (statistics.median(pair[side][0] for pair in answers) for side in (0, 1))
    print(f"  a query on one key: {few * 1e3:.1f} ms on 100200 claims, {many * 1e3:.1f} ms on all: {many / few:.2f} times")
    theirs, names = Store.read_only(str(folder / "store")), "PREFIX f: <urn:shoe:faculty-ont:1.0#>"
    for key, (first, second) in zip(keys, answers, strict=True):
        rows = theirs.query(f"{names} SELECT ?n ?o {{ {key} f:fullName ?n; f:office ?o }}")
        wanted = "".join(f"{row['n'].value},{row['o'].value}\n" for row in rows)  # type: ignore[union-attr, unused-ignore]
        agree(first[1] == second[1] == f"n,o\n{wanted}", "the answers")
    counted = subprocess.check_output([binary, "kb", "count", folder / "large.kb"], text=True)
    agree(f" {len(theirs)} claims" in counted, "the counts")


def crawl(binary: Path, folder: Path, scale: float) -> None:
    count, wrapper, base = round(10_000 * scale), folder / "site.yaml", folder / "site.kb"
    wrapper.write_text((folder / "tokens.yaml").read_text() + "urls: ['*/p/*']\n")
    with subprocess.Popen([*PEERS, "serve", str(count)], stdout=subprocess.PIPE, text=True) as server:
        try:
            url = f"http://127.0.0.1:{int(next(server.stdout or sys.exit()))}/p/0"
            ours: Command = [binary, "crawl", url, "--kb", base, "--wrapper", wrapper, "--include", "*/p/*"]
            afresh: Command = ["sh", "-c", 'rm -f "$0" && exec "$@"', base, *ours]
            costs = best({"shod": afresh, "scrapy": [*PEERS, "crawl", url]}, folder, rounds=2)
        finally:
            server.kill()
    print(f"{count} pages of 10 records, crawled on loopback")
    for name, cost in costs.items():
        print(f"  {name:34} {cost.seconds:6.2f} s of CPU {cost.megabytes:5.0f} MB")
    print(f"  Shod takes {costs['shod'].seconds / costs['scrapy'].seconds:.3f} of Scrapy's CPU time")
    query = "fullName(?k, ?n), title(?k, ?t), department(?k, ?d), office(?k, ?o), phone(?k, ?p)"
    answers = subprocess.check_output([binary, "query", query, "--kb", base, "--format", "csv", "-q"], text=True)
    stored = sorted([*row[1:], row[0].removeprefix("mailto:")] for row in csv.reader(answers.splitlines()[1:]))
    agree(stored == sorted(csv.reader((folder / "scrapy.out").read_text().splitlines())) != [], "the records")


def main() -> None:
    parts = {"warc": warc, "threads": threads, "store": store, "crawl": crawl}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--scale", type=float, default=1.0)
    chosen, binary = parser.parse_args(), shod()
    os.environ["no_proxy"] = "127.0.0.1"
    for name in chosen.parts:
        with tempfile.TemporaryDirectory() as scratch:
            corpus.write(Path(scratch), 0)
            parts[name](binary, Path(scratch), chosen.scale)


if __name__ == "__main__":
    main()
