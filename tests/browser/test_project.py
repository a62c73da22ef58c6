"""The Project view: findings at their places, and matches decided into the `decisions` file."""

import json
import shutil

import pytest
from conftest import ROOT
from playwright.sync_api import expect
from test_safety import send

BASE = "http://x.example/"
WRAPPER = """wrapper: 1
pages: [%s]
records: {table: auto}
instances:
  - key: '{{ Id }}'
    categories: [cs.Faculty]
    relations: {cs.name: '{{ Name }}', cs.emailAddress: '{{ Mail }}'}
"""
PROJECT = f"""project: 1
ontologies: {{cs: cs-dept.html}}
base: {BASE}
sources: [staff.yaml, guests.yaml]
same:
  cs.Faculty:
    # Names are all that the lists share.
    alike: [{{relation: cs.name, as: person}}]
"""
SHAPES = """@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix cs: <urn:shoe:cs-dept-ontology:1.0#> .
cs:Mailed sh:targetClass cs:Faculty ;
  sh:property [ sh:path cs:emailAddress ; sh:minCount 1 ; sh:pattern "@" ] .
"""


def table(*rows):
    return (
        "<TABLE><TR><TH>Id<TH>Name<TH>Mail\n"
        + "".join("<TR>\n<TD>{}\n<TD>{}\n<TD>{}\n".format(*row) for row in rows)
        + "</TABLE>"
    )


@pytest.fixture
def project(folder):
    """Edward Rookwood may be Edward Rokwood, and Ada Quill is A. Quill."""
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", folder)
    (folder / "staff.html").write_text(table(("ada", "Ada Quill", "ada@x.example"), ("ed", "Edward Rookwood", "ed@x.example")))
    (folder / "guests.html").write_text(table(("g1", "Prof. A. Quill", ""), ("g2", "Edward Rokwood", "")))
    for name in ("staff", "guests"):
        (folder / f"{name}.yaml").write_text(WRAPPER % f"{name}.html")
    (folder / "all.yaml").write_text(PROJECT + "    decisions: people.csv\n")
    return folder


def review(page, studio):
    page.goto(studio.address + "#project")
    page.get_by_role("tab", name="Matches").click()
    expect(comparison(page)).to_contain_text("Edward Rokwood")


def comparison(page):
    return page.get_by_role("region", name="Are they one?")


def press(page, key):
    with page.expect_response("**/api/decide"):
        page.keyboard.press(key)


def lit(page, region, place):
    """The text that is lit in a region, once that shows a place."""
    region = page.get_by_role("region", name=region, exact=True)
    expect(region.get_by_role("status")).to_have_text(place)
    return " ".join(
        region.locator("iframe").evaluate("frame => [...frame.contentWindow.CSS.highlights.get('f0')].join(' ')").split()
    )


def decide(studio, left, right, verdict, replaces=None):
    request = {"path": "all.yaml", "rule": 0, "keys": [BASE + left, BASE + right], "verdict": verdict, "replaces": replaces}
    return send(studio, "/api/decide", request)


def test_one_key_decides_the_most_doubtful_pair_and_undo_leaves_no_trace(page, studio, project):
    own = f'note;right;left;verdict\r\n"Bö; ask";{BASE}ada;{BASE}g2;different\r\n'.encode("cp1252")
    (project / "people.csv").write_bytes(own)
    review(page, studio)
    assert lit(page, "The left page", "staff.html:8") == "Edward Rookwood"
    assert lit(page, "The right page", "guests.html:8") == "Edward Rokwood"
    press(page, "s")
    expect(comparison(page)).to_contain_text("Prof. A. Quill")
    press(page, "d")
    assert (project / "people.csv").read_bytes() == own + f";{BASE}g2;{BASE}ed;same\r\n;{BASE}g1;{BASE}ada;different\r\n".encode()
    merged = studio.run("match", "all.yaml")
    assert f"same,{BASE}ed,{BASE}g2,1.000,your decision" in merged and f"{BASE}g1" not in merged
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_text("1 key merged")).to_be_visible()
    press(page, "u")
    press(page, "u")
    assert (project / "people.csv").read_bytes() == own


def test_a_decision_is_changed_only_when_the_user_agrees(page, studio, project):
    review(page, studio)
    press(page, "s")
    expect(page.get_by_text("1 decided")).to_be_visible()
    page.keyboard.press("p")
    expect(comparison(page)).to_contain_text("You have decided: same")
    written = (project / "people.csv").read_text()
    assert written == f"verdict,left,right\nsame,{BASE}ed,{BASE}g2\n"
    page.once("dialog", lambda question: question.dismiss())
    page.keyboard.press("d")
    page.once("dialog", lambda question: question.accept())
    press(page, "d")
    assert (project / "people.csv").read_text() == written.replace("same", "different")
    press(page, "u")
    assert (project / "people.csv").read_text() == written


def test_a_decision_made_elsewhere_is_not_overwritten(page, studio, project):
    review(page, studio)
    theirs = f"verdict,left,right\ndifferent,{BASE}g2,{BASE}ed\n"
    (project / "people.csv").write_text(theirs)
    press(page, "s")
    expect(comparison(page).get_by_role("alert")).to_contain_text("changed outside the studio")
    expect(comparison(page)).to_contain_text("Edward Rokwood")
    assert (project / "people.csv").read_text() == theirs


