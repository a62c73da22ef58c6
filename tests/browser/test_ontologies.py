"""The Ontologies view, used as a person would. rdflib says what an edit has changed."""

import shutil

import pytest
from conftest import ROOT
from playwright.sync_api import expect
from rdflib import OWL, RDF, Graph, Namespace
from rdflib.compare import isomorphic

KIN = Namespace("http://example.org/kin#")
DAML = Namespace("http://www.daml.org/2001/03/daml+oil#")
IN_OWL = """@prefix : <http://example.org/kin#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<http://example.org/kin> a owl:Ontology; owl:versionInfo "7" .
:Person a owl:Class; rdfs:label "Persön"@de; rdfs:subClassOf [a owl:Restriction; owl:onProperty :childOf; owl:minCardinality 1] .
:above a owl:ObjectProperty, owl:TransitiveProperty; rdfs:domain owl:Thing .
:parentOf a owl:ObjectProperty; owl:inverseOf :childOf .
:childOf a owl:ObjectProperty; owl:inverseOf :parentOf .
"""
IN_DAML = f"""<?xml version="1.0" encoding="ISO-8859-1"?>\r
<rdf:RDF xmlns:rdf="{RDF}" xmlns="{DAML}" xml:base="http://example.org/kin">\r
  <!-- Gepr\xfcft -->\r
  <Ontology rdf:about=""><versionInfo>7</versionInfo><imports rdf:resource="{DAML[:-1]}"/></Ontology>\r
  <ObjectProperty rdf:ID="parentOf"/>\r
  <TransitiveProperty rdf:ID="above"><comment>\xdcber</comment></TransitiveProperty>\r
</rdf:RDF>\r
"""
ZOO = "ontology: zoo\nversion: '1.0'\ncategories: {Animal: }\nrelations:\n  eats: [Animal, Animal]\n"


def save_axioms(api, **changes):
    """Each keyword is a relation, with the cells of its row that change."""
    ontology = api("files")["ontologies"][0]["id"]
    table = api("axioms", ontology=ontology)
    rows = [row | changes.get(row["label"], {}) for row in table["relations"]]
    return api("axioms-save", ontology=ontology, relations=rows, stamp=table["stamp"])


def edit_zoo(page, studio):
    (studio.folder / "zoo.yaml").write_text(ZOO)
    page.goto(studio.address + "#ontologies")
    page.get_by_role("tab", name="Edit").click()
    editor = page.get_by_role("textbox", name="Ontology")
    expect(editor).to_have_value(ZOO)
    return editor


def test_an_ontology_is_found_revised_and_compared(page, studio, site):
    shutil.copy(ROOT / "fixtures/food/processing.yaml", site)
    page.goto(studio.address + "#ontologies")
    page.get_by_label("Find a term").fill("ferment")
    expect(page.get_by_role("button", name="cs-dept-ontology")).to_be_hidden()
    page.get_by_role("button", name="food-processing").click()
    expect(page.get_by_text("hasInput(Step, Material)")).to_be_visible()
    page.get_by_role("tab", name="Edit").click()
    editor, text = page.get_by_role("textbox", name="Ontology"), (site / "processing.yaml").read_text()
    expect(editor).to_have_value(text)
    editor.fill(text.replace("Feed: Product", "Feed: Prodcut"))
    expect(page.get_by_text("did you mean `Product`?")).to_be_visible()
    editor.fill(text.replace("version: 1.0", "version: 1.1").replace("  Feed: Product\n", ""))
    expect(page.get_by_text("saves as food-processing-1-1.yaml")).to_be_visible()
    with page.expect_response("**/api/terms"):
        page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("tab", name="Versions").click()
    expect(page.get_by_text("food-processing 1.1 is not backward compatible")).to_be_visible()
    assert (site / "processing.yaml").read_text() == text


