import os
import pickle
import tarfile
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pandas
import polars
import pytest
import rdflib

import shod

PAGE = "fixtures/site/faculty.html"
NAMES = ["Ada Quill", "Ned O'Rook", "Inés Muñoz", "Wen Tern"]
DATED = "wrapper: 1\nrecords: {start: <LI>}\nfields: {day: {regex: '.+', type: date}}"
PETS = """@prefix : <http://pets.example/#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:rex a :Dog ; :age 7 ; :name "Rex"@en ; :weight 1.5e1 ; :code "x"^^:Chip ."""
SHAPES = """@prefix : <http://pets.example/#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
:Young a sh:NodeShape ; sh:targetClass :Dog ; sh:property [ sh:path :age ; sh:maxInclusive 5 ] ."""


@pytest.fixture
def faculty():
    return shod.Wrapper("wrappers/faculty.yaml")


def test_records_are_typed_and_know_their_place(faculty):
    result = faculty.extract([PAGE])
    assert result.is_clean and result.findings == [] and result.counts["records"] == 4
    first = result.records[0]
    assert (first["joined"], first["interests"]) == (date(1981, 8, 15), ["ontologies", "planning"])
    assert (first.file, first.line) == (PAGE, 9)
    for pages in [None, PAGE, Path(PAGE), Path(PAGE).read_bytes(), [Path(PAGE).read_text()], Path().glob("*/site/fac*")]:
        assert [record["name"] for record in faculty.extract(pages)] == NAMES


def test_frames_have_the_fields_types(faculty):
    frame = faculty.extract().to_pandas(source=True)
    assert list(frame.columns[:4]) == ["page", "line", "home", "name"]
    assert frame["joined"].dt.year.tolist() == [1981, 1989, 1994, 1996]
    schema = faculty.extract().to_polars().schema
    assert (schema["joined"], schema["interests"]) == (polars.Date, polars.List(polars.String))


@pytest.mark.parametrize(
    ("keys", "texts", "values"),
    [
        ("type: number", ["1,204", "0.1"], [1204, 0.1]),
        ("type: number", ["9007199254740993", "0.5"], [9007199254740993, 0.5]),
        ("type: number", ["0.12345678901234567891", "2"], [Decimal("0.12345678901234567891"), 2]),
        ("type: number", ["1" + "0" * 20], [10**20]),
        ("type: truth", ["yes", "no"], [True, False]),
        ("type: duration", ["1 h 20 min"], [timedelta(minutes=80)]),
        ("type: date", ["1997-09-13 14:30 +0100"], [datetime(1997, 9, 13, 13, 30, tzinfo=timezone.utc)]),
        ("type: date, partial: keep", ["1837", "Oct. 1902"], ["1837", "1902-10"]),
        ("type: number, split: ;", ["1; 2.5", "3"], [[1, 2.5], [3]]),
    ],
)
def test_no_value_changes_on_its_way_to_a_frame(keys, texts, values):
    wrapper = shod.Wrapper.from_text(f"wrapper: 1\nrecords: {{start: <LI>}}\nfields: {{it: {{regex: '.+', {keys}}}}}")
    result = wrapper.extract("".join(f"<LI>{text}" for text in texts))
    assert [record["it"] for record in result] == values
    assert [type(record["it"]) for record in result] == [type(value) for value in values]
    assert result.to_pandas()["it"].tolist() == values
    assert result.to_polars()["it"].to_list() == values


def test_values_of_several_types_become_texts_in_polars():
    wrapper = shod.Wrapper(DATED.replace("date}", "date, partial: keep}"))
    assert wrapper.extract("<LI>1837<LI>1989-01-09").to_polars()["day"].to_list() == ["1837", "1989-01-09"]


def test_a_rejected_record_is_a_finding_and_a_warning():
    with pytest.warns(shod.FindingWarning, match="ambiguous-date"):
        result = shod.Wrapper.from_text(DATED).extract({"days.html": "<LI>1997-01-31\n<LI>03/04/1997"})
    (finding,) = result.findings
    assert (len(result), result.is_clean, result.errors, result.counts["rejected"]) == (1, False, [finding], 1)
    assert (finding.file, finding.line, finding.column, finding.severity) == ("days.html", 2, 5, "error")
    assert "dates: dmy" in finding.help
    assert "--> days.html:2:5" in str(finding) and "2 | <LI>03/04/1997" in str(finding)


