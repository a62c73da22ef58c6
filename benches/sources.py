"""A workbook beside pandas.read_excel, and the memory that JSON Lines take: CPU time on one thread, outputs checked.

usage: python3 benches/sources.py [ROUNDS]        (needs pandas and openpyxl)
"""

from __future__ import annotations

import csv
import datetime
import json
import sys
import tempfile
from pathlib import Path

import openpyxl
from measure import Command, best, shod

ROWS = 200_000
LINES = 1_000_000
COLUMNS = ["id", "name", "office", "hired", "pay", "mail"]
PANDAS = "import pandas, sys; pandas.read_excel(sys.argv[1]).to_csv(sys.stdout, index=False)"


def record(number: int) -> list[object]:
    hired = datetime.date(1970, 1, 1) + datetime.timedelta(days=number % 10_000)
    return [number, f"Person {number}", f"Room {number % 500}", hired, number % 9000 + 0.25, f"p{number}@example.edu"]


def check(output: Path, count: int) -> None:
    with output.open(newline="") as file:
        rows = csv.reader(file)
        assert next(rows) == COLUMNS, output.name
        assert all(row == list(map(str, record(number))) for number, row in zip(range(count), rows, strict=True))


def measure(commands: dict[str, Command], folder: Path, count: int, rounds: int) -> None:
    for name, cost in best(commands, folder, rounds).items():
        check(folder / f"{name}.out", count)
        print(f"{name:20} {cost.seconds:6.2f} s {cost.megabytes:5.0f} MB", flush=True)


def main() -> None:
    binary = shod()
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table, paths = folder / "table.yaml", folder / "paths.yaml"
        table.write_text("wrapper: 1\nrecords: {table: auto}\n")
        fields = "".join(f"  {column}: {{json: $.{column}}}\n" for column in COLUMNS)
        paths.write_text(f"wrapper: 1\nrecords: {{json: '$[*]'}}\nfields:\n{fields}")

        book, workbook = folder / "staff.xlsx", openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet()
        sheet.append(COLUMNS)
        for number in range(ROWS):
            sheet.append(record(number))
        workbook.save(book)
        commands: dict[str, Command] = {
            "workbook, shod": [binary, "extract", "-j1", table, book],
            "workbook, pandas": [sys.executable, "-c", PANDAS, book],
        }
        measure(commands, folder, ROWS, rounds)

        lines = folder / "staff.jsonl"
        with lines.open("w") as file:
            for number in range(LINES):
                print(json.dumps(dict(zip(COLUMNS, record(number), strict=True)), default=str), file=file)
        commands = {
            "lines, by paths": [binary, "extract", "-j1", paths, lines],
            "lines, as a table": [binary, "extract", "-j1", table, lines],
        }
        measure(commands, folder, LINES, rounds)


if __name__ == "__main__":
    main()
