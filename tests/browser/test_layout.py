"""Every view's panes have room, and together fill the window. $SHOTS names a folder for a screenshot of each."""

import os
from itertools import combinations

import pytest
from playwright.sync_api import expect
from test_project import SHAPES, project  # noqa: F401

NARROWEST, LOWEST = 240, 70
# A pane that is as high as its content may be low.
LOWEST_FILLING = 150

# The panes that hold no other.
PANES = """() => [...document.querySelectorAll('main .panel:not(:has(.panel))')].filter((pane) => pane.checkVisibility())
  .map((pane) => ({...pane.getBoundingClientRect().toJSON(), name: pane.innerText.slice(0, 30), snug: pane.matches('.snug')}))"""


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    return across > 1 and min(one["bottom"], other["bottom"]) - max(one["top"], other["top"]) > 1


def check(page, view, number):
    size = page.viewport_size
    if "SHOTS" in os.environ:
        page.screenshot(path=f"{os.environ['SHOTS']}/{size['width']}-{view}.png", full_page=True)
    panes = page.evaluate(PANES)
    assert len(panes) == number, view
    for pane in panes:
        assert pane["width"] >= NARROWEST and pane["height"] >= (LOWEST if pane["snug"] else LOWEST_FILLING), (view, pane)
        assert pane["left"] >= 0 and pane["right"] <= size["width"], (view, pane)
    assert not any(overlap(*pair) for pair in combinations(panes, 2)), view
    width = max(pane["right"] for pane in panes) - min(pane["left"] for pane in panes)
    height = max(pane["bottom"] for pane in panes) - min(pane["top"] for pane in panes)
    assert width >= 0.9 * size["width"] and height >= 0.65 * size["height"], view
    assert sum(pane["width"] * pane["height"] for pane in panes) >= 0.85 * width * height, view


@pytest.mark.parametrize(("width", "height"), [(800, 900), (1100, 800), (1920, 1080)])
@pytest.mark.usefixtures("project")
def test_the_panes_of_every_view_have_room(page, studio, folder, width, height):
    (folder / "shapes.ttl").write_text(SHAPES)
    (folder / "all.yaml").write_text((folder / "all.yaml").read_text() + "shapes: [shapes.ttl]\n")
    page.set_viewport_size({"width": width, "height": height})

    def go(view):
        page.get_by_role("navigation").get_by_role("link", name=view).click()

    page.goto(studio.address)
    expect(page.get_by_text("2 records")).to_be_visible()
    check(page, "wrap", 4)
    page.get_by_role("tab", name="All pages").click()
    expect(page.get_by_role("button", name="2 records on 1 page")).to_be_visible()
    check(page, "all-pages", 4)

    go("Project")
    expect(page.get_by_role("region", name="The place")).to_contain_text("guests.html:")
    check(page, "findings", 3)
    page.get_by_role("tab", name="Matches").click()
    expect(page.get_by_role("region", name="The right page")).to_contain_text(".html:")
    check(page, "matches", 4)

    go("Annotate")
    page.get_by_role("button", name="Add an instance").click()
    check(page, "annotate", 3)

    go("Search")
    page.get_by_role("button", name="Faculty", exact=True).click()
    page.get_by_role("grid", name="Answers").get_by_role("gridcell").last.click()
    expect(page.locator(".proof").first).to_be_visible()
    check(page, "search", 4)
    page.get_by_role("tab", name="Query").click()
    check(page, "query", 4)

    go("Ontologies")
    expect(page.get_by_role("tab", name="Edit")).to_be_visible()
    check(page, "ontologies", 2)
    page.get_by_role("tab", name="Edit").click()
    expect(page.get_by_role("textbox", name="Ontology")).to_be_visible()
    check(page, "edit", 2)

    go("Paths")
    page.get_by_role("button", name="Add the food-processing example").click()
    expect(page.get_by_text("21 instances")).to_be_visible()
    check(page, "paths", 2)
