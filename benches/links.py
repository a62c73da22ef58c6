"""Each link's text and address from real pages, beside selectolax: CPU time on one thread, with the outputs compared.

usage: python3 benches/links.py FOLDER        (needs selectolax)

FOLDER holds pages named *.html, at any depth. They are copied several times, so that starting Python counts for little.
The two differ by design on some links: Shod parts the words of two blocks, leaves out scripts and hidden text, finds a
page's charset, and does not repeat a link that is never closed.
"""

from __future__ import annotations

import csv
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from measure import Command, best, shod

COPIES = 5
LEAST_AGREEMENT = 0.9
WRAPPER = """wrapper: 1
records: {css: 'a[href]', hidden: true}
fields:
  text: {}
  address: {attr: href}
expect: {records: {min: 0}}
"""


def rows(path: Path) -> Counter[tuple[str, ...]]:
    with path.open(encoding="utf-8", newline="") as file:
        return Counter(map(tuple, csv.reader(file)))


def main(source: Path) -> None:
    binary = shod()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pages = folder / "pages"
        pages.mkdir()
        for number, page in enumerate(sorted(source.rglob("*.html")) * COPIES):
            shutil.copy(page, pages / f"{number:06}.html")
        size = sum(page.stat().st_size for page in pages.iterdir())
        (folder / "links.yaml").write_text(WRAPPER)
        commands: dict[str, Command] = {
            "shod": [binary, "extract", folder / "links.yaml", pages, "-j1"],
            "selectolax": [sys.executable, Path(__file__).with_name("peers.py"), "links", pages],
        }
        costs = best(commands, folder, rounds=15)
        ours, theirs = rows(folder / "shod.out"), rows(folder / "selectolax.out")
    agreement = (ours & theirs).total() / max(ours.total(), theirs.total())
    if agreement < LEAST_AGREEMENT:
        sys.exit(f"only {agreement:.1%} of the links are the same")
    print(f"{ours.total()} links in {size / 1e6:.0f} MB, {agreement:.1%} the same\n{'':12}  CPU s      MB   times Shod's time")
    for label, cost in costs.items():
        print(f"{label:12}{cost.seconds:7.3f}{cost.megabytes:8.0f}{cost.seconds / costs['shod'].seconds:8.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
