"""Generated inputs of any size, for the benchmarks of memory and growth."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from pathlib import Path

NAMESPACE = "http://e.example/o#"
PREFIXES = (
    f"@prefix : <{NAMESPACE}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
)
ROWS_OF_A_PAGE = 100


def write(path: Path, lines: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def table(rows: int, first: int = 0) -> Iterator[str]:
    """A page for wrappers/faculty.yaml and wrappers/foaf.yaml."""
    yield "<html><title>Staff</title><table><tr><th>Name<th>Title<th>Office<th>Joined<th>Interests"
    for row in range(first, first + rows):
        yield (
            f"<tr><td><a href=/~p{row}/>Person {row}</a><td>{('Professor', 'Lecturer', 'Chair')[row % 3]}"
            f"<td>{row % 977} Hall<td>Jan. {row % 28 + 1}, {1970 + row % 30}<td>topic{row % 50}; area{row % 7}"
        )
    yield "</table></html>"


def site(folder: Path, pages: int) -> Path:
    folder.mkdir()
    for page in range(pages):
        write(folder / f"p{page:06}.html", table(ROWS_OF_A_PAGE, page * ROWS_OF_A_PAGE))
    return folder


def deep(count: int) -> Iterator[str]:
    yield ":C0 a owl:Class ."
    yield from (f":C{at} a owl:Class ; rdfs:subClassOf :C{at - 1} ." for at in range(1, count))
    yield f":x a :C{count - 1} ."


def taxonomy(count: int, defined: int = 0) -> Iterator[str]:
    """Like the Gene Ontology: classes with several parents, labels and `partOf some`. Every `defined`-th has a definition."""
    rng = random.Random(1)

    def some(relation: str, below: int) -> str:
        return f"[ a owl:Restriction ; owl:onProperty :{relation} ; owl:someValuesFrom :C{rng.randrange(below)} ]"

    yield ":partOf a owl:ObjectProperty, owl:TransitiveProperty . :regulates a owl:ObjectProperty . :C0 a owl:Class ."
    for at in range(1, count):
        parent = (at - 1) // 4
        parents = {parent} | ({max(0, parent - rng.randrange(5))} if at % 2 else set())
        yield f':C{at} a owl:Class ; rdfs:label "term {at}" ; rdfs:subClassOf {", ".join(f":C{it}" for it in parents)} .'
        if at % 6 == 0:
            yield f":C{at} rdfs:subClassOf {some('partOf', at)} ."
        if defined and at % defined == 1 and at > 20:
            yield f":C{at} owl:equivalentClass [ a owl:Class ; owl:intersectionOf ( :C{parent} {some('regulates', at)} ) ] ."


def defined_taxonomy(count: int) -> Iterator[str]:
    return taxonomy(count, 5)


def same_chain(count: int) -> Iterator[str]:
    yield ":name a owl:DatatypeProperty . :P a owl:Class ."
    yield from (f':i{at} a :P ; :name "n{at}" ; owl:sameAs :i{at + 1} .' for at in range(count))


def values(count: int) -> Iterator[str]:
    yield ":v a owl:DatatypeProperty ."
    yield from (f":i{at} :v {at} ." for at in range(count))
