"""Peak memory of the jobs that must not hold what they can stream, each on one thread, with its output counted.

usage: python3 benches/memory.py [SCALE]        (1 is a million records, and needs 4 GB of disk)
"""

from __future__ import annotations

import sys
import tempfile
from itertools import islice
from pathlib import Path

import faculty_corpus
import inputs
from measure import ROOT, Command, best, once, shod

FACULTY = ROOT / "wrappers" / "faculty.yaml"
FOAF = ROOT / "wrappers" / "foaf.yaml"
ONTOLOGY = ROOT / "fixtures" / "ontologies" / "cs-dept.html"
FIRST_TRIPLES = "SELECT * { ?s ?p ?o } LIMIT 10"


def lines_with(path: Path, mark: str) -> int:
    with path.open(encoding="utf-8") as lines:
        return sum(mark in line for line in lines)


def one_page(folder: Path, pages: int) -> Path:
    """The rows of the extraction benchmark's pages, in one table."""
    faculty_corpus.write(folder, pages)
    with (folder / "all.html").open("w", encoding="utf-8") as whole:
        whole.write('<META CHARSET="utf-8"><TABLE><!-- faculty -->')
        for page in sorted((folder / "pages").iterdir()):
            whole.write(page.read_text("utf-8").split("<!-- faculty -->")[1].split("</TABLE>")[0])
            page.unlink()
        whole.write("</TABLE>")
    return folder / "all.html"


def measure(binary: Path, folder: Path, pages: int) -> None:
    output = folder / "output"

    def row(job: str, arguments: Command, mark: str, wanted: int) -> None:
        cost = once([binary, *arguments, "-j1"], output)
        if lines_with(output, mark) != wanted:
            sys.exit(f"{job} does not give {wanted} lines with {mark}")
        print(f"{job:52}{cost.seconds:7.1f} s{cost.megabytes:6.0f} MB", flush=True)

    records = pages * inputs.ROWS_OF_A_PAGE
    site = inputs.site(folder / "site", pages)
    large, small = folder / "large.kb", folder / "small.kb"
    once([binary, "run", FACULTY, site, "--kb", large], output)
    once([binary, "run", FACULTY, inputs.site(folder / "small", 100), "--kb", small], output)
    queries: dict[str, Command] = {kb.stem: [binary, "query", FIRST_TRIPLES, "--kb", kb, "--format=csv"] for kb in (large, small)}
    for name, cost in best(queries, folder, rounds=10).items():
        if lines_with(folder / f"{name}.out", ",") != 1 + 10:
            sys.exit(f"the {name} knowledge base does not give ten rows")
        print(f"{FIRST_TRIPLES + ', ' + name:52}{cost.seconds:7.3f} s{cost.megabytes:6.0f} MB", flush=True)

    row("convert --kb to N-Triples", ["convert", "--kb", large, "--format=nt"], "Person ", records)
    triples = output.rename(folder / "all.nt")
    row(f"kb add of those, {triples.stat().st_size / 1e6:.0f} MB", ["kb", "add", folder / "added.kb", triples, ONTOLOGY], "", 0)
    once([binary, "convert", "--kb", folder / "added.kb", "--format=nt"], output)
    if lines_with(output, '"Person ') != records:
        sys.exit("kb add has not stored every name")

    count = records * 29 // 10
    with triples.open(encoding="utf-8") as lines:
        some = inputs.write(folder / "some.nt", (line.rstrip() for line in islice(lines, count)))
    triples.unlink()
    row(f"{count} triples to SHOE", ["convert", some, "--ontologies", ONTOLOGY, "--format=shoe"], ' NAME="', count)
    some.unlink()

    row("run wrappers/foaf.yaml", ["run", FOAF, site, "--format=nt"], "/homepage>", records)
    row("run --format shoe-0.96", ["run", FACULTY, site, "--format=shoe-0.96"], "<INSTANCE", records)
    page = one_page(folder / "corpus", pages)
    job = f"run on one page of {page.stat().st_size / 1e6:.0f} MB"
    row(job, ["run", page.with_name("tokens.yaml"), page], "<INSTANCE", records)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(shod(), Path(temporary), round(10_000 * float(sys.argv[1] if len(sys.argv) > 1 else 1)))
