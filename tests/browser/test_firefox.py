"""The main path in Firefox, if it is installed."""

import shutil

import pytest
from conftest import ROOT
from firefox import DOWN, ENTER, Firefox, wait_for

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = pytest.mark.skipif(PROGRAM is None, reason="Firefox is not installed")


@pytest.fixture
def firefox(tmp_path):
    browser = Firefox(PROGRAM, tmp_path / "profile")
    try:
        browser.connect()
        yield browser
    finally:
        browser.stop()


def test_point_map_save_and_search(firefox, studio, folder):
    for name in ("site/faculty.html", "ontologies/cs-dept.html"):
        shutil.copy(ROOT / "fixtures" / name, folder)
    firefox.send("Navigate", url=studio.address)
    firefox.find("[role=status]", "0 records")
    for value, of_another_record in (("Ada Quill", "Wen Tern"), ("August 15, 1981", "Jan. 9, 1989")):
        firefox.point_at(value)
        firefox.type("[aria-label='Field name']", ENTER)
        firefox.find("[role=grid][aria-label=Records]", of_another_record)

    firefox.click("[aria-label='Each record is a'] option[value$='#Faculty']")
    firefox.find("[role=status]", "4 records, 4 claims")
    firefox.click("[aria-label='Relation for name'] option", "name (STRING)")
    firefox.find("[role=status]", "4 records, 8 claims")
    firefox.click("button", "Save with markup")
    wait_for("a notice", lambda: "8 checked claims" in firefox.run("return document.getElementById('notice').textContent"))

    firefox.click("nav a", "Search")
    firefox.click(".choices button", "Faculty")
    firefox.find("[role=status]", "4 answers")
    firefox.type("[role=grid][aria-label=Answers]", DOWN)
    firefox.find(".proof mark", "Ada Quill")
    assert firefox.run("return document.querySelector('[role=alert]:not([hidden]), #notice.error')?.textContent") is None
