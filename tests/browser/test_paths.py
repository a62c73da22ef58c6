"""The Paths view, used as a person would."""

from playwright.sync_api import expect

VOCABULARY = """@prefix : <http://example.org/wine#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :maker a owl:ObjectProperty . :rival a owl:ObjectProperty . :name a owl:DatatypeProperty .
"""


def follow(page, relation):
    page.get_by_label(relation, exact=True).select_option("forward")


def test_paths_draws_only_the_pathways_that_were_picked(page, studio):
    studio.run("init")
    page.goto(studio.address + "#paths")
    page.get_by_role("button", name="Add the food-processing example").click()
    expect(page.get_by_text("21 instances")).to_be_visible()
    for role, category in (("Source", "AnimalSource"), ("Product", "Sweet")):
        page.get_by_label(role, exact=True).select_option(f"urn:shoe:food-processing:1.0#{category}")
    expect(page.locator(".drawing text")).to_have_count(5)
    drawn = set(page.locator(".drawing text").all_text_contents())
    assert drawn == {"Cattle bones", "Rendering", "Gelatine", "Setting", "Fruit gums"}


def test_a_large_drawing_is_read_by_zooming_and_panning_and_a_larger_one_is_refused(page, studio, folder):
    makers = "".join(f":AWineOfTheHillsNumber{number} :maker :Maker{number % 3} .\n" for number in range(60))
    rivals = "".join(f":a{number} :rival :b{number} .\n" for number in range(401))
    (folder / "wine.ttl").write_text(VOCABULARY + makers + rivals)
    page.set_viewport_size({"width": 1000, "height": 600})
    page.goto(studio.address + "#paths")
    follow(page, "maker")
    expect(page.get_by_text("63 instances")).to_be_visible()
    window = page.get_by_role("group", name="Drawing")

    def label_height():
        return page.locator(".drawing text").first.bounding_box()["height"]

    at_first = label_height()
    page.get_by_label("Zoom in").click()
    assert label_height() > at_first
    for _ in range(8):
        window.press("-")
    assert label_height() >= 9
    window.evaluate("element => element.scrollTo(0, 0)")
    page.mouse.move(700, 500)
    page.mouse.down()
    page.mouse.move(700, 300, steps=2)
    page.mouse.up()
    page.wait_for_function("() => document.querySelector('.viewport').scrollTop > 150")

    follow(page, "rival")
    expect(page.get_by_role("alert")).to_contain_text("461 links")
    expect(page.locator(".drawing")).to_have_count(0)


def test_different_things_have_different_labels(api, folder):
    long = "A name that goes on and on, {} and that ends like the other one does".format
    names = {"a/x": long("one way,"), "a/y": long("another way,"), "b/ada": "Ada", "c/ada": "Ada", "c/bo": "Bo"}
    facts = "".join(f'<http://example.org/{key}> :name "{name}"; :maker :End .\n' for key, name in names.items())
    (folder / "wine.ttl").write_text(VOCABULARY + facts + ":End owl:sameAs :TheEnd .")
    links = [{"id": "http://example.org/wine#maker", "backward": False}]
    boxes = api("paths", ontology=api("files")["ontologies"][0]["id"], links=links)["boxes"]
    assert {box["label"] for box in boxes} == {names["a/x"], names["a/y"], "Ada (b/ada)", "Ada (c/ada)", "Bo", "End"}


def test_a_dense_graph_is_drawn(api, folder):
    links = "".join(
        f":W{wine} :maker :M{wine % 50}, :Sugar{wine % 3}, :Body{wine % 4}, :Place{wine % 17} .\n" for wine in range(95)
    )
    (folder / "wine.ttl").write_text(VOCABULARY + links)
    followed = [{"id": "http://example.org/wine#maker", "backward": False}]
    assert len(api("paths", ontology=api("files")["ontologies"][0]["id"], links=followed)["arrows"]) == 380
