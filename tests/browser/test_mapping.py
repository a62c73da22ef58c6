"""Mapping in the Wrap view: it rejects no record unasked, and loses no text."""

import pytest
from playwright.sync_api import expect
from test_safety import send

SHOE = """ontology: o
version: 1
categories: {Job: , Firm: }
relations: {posted: [Job, DATE], employer: [Job, Firm], offers: [Firm, Job]}
"""
RDFS = """@prefix : <http://o.example/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix owl: <http://www.w3.org/2002/07/owl#> .
    :Job a owl:Class . :Firm a owl:Class .
    :employer a owl:ObjectProperty; rdfs:domain :Job; rdfs:range :Firm .
    :offers a owl:ObjectProperty; rdfs:domain :Firm; rdfs:range :Job .
"""
NAME = ":name a owl:DatatypeProperty; rdfs:domain :Firm ."


def wrap(folder, pages, locator="{css: b}", ontology=("o.yaml", SHOE)):
    (folder / ontology[0]).write_text(ontology[1])
    for number, html in enumerate(pages):
        (folder / f"p{number}.html").write_text(html)
    head = f"wrapper: 1\nontologies: {{o: {ontology[0]}}}\npages: ['p*.html']\nbase: http://jobs.example/\n"
    text = f"{head}fields:\n  it: {locator}\ninstances:\n  - key: '#job'\n    categories: [o.Job]\n"
    (folder / "a.yaml").write_text(text)
    return text


def test_a_relation_that_rejects_records_of_other_pages_asks_and_offers_the_key(page, studio, folder):
    before = wrap(folder, ["<B>11-23-2010</B>", "<B>12-6-2010</B>", "<B>1-2-2011</B>"])
    page.goto(studio.address)
    expect(page.get_by_text("1 record, 1 claim, 0 errors")).to_be_visible()
    page.get_by_role("combobox", name="Relation for it").select_option(label="posted (DATE)")
    question = page.locator(".wrap").get_by_role("alert")
    expect(question).to_contain_text("2 records on other pages would be rejected")
    expect(question).to_contain_text("On p1.html, “12-6-2010” is")
    expect(question).not_to_contain_text("dmy")
    expect(page.get_by_role("textbox", name="Wrapper")).to_have_value(before)

    question.get_by_role("button", name="Leave it").click()
    expect(page.get_by_role("combobox", name="Relation for it")).to_have_value("")
    page.get_by_role("combobox", name="Relation for it").select_option(label="posted (DATE)")
    question.get_by_role("button", name="Change it, with dates: mdy").click()
    expect(page.get_by_text("1 record, 2 claims, 0 errors")).to_be_visible()
    assert "it: {css: b, dates: mdy}" in page.get_by_role("textbox", name="Wrapper").input_value()


@pytest.mark.parametrize("locator", ["{css: b, optional: true}", "{css: b, optional: true, many: true}"])
@pytest.mark.parametrize("relation", ["employer (Firm)", "offers of (Firm)"])
@pytest.mark.parametrize(
    ("ontology", "naming"), [(("o.yaml", SHOE), "name"), (("o.ttl", RDFS), "label"), (("o.ttl", RDFS + NAME), "name")]
)
def test_a_text_that_becomes_a_thing_is_its_name(api, studio, folder, locator, relation, ontology, naming):
    before = wrap(folder, ["<B>Rook and Sons</B>", "<P>Unknown"], locator, ontology)
    draft = {"path": "a.yaml", "page": "p0.html"}
    choices = api("preview", **draft, text=before)["outcome"]["mapping"]["fields"][0]["choices"]
    chosen = next(choice["id"] for choice in choices if choice["label"] == relation)
    answer = api("change", **draft, text=before, change={"relation": {"field": "it", "id": chosen}})
    assert "side_effects" not in answer
    (folder / "a.yaml").write_text(answer["text"])
    triples = [line for line in studio.run("run", "a.yaml", "--format", "nt").splitlines() if "rook-and-sons>" in line]
    assert any(line.endswith(f'{naming}> "Rook and Sons" .') for line in triples), triples
    assert len({part for line in triples for part in line.split() if "rook-and-sons" in part}) == 1

    undone = api("change", **draft, text=answer["text"], change={"relation": {"field": "it", "id": ""}})
    assert "slug" not in undone["text"]


def test_a_field_that_is_read_as_one_text_gets_no_second_value(studio, folder):
    html = "<B>Rook</B> <B>Tern</B>"
    text = wrap(folder, [html]) + "    relations: {o.employer: '#{{ it | slug }}'}\n"
    pick = {"field": "it", "start": html.index("Tern"), "end": html.index("Tern") + 4, "wrong": False, "also": True}
    status, answer = send(studio, "/api/learn", {"path": "a.yaml", "page": "p0.html", "text": text, "picks": [pick]})
    assert status == 400 and "read it as one" in answer and "o.employer" in answer
