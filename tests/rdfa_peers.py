"""Puts RDFa into real pages. pyRdfa must read the graph that `--format nt` gives, and Chromium must show the same page.

usage: python3 tests/rdfa_peers.py SHOD WRAPPERS PAGES        (needs pyRdfa3, PyYAML, Pillow, playwright and Chromium)

Each NAME.yaml in the folder WRAPPERS reads NAME.html in the folder PAGES. Every field is mapped to a property.
"""

from __future__ import annotations

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import rdflib
import yaml
from PIL import Image, ImageChops
from playwright.sync_api import Browser, sync_playwright
from pyRdfa import pyRdfa
from rdflib.compare import isomorphic

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "benches"))
from browser import chromium

BASE = "http://pages.example/"


def mapped(wrapper: Path, folder: Path) -> Path:
    keys = yaml.safe_load(wrapper.read_text())
    ontology = [f"<{BASE}o#Row> a <{rdflib.OWL.Class}> ."]
    for name in keys["fields"]:
        kind = rdflib.OWL.ObjectProperty if name == "home" else rdflib.OWL.DatatypeProperty
        ontology.append(f"<{BASE}o#{name}> a <{kind}> .")
    (folder / "o.ttl").write_text("\n".join(ontology))
    required = [name for name, field in keys["fields"].items() if not field.get("optional")]
    key = "#" + "-".join(f"{{{{ {name} | slug }}}}" for name in required[:2])
    relations = {f"o.{name}": f"{{{{ {name} }}}}" for name in keys["fields"]}
    instance = {"key": key, "categories": ["o.Row"], "relations": relations}
    path = folder / wrapper.name
    keys |= {"ontologies": {"o": "o.ttl"}, "base": BASE, "instances": [instance]}
    path.write_text(yaml.safe_dump(keys, sort_keys=False))
    return path


def picture(browser: Browser, html: bytes) -> Image.Image:
    """The page alone: whatever else it asks for is refused."""
    tab = browser.new_page()
    tab.route("**/*", lambda route: route.abort())
    tab.route(BASE, lambda route: route.fulfill(body=html, content_type="text/html"))
    tab.goto(BASE)
    shot = tab.screenshot(full_page=True)
    tab.close()
    return Image.open(io.BytesIO(shot)).convert("L")


def changed_pixels(one: Image.Image, other: Image.Image) -> int:
    """Where a span parts a run of text, the edges of letters and underlines may be shaded otherwise."""
    assert one.size == other.size
    changed = sum(ImageChops.difference(one, other).histogram()[1:])
    assert changed < one.width * one.height / 1000
    return changed


def compare(shod: str, wrapper: Path, page: Path, browser: Browser) -> None:
    def run(source: Path, form: str) -> bytes:
        done = subprocess.run([shod, "run", wrapper, source, "--format", form], capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    marked = run(page, "rdfa")
    wanted = rdflib.Graph().parse(data=run(page, "nt"), format="nt")
    assert len(wanted) > 0 and isomorphic(wanted, pyRdfa(base=BASE, media_type="text/html").graph_from_source(io.BytesIO(marked)))
    changed = changed_pixels(picture(browser, marked), picture(browser, page.read_bytes()))
    again = wrapper.with_name(page.name)
    again.write_bytes(marked)
    assert run(again, "rdfa") == marked
    print(f"{page.name}: the same {len(wanted)} triples, {marked.count(b'<span data-shod')} in place; {changed} pixels differ")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser = chromium(playwright)
        for wrapper in sorted(Path(sys.argv[2]).glob("*.yaml")):
            compare(sys.argv[1], mapped(wrapper, Path(name)), Path(sys.argv[3]) / f"{wrapper.stem}.html", browser)
