"""All the pages of a wrapper: their table, their export, and the mapping of their fields."""

import csv
import io
import json
import shutil
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from conftest import ROOT
from playwright.sync_api import expect
from rdflib import Graph
from test_safety import send

PEOPLE = [
    ("Ada Quill", "555-0101", "ada"),
    ("Ned Rook", "555-0102", "ned"),
    ("Wen Tern", "", "wen"),
    ("Bo Lind", "555-0104", "ada"),
    ("Cy Marsh", "ask at the desk", "cy"),
    ("Di Kerr", "555-0106", "di"),
]
FIELDS = "fields:\n  name: {css: h1}\n  phone: {css: .phone, optional: true}\n  login: {css: .login}\n"
MAPPING = """ontologies: {cs: cs-dept.html}
base: http://x.example/
instances: [{key: '{{ login }}', categories: [cs.Faculty], relations: {cs.name: '{{ name }}'}}]
"""


def home_page(name, phone, login):
    contact = f"<P>Phone: <B CLASS=phone>{phone}</B>\n<P>Login: <I CLASS=login>{login}</I>"
    return f"<TITLE>Staff</TITLE><P>Marlow College\n<H1>{name}</H1>\n{contact}"


@pytest.fixture
def pages(folder):
    (folder / "people").mkdir()
    for number, person in enumerate(PEOPLE):
        (folder / f"people/{number}.html").write_text(home_page(*person))
    return folder


@pytest.fixture
def wrapped(pages):
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", pages)
    (pages / "people.yaml").write_text("wrapper: 1\npages: [people/]\n" + FIELDS + MAPPING)
    return pages


@pytest.fixture
def slow_server():
    """It answers once it is let, and lists what it was asked for."""
    asked, may_answer = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            may_answer.wait()
            self.send_response(200 if self.path == "/far.html" else 404)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(home_page("Eve Far", "555-0199", "eve").encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/far.html", asked, may_answer
        may_answer.set()
        server.shutdown()


def all_pages(page, studio):
    page.goto(studio.address)
    expect(page.get_by_role("button", name="Export…")).to_be_enabled()
    page.get_by_role("tab", name="All pages").click()
    return page.get_by_role("grid", name="Records of all pages")


def places(table):
    return table.locator(".place")


def start_export(page, format_):
    page.get_by_role("button", name="Export…").click()
    page.get_by_role("combobox", name="Format").select_option(format_)
    page.get_by_role("button", name="Download", exact=True).click()
    return page.get_by_role("dialog", name="Export")


def rows_of(download):
    return list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))


def job(studio, route, request):
    """The status and the answer that a job ends with, and its number."""
    status, text = send(studio, f"/api/{route}", request)
    number = json.loads(text)
    while status == 200 and "answer" not in json.loads(text):
        status, text = send(studio, "/api/job", number)
    return status, json.loads(text).get("answer", text), number


def test_from_one_page_to_a_csv_of_all_with_no_typed_yaml(page, studio, pages):
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.get_by_role("button", name="Add its folder").click()
    page.get_by_label("One record a page").check()
    for text, name in (("Ada Quill", "name"), ("ada", "login")):
        page.frame_locator(".wrap iframe").get_by_text(text, exact=True).click(position={"x": 8, "y": 8})
        page.get_by_label("Field name").fill(name)
        page.get_by_role("button", name="Add", exact=True).click()
        expect(page.get_by_role("button", name=f"Remove {name}")).to_be_visible()
    with page.expect_download() as download:
        start_export(page, "csv")
    expected = [(f"people/{number}.html", name, login) for number, (name, _, login) in enumerate(PEOPLE)]
    assert [(row["page"], row["name"], row["login"]) for row in rows_of(download)] == expected


