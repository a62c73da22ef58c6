import gzip
import io
import re
import tarfile
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pandas
import pytest

import shod

STAFF = """<meta charset=iso-8859-1><table id=staff class="wide sortable"><caption>All staff</caption>
<tr><th>Name<th>Room<th>Pay<th>Joined
<tr><td>Inés<sup>1</sup><td>007<td>1,204.50<td>9 Jan 1989
<tr><td>NA<td><td>12<td>1996-01-22
</table>"""
ROWS = [["Inés1", "007", "1,204.50", "9 Jan 1989"], ["NA", "", "12", "1996-01-22"]]
ROOMS = "<table id=rooms><tr><td>A<td>1<tr><td>B<td>2</table>"


def grid(page, **options):
    (frame,) = shod.read_html(page, **options)
    return [list(frame.columns), *frame.to_numpy().tolist()]


def test_a_page_may_be_given_in_any_form(server):
    data = STAFF.encode("latin-1")
    path = Path("staff.html")
    path.write_bytes(data)
    with open(path, "rb") as binary, open(path, encoding="latin-1") as text:
        in_memory = [STAFF, data, bytearray(data), gzip.compress(data), io.StringIO(STAFF), io.BytesIO(data), {"a.html": data}]
        for page in [*in_memory, "staff.html", path, [path], path.resolve().as_uri(), f"{server.url}/staff.html", binary, text]:
            assert grid(page)[1:] == ROWS, page


def test_a_text_is_not_decoded_again():
    assert grid(STAFF, encoding="koi8-r")[1:] == ROWS


@pytest.mark.parametrize("setting", [("mode.string_storage", "auto"), ("mode.string_storage", "python")])
def test_the_frame_is_the_one_that_pandas_would_make(setting):
    with pandas.option_context(*setting):
        (frame,) = shod.read_html(STAFF)
        pandas.testing.assert_frame_equal(frame, pandas.DataFrame(ROWS, columns=["Name", "Room", "Pay", "Joined"]))
        frame.loc[0, "Room"] = "8"
        assert frame["Room"].tolist() == ["8", ""]
    assert frame.attrs == {"file": "<text>", "line": 1, "table": 1, "titles": ["All staff"]}


def test_a_spanning_cell_fills_every_slot_and_headers_are_joined():
    page = """<table><tr><th colspan=3>Census<tr><th rowspan=2>Town<th colspan=2>People<tr><th>1990<th>1990
    <tr><td rowspan=2>Arlen<td colspan="2;">5<tr><td>6<tr><td colspan=3>South<tr><td> <tr><td>Brook<td>7<td>8</table>"""
    rows = [["Arlen", "5", "5"], ["Arlen", "6", ""], ["South"] * 3, ["Brook", "7", "8"]]
    assert grid(page) == [["Town", "People 1990", "People 1990 2"], *rows]
    assert shod.tables(page)[0].titles == ["Census"]


def test_header_counts_rows_as_pandas_does():
    assert grid(ROOMS) == [[0, 1], ["A", "1"], ["B", "2"]]
    assert grid(ROOMS, header=0) == [["A", "1"], ["B", "2"]]
    assert grid(ROOMS, header=1) == [["B", "2"]]
    assert grid(ROOMS, header=[0, 1]) == [["A B", "1 2"]]
    assert grid(STAFF, header=False)[1:] == [["Name", "Room", "Pay", "Joined"], *ROWS]
    with pytest.raises(ValueError, match="follow each other"):
        grid(ROOMS, header=[0, 2])
    with pytest.raises(shod.NoTableError):
        grid(ROOMS, header=7)


def test_a_header_that_comes_again_in_another_order_starts_a_table():
    page = "<table><tr><th>A<th>B<tr><td>1<td>x<tr><th>A<th>B<tr><td>2<td>y<tr><th>B<th>A<tr><td>z<td>3</table>"
    first, second = shod.tables(page, types={"A": int})
    assert (first.columns, first.rows) == (["A", "B"], [[1, "x"], [2, "y"]])
    assert (second.columns, second.rows) == (["B", "A"], [["z", 3]])


def test_tables_are_chosen_by_text_attributes_or_selector():
    def numbers(**options):
        return [table.number for table in shod.tables(page, **options)]

    page = f"""<table><tr><td></table>{STAFF}{ROOMS}<table style="display:none" title='"x"'><tr><td>secret</table>"""
    assert numbers() == [2, 3]
    assert numbers(displayed_only=False) == [2, 3, 4]
    assert numbers(match="All st") == numbers(match=re.compile("JOINED", re.I)) == numbers(attrs={"class": "sortable"}) == [2]
    assert numbers(match="^B$") == numbers(attrs={"id": "rooms"}) == numbers(css="#staff + table") == [3]
    assert numbers(attrs={"title": '"x"'}, displayed_only=False) == [4]
    with pytest.raises(ValueError, match="no table has a text that fits `secret`"):
        numbers(match="secret")


def test_drop_leaves_elements_out():
    assert grid(STAFF, drop=["sup", ".sortkey"])[1][0] == "Inés"
    with pytest.raises(shod.Error, match="bad-selector"):
        grid(STAFF, drop="<sup>")


def test_types_are_given_only_when_asked_for():
    (frame,) = shod.read_html(STAFF, types={"Room": "number", 2: float, "Joined": date})
    assert [str(kind) for kind in frame.dtypes[1:]] == ["Int64", "float64", "datetime64[s]"]
    assert frame.iloc[0].tolist()[1:] == [7, 1204.5, pandas.Timestamp(1989, 1, 9)]
    assert shod.tables(STAFF, types="infer")[0].rows[0] == ["Inés1", "007", 1204.5, date(1989, 1, 9)]
    assert str(shod.tables(STAFF, types="infer", decimals=True)[0].rows[0][2]) == str(Decimal("1204.50"))


