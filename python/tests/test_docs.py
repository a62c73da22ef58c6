"""The Python in the docs runs, and prints what they show.

A page's blocks are taken in order, in one folder and one namespace. `file=NAME` blocks and `console` commands are there
to prepare files; tests/docs.rs checks them. Each line of a `text` block right after a `python` block must be in what
that printed, with `…` for any text. So must the other lines of a block with `>>>`. `python skip` is only compiled.
"""

import doctest
import os
import re
import subprocess
import sysconfig
import warnings
from pathlib import Path

import pytest

import shod

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$(?:\n+```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if "```python" in page.read_text("utf-8")]


def fits(line, output):
    parts = (re.escape(" ".join(part.split())) for part in line.split("…"))
    return re.search(".*".join(parts), re.sub(r"[ \t]+", " ", output))


def steps(code, shown):
    """Each as its source, the mode to compile it in, and what it shows."""
    if code.startswith(">>>"):
        return [(example.source, "single", example.want) for example in doctest.DocTestParser().get_examples(code)]
    return [(code, "exec", shown)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_snippet_runs_and_prints_what_it_shows(page, capsys, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    warnings.simplefilter("always", shod.FindingWarning)
    monkeypatch.setattr(warnings, "showwarning", lambda message, kind, *place: print(f"{kind.__name__}: {message}"))
    blocks = BLOCK.findall(page.read_text("utf-8"))
    last = max(number for number, (kind, _, _) in enumerate(blocks) if kind.startswith("python"))
    names = {"__name__": "__main__"}
    for kind, code, shown in blocks[: last + 1]:
        name = kind.partition("file=")[2]
        if name and not (ROOT / name).exists():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(code, "utf-8")
        if kind == "console":
            for command in re.findall(r"^\$ (.*)", code.replace("\\\n", " "), re.MULTILINE):
                subprocess.run(command, shell=True, stdin=subprocess.DEVNULL, capture_output=True)
        elif kind.startswith("python"):
            for source, mode, wanted in steps(code, shown):
                compiled = compile(source, page.name, mode)
                if "skip" not in kind.split():
                    exec(compiled, names)
                    output = capsys.readouterr().out
                    assert [line for line in wanted.splitlines() if not fits(line, output)] == [], f"{source}\n{output}"


def test_the_reference_names_all_that_is_public():
    reference = (ROOT / "docs/python.md").read_text("utf-8")
    names = [*shod.__all__, *shod.Options.__optional_keys__]
    assert [name for name in names if not re.search(rf"`(shod\.)?{name}\b", reference)] == []