def test_the_odd_pages_come_first_and_a_click_leads_to_the_record(page, studio, wrapped):
    (wrapped / "people/moved.html").write_text("<P>This page has moved.")
    table = all_pages(page, studio)
    expect(places(table)).to_contain_text([f"people/{name}.html" for name in ("moved", 2, 4, 0, 1, 3, 5)])
    expect(table.get_by_role("row").nth(2)).to_contain_text("no phone")
    expect(table.get_by_role("row").nth(3)).to_contain_text("phone has words, not figures")
    expect(table.get_by_role("columnheader")).to_have_text(["page", "what is odd", "name 100%", "phone 83%", "login 100%"])
    table.get_by_role("button", name="83%").click()
    expect(places(table)).to_have_text(["people/2.html:1"])
    page.get_by_role("button", name="2 records share 1 key, 1 across pages").click()
    expect(places(table)).to_have_text(["people/0.html:1", "people/3.html:1"])
    table.get_by_text("Bo Lind").click()
    expect(page.frame_locator(".wrap iframe").get_by_text("Bo Lind")).to_be_visible()
    expect(page.get_by_role("combobox", name="Wrapper")).to_have_value("people.yaml")


def test_a_wrapper_whose_pages_are_a_glob_opens_with_its_first_page(page, studio, folder):
    (folder / "about.html").write_text("<P>About us")
    (folder / "list-1.html").write_text("<UL><LI>Ada<LI>Bo</UL>")
    (folder / "w.yaml").write_text("wrapper: 1\npages: ['list-*.html']\nrecords: {css: li}\nfields: {name: {}}\n")
    page.goto(studio.address)
    expect(page.get_by_role("combobox", name="Wrapper")).to_have_value("w.yaml")
    expect(page.frame_locator(".wrap iframe").get_by_text("Ada")).to_be_visible()


def test_a_row_of_a_list_is_shown_at_its_place(page, studio, folder):
    (folder / "a.html").write_text("<UL><LI>Ada<LI>Bo</UL>")
    (folder / "b.html").write_text("<P>Café<UL><LI>Cy<LI>Di<LI>vacant</UL>")
    (folder / "w.yaml").write_text(
        "wrapper: 1\npages: [a.html, b.html]\nrecords: {css: li, where: name != 'vacant'}\nfields: {name: {}}\n"
    )
    table = all_pages(page, studio)
    table.get_by_text("Di").click()
    page.wait_for_function("() => [...(frames[0].CSS.highlights.get('focus') ?? [])].join() === 'Di'")
    page.get_by_role("button", name="1 row passed over").click()
    expect(places(table)).to_have_text(["b.html"])


def test_the_table_follows_the_wrapper_and_costs_nothing_while_hidden(page, studio, wrapped):
    surveys = []
    page.on("request", lambda request: request.url.endswith("/api/site") and surveys.append(request))
    table = all_pages(page, studio)
    expect(table).to_contain_text("Di Kerr")
    editor = page.get_by_role("textbox", name="Wrapper")
    editor.fill("wrapper: 1\npages: [people/]\nfields: {title: {css: title}}\nnonsense: 1\n")
    expect(page.locator(".site").get_by_role("alert")).to_contain_text("nonsense")
    expect(page.locator(".site .outdated")).to_be_visible()
    page.get_by_role("tab", name="Records").click()
    before = len(surveys)
    editor.fill("wrapper: 1\npages: [people/]\nfields: {college: {css: p}}\n")
    expect(page.get_by_role("grid", name="Records", exact=True)).to_contain_text("Marlow College")
    assert len(surveys) == before
    page.get_by_role("tab", name="All pages").click()
    expect(table.get_by_text("Marlow College")).to_have_count(len(PEOPLE))
    expect(page.locator(".site .outdated")).to_have_count(0)


def test_pages_on_the_web_are_fetched_only_when_the_user_asks(page, studio, wrapped, slow_server):
    url, asked, may_answer = slow_server
    may_answer.set()
    (wrapped / "people.yaml").write_text(f"wrapper: 1\npages: [people/, '{url}']\n" + FIELDS)
    table = all_pages(page, studio)
    expect(page.get_by_role("button", name="1 page not read")).to_be_visible()
    assert asked == []
    page.get_by_role("button", name="Fetch the pages on the web").click()
    expect(table).to_contain_text("Eve Far")


def test_an_export_shows_its_progress_and_can_be_stopped(page, studio, wrapped, slow_server):
    url, _, may_answer = slow_server
    (wrapped / "people.yaml").write_text(f"wrapper: 1\npages: [people/, '{url}']\n" + FIELDS)
    files, downloads = sorted(wrapped.rglob("*")), []
    page.on("download", lambda download: downloads.append(download))
    page.goto(studio.address)
    with page.expect_response("**/api/export") as started:
        dialog = start_export(page, "csv")
    expect(dialog.get_by_role("progressbar")).to_be_visible()
    with page.expect_response("**/api/job-stop"):
        dialog.get_by_role("button", name="Stop").click()
    expect(dialog).to_contain_text("Stopped. No file was made.")
    may_answer.set()
    assert send(studio, "/api/job-file", started.value.json())[0] == 409
    assert downloads == [] and sorted(wrapped.rglob("*")) == files


