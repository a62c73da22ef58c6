"""The studio's safety rules. Every server here is one that the test starts on loopback."""

import http.client
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from browser import Studio
from playwright.sync_api import expect
from rdflib import Graph
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, POST, SPARQLWrapper

ENDLESS = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(8)) + " }"


def send(studio, path, body=None, **headers):
    connection = http.client.HTTPConnection(studio.origin.removeprefix("http://"), timeout=120)
    headers = {"Authorization": f"Bearer {studio.token}", "Content-Type": "application/json", **headers}
    connection.request("GET" if body is None else "POST", path, None if body is None else json.dumps(body), headers)
    response = connection.getresponse()
    assert "default-src 'none'" in response.getheader("Content-Security-Policy")
    return response.status, response.read().decode()


@pytest.fixture
def listener():
    """A server that gives one page, and lists what it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200 if self.path == "/list.html" else 404)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b"<UL><LI>Fetched</UL>")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_it_listens_on_loopback_alone(studio):
    port = int(studio.origin.rsplit(":", 1)[1])
    assert re.findall(rf"(\w+):{port:04X} \S+ 0A", Path("/proc/net/tcp").read_text()) == ["0100007F"]


def test_host_origin_and_token_are_checked_and_every_response_has_a_policy(studio):
    for path, body in (("/", None), ("/api/files", {}), ("/sparql?query=ASK%7B%7D", None)):
        assert send(studio, path, body)[0] == 200
        for wrong in ({"Authorization": ""}, {"Authorization": "Bearer 0"}, {"Host": "other.example"}, {"Origin": "null"}):
            assert send(studio, path, body, **wrong)[0] == 403
    assert [send(studio, path)[0] for path in ("/nothing", "/api/files", "/web/none.js")] == [404, 405, 404]


def test_another_site_cannot_use_it_even_with_the_token(page, studio, folder, listener):
    page.goto(listener[0] + "/list.html")
    request = "url => fetch(url, {method: 'POST', mode: 'no-cors', body: '{\"name\": \"faculty\"}'}).catch(() => {})"
    with page.expect_response("**/api/example*") as refused:
        page.evaluate(request, f"{studio.origin}/api/example?token={studio.token}")
    assert refused.value.status == 403 and list(folder.iterdir()) == []


def test_nothing_outside_the_folder_is_read_or_written(studio, site):
    outside = site.parent
    (outside / "secret.html").write_text("<LI>hidden,words")
    (site / "link.html").symlink_to(outside / "secret.html")
    (site / "door").symlink_to(outside)
    (site / "dangling.yaml").symlink_to(outside / "made.yaml")
    for name in ("../secret.html", str(outside / "secret.html"), "link.html", "door/secret.html"):
        assert send(studio, "/api/page", {"page": name})[0] == send(studio, f"/frame?page={name}")[0] == 403
        for text in (f"fields: {{a: {{map: {name}}}}}", f"fields: {{a: {{}}}}\nontologies: {{o: {name}}}"):
            _, answer = send(studio, "/api/preview", {"path": "w.yaml", "text": "wrapper: 1\n" + text, "page": "faculty.html"})
            assert "outside-folder" in answer and "hidden" not in answer
        mapping = "fields: {a: {}}\ninstances: [{key: k, relations: {cs.name: '{{ a }}'}}]"
        (site / "w.yaml").write_text(f"wrapper: 1\nontologies: {{cs: cs-dept.html}}\npages: [{name}]\n{mapping}")
        _, answer = send(studio, "/api/query", {"query": "name(?x, ?n)"})
        assert "outside-folder" in answer and "hidden" not in answer
    for name in ("../made.yaml", "door/made.yaml", "dangling.yaml", "new/../../made.yaml"):
        assert send(studio, "/api/save", {"path": name, "text": "x", "page": "faculty.html"})[0] == 403
    assert sorted(path.name for path in outside.iterdir()) == ["secret.html", "work"]
    assert "link.html" not in send(studio, "/api/files", {})[1]


def wrap_requests(page, path="w.yaml", pages="[]"):
    """A request for each route that changes or lists a wrapper."""
    text = f"wrapper: 1\npages: {pages}\nrecords: {{css: li}}\nfields: {{link: {{css: a, attr: href, type: url}}}}\n"
    draft = {"path": path, "text": text, "page": page}
    return {
        "wrapper-pages": draft,
        "extent": {**draft, "picks": [], "one_record": True},
        "next": {**draft, "start": 12, "end": 18},
        "follow": {**draft, "field": "link", "wrapper": ""},
        "add-pages": {**draft, "pages": [page]},
        "passed-over": draft,
    }


def test_the_routes_that_change_a_wrapper_need_the_token_and_the_origin(studio, folder):
    (folder / "a.html").write_text("<LI><A HREF=b.html>Next</A>")
    for route, request in wrap_requests("a.html").items():
        for wrong in ({"Authorization": ""}, {"Authorization": "Bearer 0"}, {"Host": "other.example"}, {"Origin": "null"}):
            assert send(studio, f"/api/{route}", request, **wrong)[0] == 403
        assert send(studio, f"/api/{route}", request)[0] == 200, route


def test_the_routes_that_change_a_wrapper_stay_in_the_folder(studio, folder):
    outside = folder.parent
    (outside / "secret.html").write_text("<LI><A HREF=b.html>hidden</A>")
    (folder / "a.html").write_text("<LI><A HREF=door/secret.html>Next</A>")
    (folder / "link.html").symlink_to(outside / "secret.html")
    (folder / "door").symlink_to(outside)
    for name in ("../secret.html", "../none.html", str(outside / "secret.html"), "link.html", "door/secret.html"):
        requests = wrap_requests(name, pages=f"['{name}', '../*.html', door/]")
        assert json.loads(send(studio, "/api/wrapper-pages", requests.pop("wrapper-pages"))[1]) == {"pages": []}
        for route, request in requests.items():
            status, answer = send(studio, f"/api/{route}", request)
            assert status == 403 and "hidden" not in answer, (route, name)
    follow = wrap_requests("a.html")["follow"]
    for wrong in ({"path": "../w.yaml"}, {"path": "door/w.yaml"}, {"wrapper": "../made.yaml"}, {"wrapper": "door/made.yaml"}):
        assert send(studio, "/api/follow", {**follow, **wrong})[0] == 403
    assert send(studio, "/api/follow", follow)[0] == 200 and "secret" not in (folder / "w-link.yaml").read_text()
    assert sorted(path.name for path in outside.iterdir()) == ["secret.html", "work"]


def test_a_legacy_page_runs_no_script_and_loads_nothing(page, studio, folder, listener):
    url, asked = listener
    (folder / "old.html").write_text(f"""<META HTTP-EQUIV=refresh CONTENT="0;{url}/refresh">
        <LINK REL=stylesheet HREF={url}/sheet>
        <STYLE>@import url({url}/import); p {{background: url({url}/css)}}</STYLE>
        <BODY BACKGROUND={url}/tile ONLOAD="top.ran = 1">
        <SCRIPT>top.ran = 1</SCRIPT><SCRIPT SRC={url}/script></SCRIPT><IMG SRC={url}/image ONERROR="top.ran = 1">
        <IFRAME SRC={url}/frame></IFRAME><P><A HREF={url}/link>Away</A> <A HREF="javascript:top.ran = 1">Run</A>""")
    page.goto(studio.address)
    for text in ("Away", "Run"):
        page.frame_locator(".wrap iframe").get_by_text(text).click()
        expect(page.get_by_role("dialog")).to_contain_text(text)
        page.keyboard.press("Escape")
    assert page.locator(".wrap iframe").get_attribute("sandbox") == "allow-same-origin"
    assert page.evaluate("window.ran") is None and asked == []


def test_a_url_is_fetched_once_each_time_that_the_user_asks(page, studio, site, listener):
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.get_by_label("URL of a page").fill(listener[0] + "/list.html")
    page.keyboard.press("Enter")
    expect(page.frame_locator(".wrap iframe").get_by_text("Fetched")).to_be_visible()
    assert listener[1].count("/list.html") == 1
    with page.expect_response("**/api/page"):
        page.get_by_role("button", name="Open the page again").click()
    assert listener[1].count("/list.html") == 2


def test_page_text_stays_text_and_a_script_key_is_no_link(page, studio, site):
    text = "=<img src=x onerror=top.ran=1>"
    (site / "a.html").write_text('<LI><A HREF="javascript:top.ran=1">' + text.replace("<", "&lt;"))
    (site / "a.yaml").write_text("""wrapper: 1\nontologies: {cs: cs-dept.html}\npages: [a.html]
