"""The Search view, used as a person would."""

import csv

import pytest
from playwright.sync_api import expect

PEOPLE = """@prefix s: <https://schema.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    s:Person a rdfs:Class . s:URL a rdfs:Class .
    s:name a rdf:Property; s:domainIncludes s:Person .
    s:url a rdf:Property; s:domainIncludes s:Person; s:rangeIncludes s:URL .
    s:knows a rdf:Property; s:domainIncludes s:Person .
    s:jobTitle a rdf:Property; s:domainIncludes s:Person .
    s:birthDate a rdf:Property; s:domainIncludes s:Person .
    <http://example.org/ada> a s:Person; s:name "Ada"; s:url <http://example.org/ada>; s:jobTitle "Chef"@en, "Chef"@fr;
        s:birthDate "1970-01-02T03:04:05+02:00"^^xsd:dateTime; s:knows <http://example.org/bo> .
    <http://example.org/bo> a s:Person; s:name "Bo"; s:url <http://example.org/home/bo>; s:knows <http://example.org/cy> .
    <http://example.org/b> <http://www.w3.org/2002/07/owl#sameAs> <http://example.org/bo> .
"""


@pytest.fixture
def people(page, studio, folder):
    """The answers, once the people of a small vocabulary like schema.org's are listed."""
    (folder / "people.ttl").write_text(PEOPLE)
    page.goto(studio.address + "#search")
    page.get_by_role("button", name="Person", exact=True).click()
    expect(page.get_by_text("2 answers")).to_be_visible()
    return page.get_by_role("grid", name="Answers")


def ask(page, query):
    page.get_by_role("tab", name="Query").click()
    page.get_by_role("textbox", name="Query").fill(query)
    page.get_by_role("button", name="Ask").click()


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    return list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines(keepends=True)))


def test_search_narrows_proves_and_downloads(page, studio):
    studio.run("init")
    page.goto(studio.address + "#search")
    page.get_by_role("button", name="Worker", exact=True).click()
    answers = page.get_by_role("grid", name="Answers")
    expect(answers.get_by_role("link", name="Ada Quill")).to_have_attribute("href", "http://cs.marlow.example/~quill/")
    page.get_by_role("textbox", name="hired").fill("> 1990-01-01")
    page.get_by_role("textbox", name="office").fill("hall")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 answer", exact=True)).to_be_visible()
    answers.get_by_text("4115 Hall B").click()
    proof = page.get_by_role("region", name="Proof")
    expect(proof).to_contain_text("cs-dept.html:")
    expect(proof.locator("mark", has_text="1 September 1994")).to_be_visible()
    page.get_by_role("tab", name="Query").click()
    for query in ("SELECT ?n { ?_x a cs:Chair; cs:name ?n }", "Chair(?_x), name(?_x, ?n)"):
        page.get_by_role("textbox", name="Query").fill(query)
        with page.expect_response("**/api/query"):
            page.get_by_role("button", name="Ask").click()
        expect(answers).to_have_text("nAda Quill")
    answers.get_by_text("Ada Quill").click()
    expect(proof).to_contain_text("faculty.html:9")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_bytes() == b'\xef\xbb\xbf"n"\r\n"Ada Quill"\r\n'


def test_a_project_is_one_graph_whose_proofs_show_its_merges(page, studio):
    studio.run("init", "--project")
    page.goto(studio.address + "#search")
    merged = "<http://cs.marlow.example/named/quill-ada>"
    ask(page, f'name(?_s, "Bo Lind"), advisor(?_s, {merged}), office({merged}, ?room)')
    answers = page.get_by_role("grid", name="Answers")
    expect(answers).to_have_text("room3251 Hall A")
    answers.get_by_text("3251 Hall A").click()
    merge = "`Ada Quill` fits `Quill, Ada`  at theses.html:4 and faculty.html:9"
    expect(page.get_by_role("region", name="Proof")).to_contain_text(merge)


def test_a_download_has_addresses_as_addresses_and_each_value_once(page, people):
    ada, bo = downloaded(page)
    assert (ada["Person"], ada["key"], ada["jobTitle"]) == ("Ada", "http://example.org/ada", "Chef")
    assert (ada["url"], bo["url"]) == ("http://example.org/ada", "http://example.org/home/bo")
    assert (ada["knows"], ada["knows key"], bo["knows"]) == ("Bo", "http://example.org/bo", "http://example.org/cy")