def test_an_export_with_errors_shows_them_before_its_file_is_taken(page, studio, wrapped):
    (wrapped / "people/6.html").write_text(home_page("No Login", "", ""))
    page.goto(studio.address)
    dialog = start_export(page, "ttl")
    expect(dialog).to_contain_text("7 pages, 6 records, 1 rejected")
    expect(dialog).to_contain_text("people/6.html")
    with page.expect_download() as download:
        dialog.get_by_role("button", name="Download people.ttl all the same").click()
    assert len(Graph().parse(download.value.path(), format="ttl")) == 11


def test_every_format_that_the_command_has_is_offered_and_is_what_it_writes(page, studio, wrapped):
    page.goto(studio.address)
    offered = page.locator(".wrap optgroup[label=Claims] option").evaluate_all("options => options.map(option => option.value)")
    _, refusal = send(studio, "/api/export", {"path": "people.yaml", "format": "?"})
    assert len(offered) == 10 and "not a format" in refusal
    for format_ in offered:
        _, answer, number = job(studio, "export", {"path": "people.yaml", "format": format_})
        headers = {"Authorization": f"Bearer {studio.token}"}
        exported = page.request.post(f"{studio.origin}/api/job-file", data=number, headers=headers).body()
        if answer["name"].endswith(".zip"):
            studio.run("run", "people.yaml", "--format", format_, "--out-dir", f"../{format_}")
            archive = zipfile.ZipFile(io.BytesIO(exported))
            written = {path.name: path.read_bytes() for path in (wrapped.parent / format_).glob("*.html")}
            assert {name: archive.read(name) for name in archive.namelist()} == written and len(written) == len(PEOPLE)
        else:
            studio.run("run", "people.yaml", "--format", format_, "-o", "../written")
            assert exported == (wrapped.parent / "written").read_bytes()


def test_page_text_stays_text_in_the_table_and_in_a_spreadsheet(page, studio, wrapped):
    text = "=<img src=x onerror=top.ran=1>"
    (wrapped / "people/<img src=y>.html").write_text(home_page(text.replace("<", "&lt;"), "+1 555 0107", "@x"))
    table = all_pages(page, studio)
    expect(table).to_contain_text(text)
    with page.expect_download() as download:
        start_export(page, "csv")
    assert [list(row.values())[2:] for row in rows_of(download) if "img" in row["page"]] == [["'" + text, "'+1 555 0107", "'@x"]]
    assert page.locator("main img").count() == 0 and page.evaluate("window.ran") is None


def test_the_routes_of_jobs_need_the_token_and_the_origin(studio, wrapped):
    _, _, number = job(studio, "export", {"path": "people.yaml", "format": "csv"})
    for route in (
        "site",
        "export",
        "project",
        "decide",
        "name-decisions",
        "passage",
        "mapping-terms",
        "job",
        "job-stop",
        "job-file",
    ):
        for wrong in ({"Authorization": ""}, {"Authorization": "Bearer 0"}, {"Host": "other.example"}, {"Origin": "null"}):
            assert send(studio, f"/api/{route}", number, **wrong)[0] == 403
    assert "Ada Quill" in send(studio, "/api/job-file", number)[1]


def test_no_job_reads_outside_the_folder(studio, wrapped):
    outside = wrapped.parent
    (outside / "secret.html").write_text(home_page("hidden", "", "x"))
    (wrapped / "link.html").symlink_to(outside / "secret.html")
    (wrapped / "door").symlink_to(outside)
    for name in ("../secret.html", str(outside / "secret.html"), "link.html", "door/secret.html", "../*.html", "door/"):
        unnamed = "wrapper: 1\n" + FIELDS + MAPPING
        for target in (
            {"path": name},
            {"path": "w.yaml", "text": unnamed + f"pages: ['{name}']"},
            {"path": "w.yaml", "text": unnamed, "page": name},
        ):
            for route in ("site", "export", "project"):
                _, answer, number = job(studio, route, {**target, "format": "csv"})
                assert "outside-folder" in str(answer) and "hidden" not in str(answer)
                assert send(studio, "/api/job-file", number)[0] == 409


