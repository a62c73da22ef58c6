"""The Annotate view, used as a person would."""

import shutil

import pytest
from conftest import ROOT
from playwright.sync_api import expect

CS = "urn:shoe:cs-dept-ontology:1.0#"


@pytest.fixture
def folder(folder):
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", folder)
    return folder


def write_page(path, *instances):
    use = '<USE-ONTOLOGY ID="cs-dept-ontology" VERSION="1.0" PREFIX="cs">'
    markup = "".join(f'<INSTANCE KEY="{key}">{use}{claims}</INSTANCE>\n' for key, claims in instances)
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"<HTML><BODY><H1>People</H1>\n{markup}</BODY></HTML>")


def advisor(key):
    return f'<RELATION NAME="cs.advisor"><ARG POS=1 VALUE=me><ARG POS=2 VALUE="{key}"></RELATION>'


def open_view(page, studio):
    with page.expect_response("**/api/annotate"):
        page.goto(studio.address + "#annotate")


def add_instance(page, number):
    page.get_by_role("button", name="Add an instance").click()
    key = page.get_by_label("Key", exact=True).nth(number - 1)
    expect(key).to_be_focused()
    return key


def test_annotating_changes_no_other_byte(page, studio, folder):
    head, body, foot = b"<HTML><HEAD>", b"</HEAD>\r\n<BODY><H1>In\xe9s Mu\xf1oz</H1>\r\n", b"</BODY></HTML>"
    (folder / "me.html").write_bytes(head + body + foot)
    open_view(page, studio)
    page.get_by_role("button", name="Add an instance").click()
    page.get_by_label("Key", exact=True).fill("http://example.edu/ines")
    page.get_by_label("Add a category").select_option("urn:shoe:cs-dept-ontology:1.0#Lecturer")
    expect(page.get_by_label("Add a relation")).not_to_contain_text("credits")
    page.get_by_label("Add a relation").select_option(label="name")
    expect(page.get_by_label("name, argument 2")).to_be_focused()
    page.frame_locator(".annotate iframe").get_by_text("Inés").click(position={"x": 8, "y": 8})
    expect(page.get_by_text("Inés Muñoz is a lecturer.")).to_be_visible()
    page.get_by_label("Add a relation").select_option(label="hired")
    page.get_by_label("hired, argument 2").fill("soon")
    expect(page.get_by_text("`soon` is not a DATE")).to_be_visible()
    expect(page.get_by_role("button", name="Save into the page")).to_be_disabled()
    for day in ("1", "2"):
        page.get_by_label("hired, argument 2").fill(f"May {day}, 1994")
        with page.expect_response("**/api/annotations"), page.expect_response("**/api/annotate-save"):
            page.get_by_role("button", name="Save into the page").click()
        expect(page.get_by_label("hired, argument 2")).to_have_value(f"1994-05-0{day}")
        saved = (folder / "me.html").read_bytes()
        assert saved.startswith(head) and body in saved and saved.endswith(foot) and saved.count(b"<INSTANCE") == 1
        assert f"Inés Muñoz,1994-05-0{day}" in studio.run("query", "name(?_x, ?n), hired(?_x, ?d)", ".", "--format", "csv")


def test_a_part_of_a_page_has_the_pages_own_address_and_no_other_pages(api, studio, folder):
    pages = {"people/grads.html": "people/grads.html", "old/grads.html": "old/grads.html", "a#1 %20.html": "a%231%20%2520.html"}
    ontology = api("files")["ontologies"][0]["id"]
    for name, address in pages.items():
        write_page(folder / name)
        draft = {"key": "#ada", "ontology": ontology, "claims": [{"term": CS + "Lecturer", "values": ["me"]}], "was": None}
        api("annotate-save", page=name, drafts=[draft])
        assert api("annotations", page=name)["drafts"][0]["key"] == "#ada"
        converted = studio.run("convert", name, "--format", "nt", "--ontologies", "cs-dept.html")
        assert f"<{folder.as_uri()}/{address}#ada> " in converted
    assert api("query", query="Lecturer(?x)")["total"] == len(pages)


def test_a_new_instance_gets_an_unused_key_and_a_shared_key_is_told(page, studio, folder):
    write_page(folder / "a.html")
    open_view(page, studio)
    add_instance(page, 1)
    add_instance(page, 2)
    keys = page.get_by_label("Key", exact=True)
    page.get_by_label("Remove the instance").first.click()
    expect(keys).to_have_count(1)
    expect(add_instance(page, 2)).to_have_value("#instance-3")
    keys.last.fill("#instance-2")
    expect(page.get_by_text("several instances have the key")).to_be_visible()


def test_relations_follow_a_key_that_is_renamed(page, studio, folder):
    people = [("a.html#ada", ""), ("a.html#al", ""), ("a.html#bo", advisor("a.html#ada")), ("a.html#cy", advisor("a.html#al"))]
    write_page(folder / "a.html", *people)
    write_page(folder / "b.html", ("b.html#di", advisor("a.html#ada")))
    open_view(page, studio)
    # On its way the key is blank, and then another's.
    key = page.get_by_label("Key", exact=True).first
    key.fill("")
    key.press_sequentially("#alma")
    expect(page.get_by_label("advisor, argument 2").first).to_have_value("#alma")
    expect(page.get_by_text("which is still named in `b.html`")).to_be_visible()
    page.frame_locator(".annotate iframe").locator("body").press("Control+s")
    expect(page.locator("#notice")).to_contain_text("Saved")
    found = studio.run("query", "advisor(?x, ?y)", "a.html", "cs-dept.html", "--format", "csv").split()
    assert found[1:3] == ["a.html#bo,a.html#alma", "a.html#cy,a.html#al"]


def test_a_page_that_was_changed_outside_can_be_opened_again(page, studio, folder):
    write_page(folder / "a.html", ("a.html#ada", ""))
    open_view(page, studio)
    write_page(folder / "a.html", ("a.html#bo", ""))
    page.get_by_label("Key", exact=True).fill("#cy")
    expect(page.get_by_role("alert")).to_contain_text("changed outside")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Open it again").click()
    expect(page.get_by_label("Key", exact=True)).to_have_value("#bo")
    expect(page.get_by_role("alert")).to_have_count(0)
