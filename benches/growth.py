"""Each kind of job at one size and at ten times that. More than 12 times the CPU time is marked.

usage: python3 benches/growth.py [SCALE [JOB…]]        (needs openpyxl)

At the scale 1 the smaller size takes about a second.
"""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import faculty_corpus
import inputs
import ontologies
import openpyxl
import shapes
import sources
from measure import ROOT, Command, best, once, shod

import identity

FACULTY = ROOT / "wrappers" / "faculty.yaml"
FOAF = ROOT / "wrappers" / "foaf.yaml"
LINEAR = 12

# A job writes its input of some size into a folder, and gives Shod's arguments.
Job = Callable[[Path, int], Command]


def on_turtle(make: Callable[[int], Iterable[str]], *arguments: str) -> Job:
    return lambda folder, size: [*arguments, inputs.write(folder / "o.ttl", [inputs.PREFIXES, *make(size)])]


def on_table(wrapper: Path) -> Job:
    return lambda folder, size: ["run", wrapper, inputs.write(folder / "page.html", inputs.table(size)), "--format=nt"]


def on_site(wrapper: Path, *arguments: str) -> Job:
    return lambda folder, size: ["run", wrapper, inputs.site(folder / "site", size), *arguments]


def shared_home(folder: Path, size: int, command: str = "run") -> Command:
    """All share a homepage, which FOAF makes inverse functional."""
    rows = (f"<tr><td><a href=/>Person {row}</a><td>" for row in range(size))
    wrapper = FOAF.read_text().replace("../", f"{ROOT}/").replace("{{ home }}#me", "#{{ name | slug }}")
    page = inputs.write(folder / "page.html", ["<table><tr><th>Name<th>Interests", *rows])
    return [*command.split(), inputs.write(folder / "wrapper.yaml", [wrapper]), page]


def import_circle(folder: Path, size: int) -> Command:
    """Every module is named."""
    modules = ontologies.modules(size)
    modules[0] += f"\n<http://e.example/m0> owl:imports <http://e.example/m{size - 1}> ."
    for number, text in enumerate(modules):
        inputs.write(folder / f"m{number}.ttl", [inputs.PREFIXES, text])
    return ["check", folder]


def project(folder: Path, size: int) -> Command:
    identity.write_people(folder / "people.csv", size)
    return ["run", identity.write_project(folder, folder / "people.csv"), "--format=nt"]


def shapes_on_pages(folder: Path, size: int) -> Command:
    faculty_corpus.write(folder, size)
    file = inputs.write(folder / "shapes.ttl", [shapes.SHAPES])
    return ["check", "--shapes", file, "--format=shacl", folder / "tokens.yaml", folder / "pages"]


def shapes_on_triples(folder: Path, size: int) -> Command:
    *check, wrapper, pages = shapes_on_pages(folder, size)
    once([shod(), "run", wrapper, pages, "--format=nt"], folder / "data.nt")
    return [*check, folder / "data.nt"]


def extract(folder: Path, records: str, page: Path, fields: str = "") -> Command:
    return ["extract", inputs.write(folder / "wrapper.yaml", ["wrapper: 1", f"records: {records}", fields]), page]


def objects(size: int) -> Iterable[str]:
    return (json.dumps(dict(zip(sources.COLUMNS, sources.record(row), strict=True)), default=str) for row in range(size))


def json_lines(folder: Path, size: int) -> Command:
    return extract(folder, "{table: auto}", inputs.write(folder / "staff.jsonl", objects(size)))


def json_array(folder: Path, size: int) -> Command:
    page = inputs.write(folder / "staff.json", ["[", ",\n".join(objects(size)), "]"])
    return extract(folder, "{json: '$[*]'}", page, "fields: {name: {json: $.name}, pay: {json: $.pay}}")


def feed(folder: Path, size: int) -> Command:
    items = (f"<item><title>News {row}</title><link>http://e.example/{row}</link></item>" for row in range(size))
    page = inputs.write(folder / "news.rss", ["<rss><channel>", *items, "</channel></rss>"])
    return extract(folder, "{css: item}", page, "fields: {title: {css: title}, link: {css: link}}")