def test_a_refusal_stays_while_other_pairs_are_decided(page, studio, project):
    review(page, studio)
    (project / "people.csv").write_text(f"verdict,left,right\ndifferent,{BASE}g2,{BASE}ed\n")
    press(page, "s")
    expect(comparison(page).get_by_role("alert")).to_contain_text("changed outside the studio")
    page.keyboard.press("n")
    press(page, "d")
    expect(page.get_by_text("1 decided")).to_be_visible()
    expect(comparison(page).get_by_role("alert")).to_contain_text("Edward Rokwood")


def test_an_undo_that_is_refused_can_be_tried_again(page, studio, project):
    review(page, studio)
    press(page, "s")
    written = (project / "people.csv").read_text()
    (project / "people.csv").write_text(written.replace("same", "different"))
    press(page, "u")
    expect(comparison(page).get_by_role("alert")).to_contain_text("changed outside the studio")
    (project / "people.csv").write_text(written)
    press(page, "u")
    expect(comparison(page).get_by_role("alert")).to_have_count(0)
    assert "same" not in (project / "people.csv").read_text()


def test_a_decision_that_contradicts_others_is_refused(studio, project):
    assert decide(studio, "ada", "g1", "same")[0] == decide(studio, "ada", "g2", "different")[0] == 200
    written = (project / "people.csv").read_text()
    status, answer = decide(studio, "g1", "g2", "same")
    assert status == 400 and "people.csv:3 keeps apart" in answer
    assert (project / "people.csv").read_text() == written


def test_a_project_without_a_file_for_decisions_is_offered_one(page, studio, project):
    (project / "all.yaml").write_text(PROJECT)
    (project / "all-decisions.csv").write_text("mine")
    review(page, studio)
    page.keyboard.press("s")
    expect(comparison(page).get_by_role("alert")).to_contain_text("names no file for decisions")
    assert (project / "all.yaml").read_text() == PROJECT
    press(page, "Enter")
    assert (project / "all.yaml").read_text() == PROJECT + "    decisions: all-decisions-2.csv\n"
    assert "your decision" in studio.run("match", "all.yaml") and (project / "all-decisions.csv").read_text() == "mine"


@pytest.mark.parametrize("padding", [0, 20_000], ids=["a small page", "a page of which only excerpts are kept"])
def test_a_finding_of_a_shape_is_lit_at_its_cell_or_its_record(page, studio, project, padding):
    rows = table(("ada", "Ada Quill", "ada@x.example"), ("bo", "Bö Lind", "ask the désk"))
    (project / "staff.html").write_text("<P>Café " + "x " * padding + rows)
    (project / "guests.html").write_text("<P>Café " + "x " * padding + table(("g1", "Prof. A. Quill", ""), ("g2", "Cy Tern", "")))
    (project / "shapes.ttl").write_text(SHAPES)
    (project / "all.yaml").write_text(PROJECT + "shapes: [shapes.ttl]\n")
    page.goto(studio.address + "#project")
    findings = page.get_by_role("grid", name="Findings")
    findings.get_by_text("does not match").click()
    assert lit(page, "The place", "staff.html:9") == "ask the désk"
    # A. Quill has Ada's address once they are merged.
    findings.get_by_text("has no").click()
    assert lit(page, "The place", "guests.html:6") == "g2 Cy Tern"
    page.get_by_role("button", name="shapes.ttl:4").click()
    expect(page.get_by_role("region", name="Source of The place").locator("mark").first).to_contain_text("sh:")


def test_a_project_with_a_fault_says_so_and_shows_no_old_result_as_current(page, studio, project):
    review(page, studio)
    (project / "all.yaml").write_text(PROJECT.replace("cs.name", "cs.nome"))
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_role("region", name="Project", exact=True).get_by_role("alert")).to_contain_text("nome")
    expect(page.locator(".project > .outdated")).to_be_visible()


def test_page_text_stays_text_and_a_script_key_is_no_link(page, studio, project):
    text = "<img src=x onerror=top.ran=1>"
    (project / "guests.html").write_text(table(("javascript:top.ran=1", "Edward Rokwood", text.replace("<", "&lt;"))) + text)
    review(page, studio)
    expect(comparison(page)).to_contain_text(text)
    assert lit(page, "The right page", "guests.html:4") == "Edward Rokwood"
    assert [link.get_attribute("href") for link in comparison(page).get_by_role("link").all()] == [BASE + "ed"]
    assert {frame.get_attribute("sandbox") for frame in page.locator(".project iframe").all()} == {"allow-same-origin"}
    assert page.locator("main img").count() == 0 and page.evaluate("window.ran") is None


def test_no_decision_is_written_outside_the_folder(studio, project):
    outside = project.parent
    (outside / "secret.csv").write_text("verdict,left,right\nhidden,a,b\n")
    (project / "link.csv").symlink_to(outside / "secret.csv")
    (project / "dangling.csv").symlink_to(outside / "made.csv")
    for name in ("../made.csv", "../secret.csv", "link.csv", "dangling.csv"):
        (project / "all.yaml").write_text(PROJECT)
        assert send(studio, "/api/name-decisions", {"path": "all.yaml", "rule": 0, "file": name})[0] == 403
        assert send(studio, "/api/passage", {"file": name, "spots": []})[0] == 403
        (project / "all.yaml").write_text(PROJECT + f"    decisions: {name}\n")
        status, answer = decide(studio, "ada", "g1", "same")
        assert status == 403 and json.loads(answer)["findings"][0]["code"] == "outside-folder"
    assert sorted(path.name for path in outside.iterdir()) == ["secret.csv", "work"]
    assert (outside / "secret.csv").read_text() == "verdict,left,right\nhidden,a,b\n"
