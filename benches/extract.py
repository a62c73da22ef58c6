"""Extraction and the whole run, beside selectolax, frostwork and pandas: CPU time on one thread, with the outputs compared.

usage: python3 benches/extract.py        (needs the packages of benches/requirements.txt)
"""

from __future__ import annotations

import csv
import filecmp
import io
import sys
import tempfile
from pathlib import Path

import faculty_corpus
from measure import Command, Cost, best, shod

PAGES = 1000
CLAIMS_PER_RECORD = 6
PEERS = ["selectolax", "frostwork", "pandas"]


def with_pandas(pages: Path) -> None:
    import pandas

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(faculty_corpus.COLUMNS)
    for page in sorted(pages.iterdir()):
        writer.writerows(pandas.read_html(io.StringIO(page.read_text("utf-8")), flavor="lxml")[0].to_numpy())


def check(folder: Path, names: list[str], pages: int) -> None:
    for name in names:
        output = folder / f"{name}.out"
        if name == "run":
            with output.open("rb") as markup:
                claims = sum(line.startswith((b"  <CATEGORY", b"  <RELATION")) for line in markup)
            is_right = claims == pages * faculty_corpus.ROWS * CLAIMS_PER_RECORD
        else:
            is_right = filecmp.cmp(output, folder / "truth.csv", shallow=False)
        if not is_right:
            sys.exit(f"the output of {name} is wrong")


def measure(binary: Path, pages: int, chosen: list[str], rounds: int) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        faculty_corpus.write(folder, pages)
        commands: dict[str, Command] = {
            kind: [binary, "extract", folder / f"{kind}.yaml", folder / "pages", "-j1"] for kind in faculty_corpus.LOCATORS
        }
        commands["run"] = [binary, "run", folder / "tokens.yaml", folder / "pages", "-j1"]
        peers = Path(__file__).with_name("peers.py")
        commands["selectolax"] = [sys.executable, peers, "extract", folder / "pages"]
        commands["frostwork"] = [sys.executable, peers, "frostwork", folder / "pages"]
        commands["pandas"] = [sys.executable, __file__, folder / "pages"]
        costs = best({name: commands[name] for name in chosen}, folder, rounds)
        check(folder, chosen, pages)
        return costs


def main() -> None:
    binary = shod()
    costs = measure(binary, PAGES, ["tokens", "table", "css", "run", "selectolax", "frostwork"], rounds=15)
    costs |= measure(binary, PAGES, ["pandas"], rounds=2)
    print(f"{PAGES} pages    CPU s      MB   times as fast as {', '.join(PEERS)}")
    for name, cost in costs.items():
        ratios = "  ".join(f"{costs[peer].seconds / cost.seconds:6.1f}" for peer in PEERS)
        print(f"{name:12}{cost.seconds:7.3f}{cost.megabytes:8.0f}   {ratios}")
    print(f"\n{10 * PAGES} pages   CPU s      MB   times the time of {PAGES}")
    for name, cost in measure(binary, 10 * PAGES, ["tokens", "run"], rounds=3).items():
        print(f"{name:12}{cost.seconds:7.3f}{cost.megabytes:8.0f}   {cost.seconds / costs[name].seconds:6.1f}")


if __name__ == "__main__":
    with_pandas(Path(sys.argv[1])) if len(sys.argv) > 1 else main()
