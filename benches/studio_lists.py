"""Wraps each labelled list in the studio, in Chromium, from one pointed record and at most three corrections.

usage: python3 benches/studio_lists.py FOLDER [--only GLOB] [--show]

FOLDER holds `lists/`, as for benches/learn.py. The script stands for a user who knows the right records. It selects the
values of the first full record and names them. While F1 is below the target it then corrects the commonest kind of fault
at its first place, with one action. It agrees to each question, and undoes a correction that made things worse, which
still counts. The score is F1 over field and value, the pointed record aside.
"""

from __future__ import annotations

import argparse
import html
import shutil
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from browser import Studio, chromium
from measure import shod
from playwright.sync_api import Page, expect, sync_playwright

from learn import Record, by_cells, records, tidy

TARGET = 0.97
CORRECTIONS = 3
LINK = "link"
PATIENCE_MS = 600_000

# The frame's texts, each with its start in the source and the place of its link's address.
TEXTS = """() => {
  const walker = frames[0].document.createTreeWalker(frames[0].document, NodeFilter.SHOW_COMMENT);
  window.texts = [];
  while (walker.nextNode()) {
    const node = walker.currentNode.nextSibling;
    if (node?.nodeType === Node.TEXT_NODE && node.parentElement.checkVisibility()) texts.push([node, walker.currentNode.data]);
  }
  return texts.map(([node, place]) => [node.data, parseInt(place), node.parentElement.closest('[data-href]')?.dataset.href]);
}"""
SELECT = """([first, start, last, end]) => {
  const [from, to] = [texts[first][0], texts[last][0]];
  from.parentElement.scrollIntoView();
  frames[0].getSelection().setBaseAndExtent(from, start, to, end);
  to.parentElement.dispatchEvent(new MouseEvent('mouseup', {bubbles: true}));
}"""


@dataclass(frozen=True)
class Letter:
    text: int
    offset: int
    source: int
    link: str


@dataclass(frozen=True)
class Action:
    """A selection, as a range of the page's letters, and the button to press on it."""

    letters: range
    button: str
    field: str = ""


def squeeze(text: str) -> str:
    return "".join(text.split())


def comparable(record: Record) -> Record:
    """`type: url` respells an address."""
    return {field: value.lower().rstrip("/") if field == LINK else value for field, value in record.items()}