def test_terms_of_a_large_ontology_are_found_by_name_or_description(page, studio, folder):
    def term(name, kind, comment, more=""):
        return f':{name} a {kind} ; rdfs:comment "{comment}" {more} .\n'

    prefixes = """@prefix : <http://big.example/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"""
    filler = "".join(
        term(f"Kind{n}", "owl:Class", "Filler.") + term(f"note{n}", "owl:DatatypeProperty", "Filler.") for n in range(80)
    )
    (folder / "big.ttl").write_text(
        prefixes
        + filler
        + term("JobPosting", "owl:Class", "A listing of an open <b>vacancy</b>.")
        + term("JobFair", "owl:Class", "An event.")
        + term("jobTitle", "owl:DatatypeProperty", "What the work is called.")
        + "<http://a.example/jobTitle> a owl:DatatypeProperty .\n"
        + term("datePosted", "owl:DatatypeProperty", "When it was published.", "; rdfs:range xsd:date")
    )
    (folder / "a.html").write_text("<H1>Clerk</H1>")
    (folder / "a.yaml").write_text("wrapper: 1\npages: [a.html]\nfields: {title: {css: h1}}\n")
    page.goto(studio.address)
    page.get_by_role("button", name="Each record is a").click()
    found = page.get_by_role("listbox", name="Terms").get_by_role("option")
    page.keyboard.type("job")
    expect(found).to_contain_text(["JobFair", "JobPosting"])
    page.keyboard.type(" vacancy")
    expect(found).to_have_text(["JobPostingA listing of an open <b>vacancy</b>."])
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Relation for title").click()
    page.keyboard.type("posted")
    expect(found).to_contain_text(["Does not fit"])
    page.get_by_role("combobox", name="Name or description").fill("job title")
    expect(found).to_contain_text(["What the work is called.", "http://a.example/jobTitle"])
    found.get_by_text("What the work is called.").click()
    expect(page.get_by_text("1 record, 2 claims, 0 errors")).to_be_visible()
    expect(page.get_by_role("button", name="Relation for title")).to_contain_text("jobTitle")


@pytest.mark.parametrize(
    ("value", "relation", "offer", "keys"),
    [
        ("3. März 1997", "hired (DATE), with locale", "Add locale: de", "locale: de"),
        ("1997", "hired (DATE), with partial", "Add partial: end", "partial: end"),
        ("12 points", "credits (NUMBER), with units", "Add units", "units: {points: 1}"),
    ],
)
def test_the_keys_for_a_refused_value_are_offered_at_its_field(page, studio, folder, value, relation, offer, keys):
    (folder / "o.yaml").write_text(
        "ontology: o\nversion: 1\ncategories: {A: }\nrelations: {hired: [A, DATE], credits: [A, NUMBER]}\n"
    )
    (folder / "a.html").write_text(f"<H1>{value}</H1>")
    wrapper = "wrapper: 1\nontologies: {o: o.yaml}\npages: [a.html]\nfields:\n  it: {css: h1}\n"
    (folder / "a.yaml").write_text(wrapper + "instances:\n  - key: k\n    categories: [o.A]\n")
    page.goto(studio.address)
    page.get_by_role("combobox", name="Relation for it").select_option(label=relation)
    page.get_by_role("group", name="Refused values of it").get_by_role("button", name=offer).click()
    expect(page.get_by_text("1 record, 2 claims, 0 errors")).to_be_visible()
    assert f"it: {{css: h1, {keys}}}" in page.get_by_role("textbox", name="Wrapper").input_value()