def test_a_job_that_cannot_be_done_raises_its_findings(faculty):
    with pytest.raises(shod.Error) as raised:
        shod.Wrapper.from_text("wrapper: 1\nfields: {a: {ccs: b}}")
    assert (raised.value.findings[0].line, "css" in raised.value.findings[0].help) == (2, True)
    jobs = [faculty.extract, faculty.run, shod.check, shod.convert, shod.extract, shod.learn, shod.Wrapper, shod.read_html]
    for job in [*jobs, lambda file: shod.query("ASK {}", [PETS, file])]:
        with pytest.raises(shod.Error, match="cannot read `gone.html`"):
            job("gone.html")


def test_a_missing_page_among_several_leaves_the_others(faculty):
    with pytest.warns(shod.FindingWarning, match="gone.html"):
        result = faculty.extract(["gone.html", PAGE])
    assert (len(result), result.is_whole) == (4, False)


def test_wrong_arguments_say_what_is_right(faculty):
    with pytest.raises(TypeError, match="did you mean `encoding`"):
        faculty.extract(encodng="utf-8")
    with pytest.raises(TypeError, match="cannot read a `int`"):
        faculty.extract([3])
    with pytest.raises(ValueError, match="seconds"):
        faculty.extract(timeout=-1)
    with pytest.raises(shod.Error, match="no page to read"):
        faculty.extract([])
    with pytest.raises(shod.Error, match="is not a format"):
        faculty.run(format="trtl")


def test_every_option_reaches_the_engine(faculty):
    options = shod.Options(base="http://a.example/", params={}, encoding="utf-8", embedded=["rdfa"], jobs=1, decimals=True)
    options |= shod.Options(ontologies="fixtures/ontologies", confine_to=".", inference="none", inference_for_shapes="full")
    options |= shod.Options(shapes=SHAPES, closed=True, strict=True, canonical=True, time_limit=timedelta(1), redo=True)
    options |= shod.Options(max_pages=1, fetch=False, allow_hosts="a.example", headers={"a": "b"}, delay=0, timeout=1e18)
    options |= shod.Options(ca_certs=[], cache="cache", offline=True, ignore_robots=False)
    assert set(options) == shod.Options.__optional_keys__
    assert faculty.extract(**options)[0]["home"] == "http://a.example/~quill/"
    with pytest.raises(shod.Error, match="outside-folder"):
        faculty.extract(confine_to="wrappers")


def test_params_of_a_job_win_over_those_of_the_wrapper():
    wrapper = shod.Wrapper("wrapper: 1\nparams: {site: a}\nfields: {site: {value: '{{ params.site }}'}}", params={"site": "b"})
    assert [wrapper.extract("<p>", **options)[0]["site"] for options in [{}, {"params": {"site": "c"}}]] == ["b", "c"]


@pytest.mark.parametrize("format", ["nt", "ttl", "turtle", "nq", "jsonld", "rdfxml"])
def test_a_run_gives_a_graph(faculty, format):
    output = faculty.run(format=format)
    graph = output.to_rdflib()
    triples = {quad[:3] for quad in graph.quads()} if format == "nq" else set(graph)
    assert output.is_clean and (rdflib.URIRef("http://cs.marlow.example/~quill/"), "Ada Quill") in {
        (subject, str(value)) for subject, _, value in triples
    }
    assert shod.query('ASK { ?who ?has "Ada Quill" }', output) and shod.query('ASK { ?who ?has "Ada Quill" }', graph)


def test_a_run_writes_files_and_spares_its_inputs(faculty):
    assert faculty.run(to="out.ttl").text == Path("out.ttl").read_text() == faculty.run().text
    assert faculty.run_into("out", format="nt").is_clean and Path("out/faculty.nt").exists()
    with pytest.raises(shod.Error, match="overwrite"):
        faculty.run(to=PAGE)