def test_a_date_with_a_zone_is_proved_and_a_failed_proof_leaves_no_other(page, api, people):
    proof = page.get_by_role("region", name="Proof")
    people.get_by_text("Chef").click()
    expect(proof).to_contain_text("03:04:05+02:00")
    page.route("**/api/proof", lambda route: route.fulfill(status=500, body="No proof today"))
    people.press("ArrowDown")
    expect(proof.get_by_role("alert")).to_contain_text("No proof today")
    expect(proof).not_to_contain_text("03:04:05")
    for query in ("birthDate(?x, ?day)", "jobTitle(?_x, ?title)"):
        [row] = api("query", query=query)["rows"]
        assert api("proof", query=row["proof"], literals=row["literals"])["proofs"][0][0]["by"] == "claimed"


def test_answers_follow_the_folder(page, folder, people):
    more = "<http://example.org/{}> a <https://schema.org/Person> .\n".format
    page.get_by_role("link", name="Annotate").click()
    expect(people).to_be_hidden()
    (folder / "more.ttl").write_text(more("di"))
    page.get_by_role("link", name="Search").click()
    expect(page.get_by_text("3 answers")).to_be_visible()
    (folder / "more.ttl").write_text(more("di") + more("ed"))
    assert len(downloaded(page)) == 4


def test_answers_to_an_earlier_form_do_not_pass_for_current(page, folder, people):
    page.get_by_role("textbox", name="jobTitle").fill("cook")
    expect(page.locator(".outdated")).to_contain_text("Ada")
    expect(page.get_by_role("button", name="Download CSV")).to_be_disabled()
    (folder / "zoo.yaml").write_text("ontology: zoo\nversion: 1\ncategories: {Animal: }\n")
    page.evaluate("dispatchEvent(new Event('folderchange'))")
    page.get_by_role("region", name="Categories").get_by_label("Ontology").select_option(label="zoo 1")
    expect(page.get_by_role("button", name="Animal")).to_be_visible()
    expect(page.get_by_role("textbox", name="jobTitle")).to_be_hidden()
    expect(people).to_be_hidden()


def test_a_fault_in_a_query_is_named_and_marked(page, people):
    faults = [
        ("SELECT * {\n?é s:name ?name\n?é s:url ?url }", "a “.” is missing", "?name"),
        ("SELECT * { ?x s:name ?n ; foo:url ?u }", "the prefix “foo:” is not declared", "foo:url"),
        ("SELECT * { ?x s:name ?n FILTER(STRLN(?n) > 1) }", "did you mean “STRLEN”?", "STRLN"),
        ("Person(?x), nme(?x, ?n)", "did you mean “name”?", "nme"),
    ]
    for query, cause, spot in faults:
        ask(page, query)
        expect(page.get_by_role("alert")).to_contain_text(cause)
        expect(page.get_by_role("alert").locator("mark")).to_have_text(spot)
    ask(page, "Person(?x)")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_stopped_server_ends_the_waiting(page, studio, people):
    studio.process.kill()
    studio.process.wait()
    page.get_by_role("button", name="Search", exact=True).click()
    expect(page.locator("main").get_by_role("alert")).to_contain_text("does not answer")
    expect(page.get_by_text("Working…")).to_have_count(0)
    expect(page.locator(".outdated")).to_contain_text("Ada")


def test_a_relation_that_only_repeats_another_is_no_column_at_first(page, studio, folder):
    others = """@prefix o: <http://other.example/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        o:title a rdf:Property; s:domainIncludes s:Person; owl:equivalentProperty s:name .
        o:url a rdf:Property; s:domainIncludes s:Person . s:url rdfs:subPropertyOf o:url ."""
    (folder / "people.ttl").write_text(PEOPLE + others)
    page.goto(studio.address + "#search")
    page.get_by_role("button", name="Person", exact=True).click()
    headers = page.get_by_role("grid", name="Answers").get_by_role("columnheader")
    expect(headers).to_have_count(5)
    assert set(headers.all_inner_texts()) == {"Person", "url", "knows", "jobTitle", "birthDate"}
    page.get_by_label("Show url (http://other.example/url)").check()
    expect(headers.last).to_have_text("url (http://other.example/url)")