def test_axioms_are_saved_and_the_hierarchy_is_inferred(page, studio, folder):
    (folder / "kin.ttl").write_text("""@prefix : <http://example.org/kin#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :Person a owl:Class . :Parent a owl:Class; owl:equivalentClass [owl:onProperty :parentOf; owl:someValuesFrom :Person] .
        :parentOf a owl:ObjectProperty; rdfs:domain :Person . :childOf a owl:ObjectProperty . :above a owl:ObjectProperty .""")
    page.goto(studio.address + "#ontologies")
    page.get_by_role("tab", name="Inferred").click()
    expect(page.get_by_role("listitem").filter(has_text="Parent")).to_contain_text("inferred")
    page.get_by_role("tab", name="Edit").click()
    page.get_by_label("above is transitive").check()
    page.get_by_label("Inverse of parentOf", exact=True).select_option(label="childOf")
    page.get_by_role("button", name="Save the axioms").click()
    expect(page.locator("#notice")).to_contain_text("Saved kin.ttl")
    expect(page.get_by_role("cell", name="childOf inverseOf parentOf")).to_be_visible()
    assert "added   axiom above is transitive" in studio.run("ontology", "diff", "kin.ttl.orig", "kin.ttl")
    (folder / "d.ttl").write_text("@prefix : <http://example.org/kin#> . :a :above :b . :b :above :c . :a :parentOf :c .")
    assert "kin#c" in studio.run("query", "above(?x, ?y), childOf(?y, ?x)", "kin.ttl", "d.ttl")


@pytest.mark.parametrize(("ending", "syntax"), [("ttl", "turtle"), ("nt", "nt"), ("owl", "pretty-xml"), ("jsonld", "json-ld")])
def test_an_edit_changes_its_own_triples_and_no_others(api, folder, ending, syntax):
    expected = Graph().parse(data=IN_OWL)
    file = folder / f"kin.{ending}"
    expected.serialize(file, syntax, encoding="utf-8")
    save_axioms(api, above={"transitive": False, "symmetric": True}, parentOf={"inverse": ""}, childOf={"inverse": ""})
    expected.add((KIN.above, RDF.type, OWL.SymmetricProperty))
    expected.remove((KIN.above, RDF.type, OWL.TransitiveProperty))
    expected.remove((None, OWL.inverseOf, None))
    assert isomorphic(Graph().parse(file), expected)


def test_daml_stays_daml_with_its_comments_encoding_and_line_ends(api, folder):
    file = folder / "kin.daml"
    file.write_bytes(IN_DAML.encode("latin-1"))
    expected = Graph().parse(file, format="xml")
    save_axioms(api, parentOf={"symmetric": True}, above={"transitive": False})
    expected.add((KIN.parentOf, DAML.inverseOf, KIN.parentOf))
    expected.set((KIN.above, RDF.type, DAML.ObjectProperty))
    assert isomorphic(Graph().parse(file, format="xml"), expected)
    saved = file.read_bytes()
    assert b"<!-- Gepr\xfcft -->" in saved and saved.count(b"\n") == saved.count(b"\r\n")
    rows = api("axioms", ontology=api("files")["ontologies"][0]["id"])["relations"]
    assert [(row["label"], row["symmetric"], row["inverse"]) for row in rows] == [("parentOf", True, ""), ("above", False, "")]


def test_each_version_is_saved_into_its_own_file(page, studio, folder):
    editor = edit_zoo(page, studio)
    files = {"zoo.yaml": ZOO}
    edits = [("zoo-1-1.yaml", "1.0", "1.1"), ("zoo-1-1.yaml", "{", "{Plant: , "), ("zoo-1-1_2.yaml", "1.1", "1.1+")]
    for name, old, new in edits:
        files[name] = editor.input_value().replace(old, new)
        editor.fill(files[name])
        expect(page.get_by_role("button", name="Save", exact=True)).to_be_enabled()
        with page.expect_response("**/api/ontology-text"):
            page.keyboard.press("Control+s")
        expect(page.get_by_role("button", name="Save", exact=True)).to_be_disabled()
        expect(page.get_by_role("button", name=name)).to_have_attribute("aria-current", "true")
        assert {path.name: path.read_text() for path in folder.iterdir()} == files


def test_losing_a_term_under_the_same_version_warns(page, studio):
    edit_zoo(page, studio).fill(ZOO.replace("eats", "likes"))
    expect(page.get_by_text("keeps its version, and loses or changes `relation eats(Animal, Animal)`")).to_be_visible()
    expect(page.get_by_text("It is well-formed")).to_be_hidden()


def test_a_refused_save_stays_on_show(page, studio, folder):
    edit_zoo(page, studio).fill(ZOO + "# mine\n")
    (folder / "zoo.yaml").write_text(ZOO + "# theirs\n")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("changed outside")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Open it again").click()
    expect(page.get_by_role("textbox", name="Ontology")).to_have_value(ZOO + "# theirs\n")
