"""From HTML to checked N-Triples, beside selectolax with maplib: CPU time on one thread, with the graphs compared.

usage: python3 benches/rdf.py        (needs selectolax, maplib and polars)
"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

import faculty_corpus
from measure import Command, best, shod

PAGES = 1000
NAMESPACE = "http://example.edu/faculty-ont#"


def triples(path: Path) -> set[str]:
    return set(path.read_text("utf-8").replace("^^<http://www.w3.org/2001/XMLSchema#string>", "").splitlines())


def main() -> None:
    binary = shod()
    os.environ.update(POLARS_MAX_THREADS="1", RAYON_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        faculty_corpus.write(folder, PAGES)
        commands: dict[str, Command] = {}
        for kind in ("tokens", "table"):
            wrapper = folder / f"{kind}.yaml"
            named = f"{{file: ontology.html, namespace: '{NAMESPACE}'}}"
            wrapper.write_text(wrapper.read_text().replace("ontology.html", named))
            commands[kind] = [binary, "run", wrapper, folder / "pages", "--format", "nt", "-j1"]
        commands["maplib"] = [sys.executable, Path(__file__).with_name("peers.py"), "triples", folder / "pages"]
        costs = best(commands, folder)
        wanted = triples(folder / "maplib.out")
        if not wanted or any(triples(folder / f"{kind}.out") != wanted for kind in commands):
            sys.exit("the graphs differ")
    print(f"{len(wanted)} triples   CPU s      MB   times as fast as selectolax with maplib")
    for kind, cost in costs.items():
        print(f"{kind:14}{cost.seconds:8.3f}{cost.megabytes:8.0f}{costs['maplib'].seconds / cost.seconds:8.1f}")


if __name__ == "__main__":
    main()