def workbook(folder: Path, size: int) -> Command:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(sources.COLUMNS)
    for row in range(size):
        sheet.append(sources.record(row))
    book.save(folder / "staff.xlsx")
    return extract(folder, "{table: auto}", folder / "staff.xlsx")


def embedded(kind: str, item: str) -> Job:
    def job(folder: Path, size: int) -> Command:
        page = inputs.write(folder / "page.html", ["<html><body>", *(item.format(row) for row in range(size))])
        return ["convert", page, "--embedded", kind, "--format=nt"]

    return job


RDFA = '<p vocab="https://schema.org/" typeof="Person"><b property="name">Person {}</b></p>'
MICRODATA = '<p itemscope itemtype="https://schema.org/Person"><b itemprop="name">Person {}</b></p>'
BY_VALUE = f"PREFIX : <{inputs.NAMESPACE}> SELECT * {{ ?x :v ?v . ?y :v ?w FILTER(?v = ?w) }}"

JOBS: dict[str, tuple[Job, int]] = {
    "table": (on_table(FACULTY), 100_000),
    "table-foaf": (on_table(FOAF), 100_000),
    "site": (on_site(FACULTY), 1000),
    "site-foaf": (on_site(FOAF), 1000),
    "site-0.96": (on_site(FACULTY, "--format=shoe-0.96"), 1000),
    "deep": (on_turtle(inputs.deep, "check"), 30_000),
    "deep-query": (on_turtle(inputs.deep, "query", "C0(?x)"), 30_000),
    "taxonomy": (on_turtle(inputs.taxonomy, "ontology", "classify"), 20_000),
    "defined-taxonomy": (on_turtle(inputs.defined_taxonomy, "ontology", "classify"), 5000),
    "same-chain": (on_turtle(inputs.same_chain, "convert", "--canonical", "--format=nt"), 50_000),
    "same-chain-complete": (on_turtle(inputs.same_chain, "check", "--complete"), 10_000),
    "shared-home": (shared_home, 50_000),
    "shared-home-complete": (partial(shared_home, command="check --complete"), 10_000),
    "one-of": (on_turtle(ontologies.one_of, "check"), 50_000),
    "all-different": (on_turtle(ontologies.all_different, "check"), 50_000),
    "all-disjoint": (on_turtle(ontologies.all_disjoint, "check"), 20_000),
    "values-sparql": (on_turtle(inputs.values, "query", "--format=csv", BY_VALUE), 100_000),
    "values-atoms": (on_turtle(inputs.values, "query", "--format=csv", "v(?x, ?v), v(?y, ?w), ?v = ?w"), 100_000),
    "import-circle": (import_circle, 200),
    "project": (project, 20_000),
    "shapes-pages": (shapes_on_pages, 1000),
    "shapes-triples": (shapes_on_triples, 800),
    "json-lines": (json_lines, 400_000),
    "json-array": (json_array, 300_000),
    "feed": (feed, 300_000),
    "workbook": (workbook, 100_000),
    "rdfa": (embedded("rdfa", RDFA), 100_000),
    "microdata": (embedded("microdata", MICRODATA), 100_000),
}


def main(scale: float, chosen: list[str]) -> None:
    # Findings give the status 1.
    start: Command = ["sh", "-c", '"$@"; [ $? -le 1 ]', "sh", shod()]
    print(f"{'':22}{'size':>8}{'CPU s':>8}{'at ten times':>14}{'ratio':>7}{'MB':>7}")
    for name in chosen or JOBS:
        job, usual = JOBS[name]
        size = round(usual * scale)
        with tempfile.TemporaryDirectory() as temporary:
            commands: dict[str, Command] = {}
            for label, count in (("small", size), ("large", 10 * size)):
                Path(temporary, label).mkdir()
                commands[label] = [*start, *job(Path(temporary, label), count), "-j1"]
            small, large = best(commands, Path(temporary), rounds=2).values()
        ratio = large.seconds / small.seconds
        mark = "  !" if ratio > LINEAR else ""
        print(f"{name:22}{size:8}{small.seconds:8.2f}{large.seconds:14.2f}{ratio:7.1f}{large.megabytes:7.0f}{mark}", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 1, sys.argv[2:])
