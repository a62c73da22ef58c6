"""How soon the preview follows an edit, and how smoothly long tables scroll, in Chromium.

usage: python3 benches/studio.py        (needs Chromium, and the packages of benches/requirements.txt)

The peer is the same edit without the studio: running `shod run` on the saved wrapper, which draws nothing.
"""

from __future__ import annotations

import statistics
import tempfile
import time
from pathlib import Path

import faculty_corpus
from browser import Studio, chromium
from measure import shod
from playwright.sync_api import Page, expect, sync_playwright

EDITS = 30

# From the edit to the frame that follows the one in which the table has the new column.
EDIT = """async (number) => {
  const area = document.querySelector('.wrap textarea'), head = document.querySelector('.wrap .row.head');
  const frame = () => new Promise(requestAnimationFrame), start = performance.now();
  const drawn = new Promise((done) => new MutationObserver(done).observe(head, {childList: true}));
  const field = `  extra${number}: {css: "td:nth-child(${1 + number % 6})"}\\n`;
  area.value = area.value.replace(/^  extra\\d+: .*\\n/m, '').replace('instances:', `${field}instances:`);
  area.dispatchEvent(new Event('input'));
  await drawn;
  await frame();
  await new Promise((done) => setTimeout(done));
  if (!head.textContent.includes(`extra${number}`)) throw new Error('the preview is not that of the edit');
  return performance.now() - start;
}"""

SCROLL = """async () => {
  const grid = document.querySelector('.wrap [role=grid]'), gaps = [];
  for (let last = await new Promise(requestAnimationFrame); grid.scrollTop + grid.clientHeight < grid.scrollHeight - 1; ) {
    grid.scrollTop += 560;
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}"""


def open_records(page: Page, studio: Studio, records: int) -> None:
    faculty_corpus.ROWS = records
    faculty_corpus.write(studio.folder, 1)
    for other in ("table.yaml", "css.yaml", "truth.csv"):
        (studio.folder / other).unlink()
    wrapper = studio.folder / "tokens.yaml"
    wrapper.write_text(wrapper.read_text() + "pages: [pages/000000.html]\n")
    page.goto(studio.address)
    expect(page.get_by_text(f"{records:,} records, {6 * records:,} claims")).to_be_visible(timeout=120_000)


def describe(name: str, times: list[float]) -> None:
    print(f"{name:46} median {statistics.median(times):5.1f} ms, 95th percentile {statistics.quantiles(times, n=20)[-1]:5.1f} ms")


def timed_run(studio: Studio) -> float:
    start = time.perf_counter()
    studio.run("run", "tokens.yaml")
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, Studio(shod(), Path(name)) as studio, sync_playwright() as playwright:
        page = chromium(playwright).new_page(viewport={"width": 1400, "height": 900})
        open_records(page, studio, 1000)
        describe("edit to drawn preview, 1,000 records", [page.evaluate(EDIT, number) for number in range(EDITS)])
        describe("shod run on the same page", [timed_run(studio) for _ in range(EDITS)])
        open_records(page, studio, 10_000)
        describe("frame, scrolling 10,000 rows at 20 a frame", page.evaluate(SCROLL))


if __name__ == "__main__":
    main()