def test_a_type_takes_the_keys_of_a_field():
    page = "<table><tr><th>page<th>{{ b }}<th>c: #<tr><td>1.204,5 km<td>3:07<td>a; b<tr><td>n/a<td>n/a<td>c</table>"
    types = {0: {"type": "number", "units": {"km": 1}}, 1: {"type": "duration", "format": "%M:%S"}, 2: {"split": ";"}}
    (table,) = shod.tables(page, types=types, locale="de", na_values="n/a")
    assert table.rows == [[1204.5, timedelta(seconds=187), ["a", "b"]], [None, None, ["c"]]]


@pytest.mark.parametrize("cell", ["03/04/1997", "12<sup>1</sup>", "007"])
def test_what_could_be_misread_is_not_inferred(cell):
    assert isinstance(shod.tables(f"<table><tr><th>A<tr><td>{cell}</table>", types="infer")[0].rows[0][0], str)


@pytest.mark.parametrize("cells", [["25%", "30"], ["44 BC", "300 BC"], ["3 pm", "4 pm"], ["1.1", "1.10", "1.2"]])
def test_inference_loses_no_unit_and_makes_no_two_values_one(cells):
    page = "<table><tr><th>A" + "".join(f"<tr><td>{cell}" for cell in cells)
    assert shod.tables(page, types="infer")[0].rows == [[cell] for cell in cells]


def test_dates_in_digits_are_inferred_under_a_locale_and_a_wrong_locale_is_named():
    page = "<table><tr><th>A<tr><td>03.04.2020<tr><td>13.04.2020</table>"
    assert shod.tables(page, types="infer", locale="de")[0].rows == [[date(2020, 4, 3)], [date(2020, 4, 13)]]
    with pytest.raises(shod.Error, match="german"):
        shod.tables(page, types="infer", locale="german")


def test_inference_goes_by_the_language_of_the_page():
    assert shod.tables("<html lang=de><table><tr><th>A<tr><td>1.204</table>", types="infer")[0].rows == [[1204]]


def test_a_cell_that_does_not_fit_is_an_error_at_its_line():
    with pytest.raises(shod.Error) as raised:
        shod.read_html({"staff.html": STAFF}, types={"Joined": "number"})
    assert [(it.code, it.file, it.line) for it in raised.value.findings] == [("bad-number", "staff.html", n) for n in (3, 4)]
    with pytest.raises(shod.Error, match="the columns are `Name`, `Room`"):
        shod.read_html(STAFF, types={"Born": "date"})


def test_converters_and_an_index():
    (frame,) = shod.read_html(ROOMS, converters={1: int}, index_col=0, flavor="lxml")
    assert frame[1].to_dict() == {"A": 1, "B": 2}


def test_a_warning_comes_at_the_callers_line_and_only_for_chosen_tables():
    page = "<table>\n<tr><td>A</td>lost words here<td>B</table>" + STAFF
    with pytest.warns(shod.FindingWarning) as caught:
        shod.read_html(page)
    assert [(it.code, it.line) for it in caught[0].message.findings] == [("stray-text", 2)]
    assert caught[0].filename == __file__
    assert len(shod.read_html(page, match="Joined")) == 1


def test_a_missing_page_among_several_is_an_error():
    with pytest.raises(shod.Error, match="cannot read `gone.html`"):
        shod.read_html([STAFF, "gone.html"])


def test_folders_archives_and_sheets_give_their_tables():
    assert "fixtures/site/faculty.html" in {table.file for table in shod.tables("fixtures/site", match="Interests")}
    assert shod.tables(b"a,b\n1,2\n")[0].to_polars().to_dicts() == [{"a": "1", "b": "2"}]
    assert shod.tables({"all.tar": tar_of(STAFF.encode("latin-1"))})[0].rows == ROWS


def tar_of(data):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        entry = tarfile.TarInfo("staff.html")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return out.getvalue()


def test_spans_cannot_blow_a_small_page_up():
    page = "<table><tr><td colspan=1000>" + "x" * 400_000 + "<tr>" + "<td>y" * 1000
    with pytest.raises(shod.Error, match="limit"):
        shod.tables(page)


@pytest.mark.parametrize(
    ("keywords", "advice"),
    [
        ({"decimal": ","}, "locale="),
        ({"thousands": "."}, "locale="),
        ({"skiprows": 1}, "header=2"),
        ({"parse_dates": True}, "types="),
        ({"heder": 0}, "did you mean `header`"),
        ({"headers": 0}, "a table's header is `header`"),
        ({"index_cols": 0}, "did you mean `index_col`"),
        ({"na_values": {"Name": ["NA"]}}, "for one column"),
    ],
)
def test_a_keyword_of_pandas_that_is_not_taken_says_what_to_do(keywords, advice):
    with pytest.raises(TypeError, match=advice):
        shod.read_html(STAFF, **keywords)


def test_texts_stand_for_no_value_in_all_columns_or_in_one():
    page = "<table><tr><th>A<th>B<tr><td>-1<td>-1<tr><td>x<td>y</table>"
    assert shod.tables(page, na_values=-1)[0].rows == [[None, None], ["x", "y"]]
    assert shod.tables(page, types={"B": {"missing": ["-1"]}})[0].rows == [["-1", None], ["x", "y"]]


def test_an_error_keeps_the_warnings_before_it():
    page = "<table>\n<tr><td>A</td>lost words here<td>B</table>"
    for pages, options in [([page, "gone.html"], {}), (page, {"types": {"Born": "date"}})]:
        with pytest.raises(shod.Error) as raised:
            shod.tables(pages, **options)
        assert [finding.code for finding in raised.value.findings if not finding.is_error] == ["stray-text"]