def test_shapes_are_checked_and_reported():
    report = shod.check(PETS, shapes=SHAPES)
    assert [(finding.code, finding.line) for finding in report.errors] == [("shape", 2)]
    assert "MaxInclusiveConstraintComponent" in report.to_shacl()
    assert shod.check(PETS).is_clean


def test_answers_are_typed():
    text = "PREFIX : <http://pets.example/#> SELECT * { ?dog :age ?age; :name ?name; :weight ?kg; :code ?code }"
    Path("dogs.rq").write_text(text)
    (row,) = shod.query("dogs.rq", PETS)
    assert row == {"dog": "http://pets.example/#rex", "age": 7, "name": "Rex", "kg": 15.0, "code": "x"}
    assert (type(row["dog"]), row["name"].language, row["code"].datatype) == (shod.Key, "en", "http://pets.example/#Chip")
    assert shod.query(text, PETS).to_polars().to_dicts() == shod.query(text, PETS).to_pandas().to_dict("records") == [row]
    assert not shod.query("ASK { ?dog ?has 8 }", PETS)


def test_a_wrapper_stands_for_its_claims(faculty):
    assert shod.query("cs.Chair(?who)", faculty).rows == [("http://cs.marlow.example/~quill/",)]
    from_text = shod.Wrapper.from_text(faculty.text, "wrappers", base="http://a.example/")
    assert shod.query("cs.Chair(?who)", [from_text, Path(PAGE).read_bytes()]).rows == [("http://a.example/~quill/",)]
    assert "Ada Quill" in shod.convert(faculty, "nt").text


def test_diff_names_what_changed(faculty):
    moved = faculty.run({"faculty.html": Path(PAGE).read_text().replace("3251", "9")})
    (change,) = shod.diff(faculty.run(), moved)
    assert (change["change"], change["old"], change["new"]) == ("changed", "3251 Hall A", "9 Hall A")


def test_a_project_loads_as_a_wrapper_does():
    project = shod.Wrapper("fixtures/project/department.yaml")
    assert project.run().counts["merged"] > 0
    assert "same" in {row["verdict"] for row in project.matches()}


def test_a_knowledge_base_stores_and_answers(faculty):
    kb = shod.KnowledgeBase("campus.kb")
    assert kb.store(faculty).counts["claims"] == kb.sources()[0].claims > 0
    assert kb.store(faculty).counts["unchanged"] == 1
    assert len(kb.query("cs.Faculty(?who)")) == 4 and kb.check().is_clean and kb.verify().is_clean
    assert not shod.diff(kb, faculty)
    kb.add({"pets.ttl": PETS})
    kb.forget("*faculty*")
    assert "Rex" in kb.convert().text and "Quill" not in kb.convert().text


def test_content_with_no_name_is_added_to_a_knowledge_base(faculty):
    kb = shod.KnowledgeBase("names.kb")
    for name in ["Ada", "Bo", "Ada"]:
        page = Path(PAGE).read_text("latin-1").replace("Ada Quill", name)
        kb.store(faculty, page)
        kb.add(faculty.run(page, format="nt"))
    assert len(kb.sources()) == 4


def test_the_name_of_an_output_file_chooses_its_format(faculty):
    assert faculty.run(to="claims.jsonld").text.startswith("{")
    assert faculty.run(to="claims.jsonld", format="nt").text.startswith("<")


EXAMPLES = [{"who": "Ada Quill", "room": "3251 Hall A"}, {"who": "Wen Tern", "room": None}]


@pytest.mark.parametrize(
    "examples",
    [
        EXAMPLES,
        EXAMPLES[0],
        {"who": ["Ada Quill", "Wen Tern"], "room": ["3251 Hall A", ""]},
        pandas.DataFrame(EXAMPLES),
        polars.DataFrame(EXAMPLES),
        "who,room\nAda Quill,3251 Hall A\n",
    ],
)
def test_a_wrapper_is_learnt_from_examples_in_any_form(examples):
    wrapper = shod.learn(Path(PAGE).read_text(), examples=examples)
    assert [record["who"] for record in wrapper.extract()] == NAMES
    assert wrapper.extract(PAGE)[1] == {"who": "Ned O'Rook", "room": "3107 Hall A"}