class Session:
    def __init__(self, page: Page, studio: Studio, name: str, truth: list[Record]) -> None:
        self.page, self.name = page, name
        self.truth = [comparable(record) for record in truth]
        self.fields = [field for field in truth[0] if field != "page"]
        self.questions = 0
        with page.expect_response("**/api/page") as opened, page.expect_response("**/api/preview") as preview:
            page.goto(studio.address)
        self.outcome: dict[str, Any] = preview.value.json()["outcome"]
        assert self.outcome, preview.value.json()["findings"]
        self.read_letters(opened.value.json()["text"])
        self.places = self.locate()

    def read_letters(self, source: str) -> None:
        self.letters: list[Letter] = []
        self.shown = ""
        for number, (text, start, href) in enumerate(self.page.evaluate(TEXTS)):
            link = html.unescape(source[slice(*map(int, href.split(",")))]).strip().lower().rstrip("/") if href else ""
            self.letters += [Letter(number, at, start + at, link) for at, letter in enumerate(text) if not letter.isspace()]
            self.shown += squeeze(text)

    def occurrences(self, field: str, value: str) -> list[range]:
        if field == LINK:
            return [range(at, at + 1) for at, letter in enumerate(self.letters) if letter.link == value]
        wanted = squeeze(tidy(value))
        return [range(at, at + len(wanted)) for at in range(len(self.shown)) if self.shown.startswith(wanted, at)]

    def locate(self) -> list[dict[str, range]]:
        """Where each true value stands: the longest after the record before, and the others nearest to that."""
        places, cursor = [], 0
        for record in self.truth:
            found = {field: self.occurrences(field, record[field]) for field in self.fields if record[field]}
            found = {field: spots for field, spots in found.items() if spots}
            longest = max(found, key=lambda field: (field != LINK, len(record[field])))
            anchor = next((spot for spot in found[longest] if spot.start >= cursor), found[longest][0])
            own = {longest: anchor}
            for field, spots in found.items():
                later = [spot for spot in spots if spot.start >= cursor] or spots
                own.setdefault(field, later[0])
            places.append(own)
            cursor = max(spot.stop for spot in own.values() if spot.start < anchor.stop + 300)
        return places

    def act(self, action: Action) -> bool:
        """Whether the wrapper has changed."""
        first, last = self.letters[action.letters[0]], self.letters[action.letters[-1]]
        self.page.evaluate(SELECT, [first.text, first.offset, last.text, last.offset + 1])
        self.page.get_by_label("Field name").fill(action.field or "any")
        previews: list[Any] = []

        def note(response: Any) -> None:
            previews.extend([response] if response.url.endswith("/api/preview") else [])

        self.page.on("response", note)
        with self.page.expect_response("**/api/learn") as learnt:
            self.page.get_by_role("button", name=action.button, exact=True).first.click()
        if learnt.value.ok and learnt.value.json()["side_effects"]:
            self.questions += 1
            self.page.get_by_role("button", name="Change it").click()
        while learnt.value.ok and not previews:
            self.page.wait_for_timeout(20)
        self.page.remove_listener("response", note)
        if previews:
            self.await_drawing(previews[-1].json())
        return learnt.value.ok

    def await_drawing(self, preview: dict[str, Any]) -> None:
        assert preview["outcome"], preview["findings"]
        self.outcome = preview["outcome"]
        self.page.wait_for_timeout(100)
        expect(self.page.locator(".results").get_by_role("status").first).to_contain_text(f"{len(self.got()):,} record")

    def undo(self) -> None:
        with self.page.expect_response("**/api/preview") as preview:
            self.page.get_by_role("button", name="Undo").click()
        self.await_drawing(preview.value.json())

    def pointing(self, number: int, field: str) -> Action:
        return Action(self.places[number][field], "Its link" if field == LINK else "Add", field)

    def kept(self) -> list[dict[str, Any]]:
        return [record for record in self.outcome["records"] if not record["rejected"]]

    def got(self) -> list[Record]:
        cells = [dict(zip(self.outcome["columns"], record["cells"], strict=True)) for record in self.kept()]
        return [comparable({"page": self.name, **record}) for record in cells]

    def score(self, example: int) -> float:
        return by_cells(self.truth, [self.truth[example]], self.got(), "").score

    def lit(self, record: dict[str, Any], field: str | None) -> range | None:
        """A letter of a record that a field, or any field, matches."""
        marks = self.outcome["marks"]
        for column, start, end in zip(marks[::3], marks[1::3], marks[2::3], strict=True):
            if record["start"] <= start < record["end"] and field in (None, self.outcome["columns"][column]):
                for at, letter in enumerate(self.letters):
                    if start <= letter.source < end:
                        return range(at, at + 1)
        return None

    def faults(self) -> list[list[Action]]:
        """The corrections that are called for, by kind, the kind with most wrong values first."""
        kinds: dict[str, list[Action]] = defaultdict(list)
        unmatched = list(zip(self.kept(), self.got(), strict=True))
        for number, (wanted, places) in enumerate(zip(self.truth, self.places, strict=True)):
            anchor = self.letters[next(iter(places.values())).start].source
            pair = next((pair for pair in unmatched if pair[0]["start"] <= anchor < pair[0]["end"]), None)
            if pair is None:
                kinds["missing"] += [self.pointing(number, next(field for field in self.fields if field in places))] * len(places)
                continue
            unmatched.remove(pair)
            for field in (field for field in self.fields if tidy(pair[1].get(field)) not in wanted[field].split("\n")):
                if field in places:
                    kinds[field].append(self.pointing(number, field))
                elif letters := self.lit(pair[0], field):
                    kinds[field].append(Action(letters, f"This is no {field}"))
        for record, _ in unmatched:
            if letters := self.lit(record, None):
                kinds["surplus"].append(Action(letters, "This is no record"))
        return sorted(kinds.values(), key=len, reverse=True)


def wrap(session: Session) -> tuple[float, float, int]:
    """F1 after the pointed record and after the corrections, and their number."""
    example = max(range(len(session.truth)), key=lambda number: (len(session.places[number]), -number))
    for field in (field for field in session.fields if field in session.places[example]):
        session.act(session.pointing(example, field))
    first = score = session.score(example)
    tried: list[Action] = []
    while score < TARGET and len(tried) < CORRECTIONS:
        action = next((action for kind in session.faults() for action in kind if action not in tried), None)
        if action is None:
            break
        tried.append(action)
        if session.act(action) and session.score(example) < score:
            session.undo()
        score = session.score(example)
    return first, score, len(tried)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="*", help="a glob for the lists' names")
    parser.add_argument("--show", action="store_true", help="print the wrapper and the faults of each list below the target")
    options = parser.parse_args()
    expect.set_options(timeout=PATIENCE_MS)
    scores = []
    print(f"{'list':24} pointed corrections questions    F1")
    with sync_playwright() as playwright:
        browser = chromium(playwright)
        for source in sorted((options.folder / "lists").glob(f"{options.only}/*.html")):
            with tempfile.TemporaryDirectory() as scratch, Studio(shod(), Path(scratch)) as studio:
                shutil.copy(source, scratch)
                page = browser.new_page(viewport={"width": 1400, "height": 900})
                page.set_default_timeout(PATIENCE_MS)
                session = Session(page, studio, source.name, records(source.with_name("truth.csv").read_text(encoding="utf-8")))
                first, score, corrections = wrap(session)
                scores.append(score)
                print(f"{source.stem:24} {first:7.3f} {corrections:11} {session.questions:9} {score:5.3f}", flush=True)
                if options.show and score < TARGET:
                    result = by_cells(session.truth, [], session.got(), page.get_by_role("textbox", name="Wrapper").input_value())
                    faults = [f"- {it}" for it in result.missed[:6]] + [f"+ {it}" for it in result.surplus[:6]]
                    print(result.wrapper, *faults, sep="\n")
                page.close()
    print(f"{sum(score >= TARGET for score in scores)} of {len(scores)} lists reach {TARGET}")


if __name__ == "__main__":
    main()