fields: {name: {}, home: {css: a, attr: href}}
instances: [{key: '{{ home }}', categories: [cs.Dean], relations: {cs.name: '{{ name }}'}}]""")
    page.goto(studio.address)
    expect(page.get_by_role("grid", name="Records")).to_contain_text(text)
    page.get_by_role("link", name="Search").click()
    page.get_by_role("button", name="Dean").click()
    answers = page.get_by_role("grid", name="Answers")
    answers.get_by_text(text).click()
    expect(page.get_by_role("region", name="Proof")).to_contain_text("a.html:1")
    assert answers.get_by_role("link").count() == page.locator("main img").count() == 0
    page.get_by_role("tab", name="Query").click()
    page.get_by_role("textbox", name="Query").fill("name(?_x, ?n)")
    page.get_by_role("button", name="Ask").click()
    expect(answers).to_have_text("n" + text)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert f"\"'{text}\"" in download.value.path().read_text() and page.evaluate("window.ran") is None


def test_requests_have_limits_and_a_slow_query_blocks_no_other(studio, folder):
    studio.run("init")
    assert send(studio, "/api/query", {"query": "x" * ((4 << 20) + 1)})[0] == 413
    with Studio(studio.shod, folder, "--time-limit", "2") as hasty:
        assert '"code":"limit"' in send(hasty, "/api/query", {"query": ENDLESS})[1]
    # The slow queries end with their server.
    with ThreadPoolExecutor() as pool, Studio(studio.shod, folder, "--time-limit", "600") as patient:
        slow = [pool.submit(send, patient, "/api/query", {"query": ENDLESS}) for _ in range(3)]
        for _ in range(2):
            assert "Ada Quill" in send(patient, "/api/query", {"query": "name(?x, ?n)"})[1]
        assert not any(query.done() for query in slow)


def test_other_clients_query_the_endpoint_and_cannot_write(studio, folder):
    studio.run("init")
    studio.run("run", "faculty.yaml", "--kb", "site.kb")
    for name in ("faculty.yaml", "cs-dept.html"):
        (folder / name).unlink()
    prefix = "PREFIX cs: <urn:shoe:cs-dept-ontology:1.0#> "
    query = prefix + "SELECT ?n { ?x a cs:Person, cs:Chair; cs:name ?n }"
    with Studio(studio.shod, folder, "--kb", "site.kb") as stored:
        endpoint = f"{stored.origin}/sparql/{stored.token}"
        assert [str(row.n) for row in Graph(SPARQLStore(endpoint)).query(query)] == ["Ada Quill"]
        client = SPARQLWrapper(endpoint, returnFormat=JSON)
        client.setMethod(POST)
        client.setQuery(query)
        assert client.queryAndConvert()["results"]["bindings"] == [{"n": {"type": "literal", "value": "Ada Quill"}}]
        client = SPARQLWrapper(endpoint)
        client.setQuery(prefix + "CONSTRUCT WHERE { ?x cs:name ?n }")
        assert len(client.queryAndConvert()) == 4
        assert send(stored, "/sparql", "CLEAR ALL", **{"Content-Type": "application/sparql-update"})[0] == 403
        assert "cs-dept-ontology" in send(stored, "/api/files", {})[1]