def test_a_learnt_wrapper_is_kept_with_paths_that_work():
    shod.learn(PAGE, ontology="fixtures/ontologies/cs-dept.html", to="wrappers/new.yaml")
    assert "Ada Quill" in shod.Wrapper("wrappers/new.yaml").run().text
    wrapper = shod.learn(PAGE)
    wrapper.save("new.yaml")
    assert len(shod.Wrapper("new.yaml").extract()) == 4
    with pytest.warns(shod.FindingWarning, match="another folder"):
        wrapper.save("wrappers/moved.yaml")


def test_the_main_records_need_no_wrapper(server):
    result = shod.extract(f"{server.url}/{PAGE}")
    assert [record["Name"] for record in result] == NAMES
    assert server.requests.count(f"/{PAGE}") == 1
    assert result.wrapper.extract(PAGE).records == result.records == shod.extract(PAGE, table=1).records
    with pytest.raises(shod.Error, match="there is no table 2"):
        shod.extract(PAGE, table=2)


def test_results_cross_between_processes(faculty):
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(faculty)).extract()))
    assert (result[0]["name"], result[0].line) == ("Ada Quill", 9)
    with pytest.raises(shod.Error) as raised:
        shod.check("gone.html")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_a_notebook_shows_text_as_text():
    page = "<table><tr><th>&lt;i>A" + "<tr><td>&lt;script>x&lt;/script>" * 25 + "</table>"
    with pytest.warns(shod.FindingWarning):
        rejected = shod.Wrapper(DATED).extract("<LI>&lt;script>")
    answers = shod.query('SELECT ?a { BIND("<script>" AS ?a) }', PETS)
    for result in [shod.tables(page)[0], shod.extract(page, table=1), answers, rejected, shod.Wrapper(DATED + "# <script>")]:
        shown = result._repr_html_()
        assert "&lt;script&gt;" in shown and "<script" not in shown and "<i>" not in shown
    assert "and 5 more" in shod.tables(page)[0]._repr_html_()


SITED = """wrapper: 1
params: {site: a}
ontologies: {cs: fixtures/ontologies/cs-dept.html}
pages: [fixtures/site/faculty.html]
fields: {site: {value: '{{ params.site }}'}}
instances: [{key: 'http://a.example/it', categories: [cs.Person], relations: {cs.name: '{{ site }}'}}]
"""


def test_wrappers_that_differ_in_an_option_do_not_share_a_job():
    Path("sited.yaml").write_text(SITED)
    plain = shod.Wrapper("sited.yaml")
    other = shod.Wrapper("sited.yaml", params={"site": "b"})
    for job in [shod.diff, lambda *both: shod.convert(iter(both)), lambda *both: shod.check([[*both]])]:
        with pytest.raises(shod.Error, match="differ in `params`"):
            job(plain, other)
    assert [(row["old"], row["new"]) for row in shod.diff(plain.run(), other.run())] == [("a", "b")]
    assert not shod.diff(plain, other, params={"site": "c"})
    assert not shod.diff(plain, shod.Wrapper("sited.yaml", params={}, base=None, strict=False, jobs=1))
    with pytest.raises(shod.Error, match="differ in `base`"):
        shod.KnowledgeBase("a.kb").store([plain, shod.Wrapper("sited.yaml", base="http://b.example/")])


def test_the_headers_of_a_wrapper_are_not_sent_for_the_other_side(server):
    wrapper = shod.Wrapper("wrappers/faculty.yaml", headers={"X-Team": "staff"})
    with pytest.raises(shod.Error, match="`headers` would be sent"):
        shod.diff(wrapper, f"{server.url}/old.ttl")
    assert server.requests == []


def test_a_param_that_is_not_read_is_a_warning(faculty):
    for job in [faculty.extract, faculty.run]:
        with pytest.warns(shod.FindingWarning, match="yaer"):
            job(params={"yaer": 1997})
    with pytest.raises(shod.Error, match="(?s)overwrite.*yaer"):
        faculty.run(to=PAGE, params={"yaer": 1997})