def test_a_key_for_the_whole_wrapper_is_refused_if_it_changes_another_field(studio, folder):
    (folder / "o.yaml").write_text(
        "ontology: o\nversion: 1\ncategories: {A: }\nrelations: {hired: [A, DATE], credits: [A, NUMBER]}\n"
    )
    text = """wrapper: 1\nontologies: {o: o.yaml}\nrecords: {table: auto}
instances: [{key: '{{ record.index }}', relations: {o.hired: '{{ Day }}', o.credits: '{{ Sum }}'}}]\n"""
    request = {
        "path": "a.yaml",
        "text": text,
        "page": "a.csv",
        "change": {"remedy": {"field": "Day", "keys": [["locale", "de"]]}},
    }
    (folder / "a.csv").write_text("Day;Sum\n3. März 1997;2\n1997-01-02;1\n")
    assert json.loads(send(studio, "/api/change", request)[1])["text"] == text + "locale: de\n"
    (folder / "a.csv").write_text("Day;Sum\n3. März 1997;2\n1997-01-02;1.500\n")
    status, answer = send(studio, "/api/change", request)
    assert status == 400 and "this changes `1.5" in answer


def test_an_address_with_no_scheme_is_refused_where_it_was_typed(page, studio, wrapped):
    page.goto(studio.address)
    box, editor = page.get_by_label("published under"), page.get_by_role("textbox", name="Wrapper")
    refusal = page.get_by_role("region", name="Fields").get_by_role("alert")
    for address in ("example.edu/people/", "example.edu:8080/people/"):
        box.fill(address)
        box.press("Enter")
        expect(refusal).to_contain_text(address)
    with page.expect_response("**/api/preview"):
        editor.press("End")
        editor.press("Space")
    expect(refusal).to_contain_text("write it in full")
    expect(box).to_have_attribute("aria-invalid", "true")
    box.fill("http://example.edu/people/")
    box.press("Enter")
    expect(refusal).to_have_count(0)
    assert "base: 'http://example.edu/people/'" in editor.input_value()


def test_a_source_of_a_project_has_the_projects_keys_on_all_pages(studio, wrapped):
    keys, instances = MAPPING.split("instances:")
    (wrapped / "people.yaml").write_text("wrapper: 1\npages: [people/]\n" + FIELDS + "instances:" + instances)
    (wrapped / "project.yaml").write_text(f"project: 1\n{keys}sources: [people.yaml]\n")
    for target in ({"path": "people.yaml"}, {"path": "people.yaml", "text": (wrapped / "people.yaml").read_text()}):
        assert job(studio, "site", target)[1]["records"] == len(PEOPLE)
        _, _, number = job(studio, "export", {**target, "format": "ttl"})
        assert "http://x.example/ned" in send(studio, "/api/job-file", number)[1]


def test_a_followed_page_is_opened_with_the_wrapper_that_reads_it(page, studio, pages):
    (pages / "index.html").write_text("<UL><LI><A HREF=people/1.html>Ned</A></UL>")
    (pages / "person.yaml").write_text("wrapper: 1\n" + FIELDS)
    fields = "fields: {link: {css: a, attr: href, type: url}}\nfollow: [{link: link, wrapper: person.yaml}]\n"
    (pages / "index.yaml").write_text("wrapper: 1\npages: [index.html]\nrecords: {css: li}\n" + fields)
    all_pages(page, studio).get_by_text("Ned Rook").click()
    page.get_by_role("button", name="Open it with that wrapper").click()
    expect(page.get_by_role("textbox", name="Wrapper")).to_have_value("wrapper: 1\n" + FIELDS)
    expect(page.frame_locator(".wrap iframe").get_by_text("Ned Rook")).to_be_visible()
    expect(page.locator(".wrap").get_by_label("Page", exact=True)).to_have_value("people/1.html")


def test_the_table_of_a_wrapper_without_pages_follows_the_open_page(page, studio, pages):
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.get_by_role("textbox", name="Wrapper").fill("wrapper: 1\n" + FIELDS)
    page.get_by_role("tab", name="All pages").click()
    table = page.get_by_role("grid", name="Records of all pages")
    expect(table).to_contain_text("Ada Quill")
    page.locator(".wrap").get_by_label("Page", exact=True).select_option("people/1.html")
    expect(table).to_contain_text("Ned Rook")


def test_opening_a_page_again_reads_the_table_again(page, studio, wrapped):
    table = all_pages(page, studio)
    expect(table).to_contain_text("Ada Quill")
    (wrapped / "people/0.html").write_text(home_page("Ada Lark", "555-0101", "ada"))
    page.get_by_role("button", name="Open the page again").click()
    expect(table).to_contain_text("Ada Lark")
