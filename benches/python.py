"""`shod.read_html` beside `pandas.read_html`: CPU time in one process, DataFrames included, with the results compared.

usage: python3 benches/python.py [CORPUS]        (needs `pip install .`, pandas and lxml)

CORPUS is a folder with `tables-index.csv` and `tables/ID.html` beside `tables/ID.csv`: Wikipedia's tables with the grids
that WikiTableQuestions gives for them. With it, the exact grids are counted too.
"""

from __future__ import annotations

import csv
import io
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import faculty_corpus
import pandas

import shod

PAGES = 300
ROUNDS = 5
Reader = Callable[[Any], list[Any]]
READERS: dict[str, Reader] = {"shod": shod.read_html, "pandas": lambda page: pandas.read_html(page, flavor="lxml")}


def read_csv(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def compare_speed(title: str, pages: Sequence[Any], prepare: Callable[[Any], Any] = lambda page: page) -> None:
    """Each reader's quickest round. They take turns, so that a busy spell falls on both."""
    seconds = dict.fromkeys(READERS, float("inf"))
    for _ in range(ROUNDS):
        for name, read in READERS.items():
            start = time.process_time()
            for page in pages:
                read(prepare(page))
            seconds[name] = min(seconds[name], time.process_time() - start)
    times = "".join(f"{1000 * spent / len(pages):10.2f}" for spent in seconds.values())
    print(f"{title:32}{times}{seconds['pandas'] / seconds['shod']:10.1f}")


def faculty() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        faculty_corpus.write(folder, PAGES)
        pages = sorted((folder / "pages").iterdir())
        for reader, read in READERS.items():
            frame = pandas.concat(read(page)[0] for page in pages)
            if [list(frame.columns), *frame.to_numpy().tolist()] != read_csv(folder / "truth.csv"):
                sys.exit(f"the tables of {reader} are wrong")
        compare_speed("faculty pages, from files", pages)
        compare_speed("faculty pages, from texts", [page.read_text("utf-8") for page in pages], io.StringIO)


def squeezed(rows: Iterable[Iterable[str]]) -> list[list[str]]:
    """The publisher joins a cell's lines without a space."""
    return [["".join(cell.split()) for cell in row] for row in rows]


def wikipedia(corpus: Path) -> None:
    with (corpus / "tables-index.csv").open(newline="", encoding="utf-8") as index:
        pages = [corpus / "tables" / f"{entry['id']}.html" for entry in csv.DictReader(index) if entry["plain_grid"] == "1"]
    compare_speed("Wikipedia's tables", pages)
    wrong = []
    for page in pages:
        frame = shod.read_html(page, header=False, drop=".reference, .sortkey")[0]
        if squeezed(frame.to_numpy()) != squeezed(read_csv(page.with_suffix(".csv"))):
            wrong.append(page.stem)
    print(f"\n{len(pages) - len(wrong)} of {len(pages)} grids exact", *wrong)


def main() -> None:
    warnings.simplefilter("ignore", shod.FindingWarning)
    print(f"{'ms of CPU a page':32}{'shod':>10}{'pandas':>10}{'times':>10}")
    faculty()
    if len(sys.argv) > 1:
        wikipedia(Path(sys.argv[1]))


if __name__ == "__main__":
    main()