@pytest.mark.parametrize("is_in_memory", [True, False])
def test_a_learnt_wrapper_reads_its_own_pages_only_if_none_follow(is_in_memory):
    text = Path(PAGE).read_text()
    wrapper = shod.learn(text if is_in_memory else PAGE, ontology="fixtures/ontologies/cs-dept.html")
    for files in [wrapper, [wrapper, PETS]]:
        assert "Ada Quill" in shod.convert(files, "nt").text
    claims = shod.convert([wrapper, text.replace("Ada Quill", "Eve Finch")], "nt").text
    assert "Eve Finch" in claims and "Ada Quill" not in claims


def test_a_run_that_writes_nothing_does_not_give_an_earlier_file(faculty):
    earlier = faculty.run(to="out.ttl").text
    with pytest.warns(shod.FindingWarning, match="withheld"):
        withheld = faculty.run([PAGE, "gone.html"], to="out.ttl", strict=True)
    with pytest.warns(shod.FindingWarning):
        failed = faculty.run("<p>Moved away", to="out.ttl")
    with tarfile.open("none.tar", "w") as archive:
        archive.add("wrappers/faculty.yaml")
    with pytest.warns(shod.FindingWarning, match="no-pages"):
        idle = faculty.run("none.tar", to="out.ttl")
    assert (withheld.text, failed.text, idle.text, Path("out.ttl").read_text()) == ("", "", "", earlier)


def test_an_extraction_with_no_record_has_its_columns():
    with pytest.warns(shod.FindingWarning):
        result = shod.Wrapper(DATED).extract("<LI>03/04/1997")
    assert list(result.to_pandas().columns) == result.to_polars().columns == ["day"]
    assert list(result.to_pandas(source=True).columns) == ["page", "line", "day"]


def test_a_pickled_wrapper_keeps_its_pages():
    for wrapper in [shod.learn(Path(PAGE).read_text()), shod.extract(Path(PAGE).read_bytes()).wrapper]:
        assert pickle.loads(pickle.dumps(wrapper)).extract().records == wrapper.extract().records != []


def test_a_wrapper_outlasts_its_file_and_the_working_folder():
    Path("shapes.ttl").write_text(SHAPES.replace(":Dog", "<urn:shoe:cs-dept-ontology:1.0#Faculty>"))
    wrapper = shod.Wrapper("wrappers/faculty.yaml", confine_to=".", shapes="shapes.ttl", ontologies=Path().glob("fixtures/onto*"))
    learnt = shod.learn(PAGE)
    text = Path("wrappers/faculty.yaml").read_text()
    claims = wrapper.run().text
    Path("wrappers/faculty.yaml").write_text(DATED)
    os.chdir("templates")
    for it in [wrapper, pickle.loads(pickle.dumps(wrapper))]:
        assert (it.text, it.run().text, len(shod.query("cs.Chair(?who)", it))) == (text, claims, 1)
    assert len(learnt.extract()) == 4
    with pytest.raises(shod.Error, match="overwrite"):
        wrapper.run(to="../wrappers/faculty.yaml")
    wrapper.save("../wrappers/copy.yaml")
    assert Path("../wrappers/copy.yaml").read_text() == text


def test_saving_replaces_a_file_only_on_request():
    wrapper = shod.Wrapper(DATED)
    page = Path(PAGE).read_bytes()
    with pytest.raises(shod.Error, match="overwrite=True"):
        wrapper.save(PAGE)
    assert Path(PAGE).read_bytes() == page
    wrapper.save("wrappers/faculty.yaml", overwrite=True)
    wrapper.save("wrappers/faculty.yaml")
    assert Path("wrappers/faculty.yaml").read_text() == DATED


def test_robots_txt_holds_unless_it_is_ignored(server):
    Path("robots.txt").write_text("User-agent: *\nDisallow: /\n")
    with pytest.raises(shod.Error, match="ignore-robots"):
        shod.tables(f"{server.url}/{PAGE}")
    assert len(shod.tables(f"{server.url}/{PAGE}", ignore_robots=True)) == 1
