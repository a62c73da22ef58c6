"""Pointing in the Wrap view: an action changes only what it names, and nothing is left out or refused unseen."""

import shutil

from conftest import ROOT
from playwright.sync_api import expect

NAMES = ["Ada Quill", "Ned Rook", "Wen Tern", "Otto Vane", "Ida van der Lark", "Bo Li"]

# Selects the first place of a text in the frame, as a drag of the mouse would.
SELECT = """(text) => {
  const walker = frames[0].document.createTreeWalker(frames[0].document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode() && !walker.currentNode.data.includes(text));
  const node = walker.currentNode, start = node.data.indexOf(text);
  frames[0].getSelection().setBaseAndExtent(node, start, node, start + text.length);
  node.parentElement.dispatchEvent(new MouseEvent('mouseup', {bubbles: true}));
}"""


def begin(page, studio, status="0 records"):
    page.goto(studio.address)
    expect(page.get_by_text(status)).to_be_visible()


def begin_example(page, studio):
    page.goto(studio.address)
    page.get_by_role("button", name="Start with the example").click()
    expect(page.get_by_text("4 records, 28 claims, 0 errors")).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def point(page, text, name):
    """Gives a field a value, and waits until the table has its column."""
    page.evaluate(SELECT, text)
    page.get_by_label("Field name").fill(name)
    press(page, "Add")
    expect(table(page).get_by_role("columnheader", name=name, exact=True)).to_be_visible()


def table(page):
    return page.get_by_role("grid", name="Records", exact=True)


def column(page, number):
    return table(page).locator(f"[role=gridcell]:nth-child({number + 1})")


def editor(page):
    return page.get_by_role("textbox", name="Wrapper")


def alert(page):
    return page.locator(".wrap").get_by_role("alert")


def open_page(page, name, text):
    page.locator(".wrap").get_by_label("Page", exact=True).select_option(name)
    expect(page.frame_locator(".wrap iframe").locator("body")).to_contain_text(text)
    expect(page.locator(".wrap .results .outdated")).to_have_count(0)


def wrapper(folder, text, name="a.yaml"):
    (folder / name).write_text(f"wrapper: 1\n{text}\n")


def mapped(folder, pages, key="#{{ name | slug }}", more=""):
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", folder)
    instances = f"instances:\n  - key: '{key}'\n    categories: [cs.Faculty]"
    locators = "records: {css: li}\nfields:\n  name: {css: b}"
    return f"ontologies: {{cs: cs-dept.html}}\npages: {pages}\n{more}{locators}\n{instances}"


def items(*names):
    return "<UL>" + "".join(f"<LI><B>{name}</B> <I>Room {number}1</I>" for number, name in enumerate(names, 1)) + "</UL>"


def test_a_new_field_is_one_more_line_and_a_removal_names_what_depends_on_it(page, studio):
    begin_example(page, studio)
    before = editor(page).input_value()
    point(page, "Hall A", "hall")
    assert [line for line in editor(page).input_value().split("\n") if "hall:" not in line] == before.split("\n")
    expect(page.get_by_text("4 records, 28 claims, 0 errors")).to_be_visible()
    interests = column(page, 6).all_inner_texts()

    press(page, "Remove home")
    expect(alert(page)).to_contain_text("key: '{{ home }}'")
    press(page, "Remove joined")
    expect(alert(page)).to_contain_text("“interests” is read after “joined”")
    assert "joined:" in editor(page).input_value()
    press(page, "Change it")
    expect(table(page).get_by_role("columnheader", name="joined")).to_have_count(0)
    expect(column(page, 5)).to_have_text(interests)


def test_the_first_value_finds_records_that_hold_the_later_ones(page, studio, folder):
    def entry(number, name):
        contact = f"user{number}@cs.example<br>\n763-80{number}0"
        return f"<HR>\n{name}, Professor<br>\nPh.D., Marlow<br>\nLogic, planning\n<p>\n{contact}<p>\n"

    (folder / "a.html").write_text("<H1>Faculty</H1>" + "".join(entry(number, name) for number, name in enumerate(NAMES)))
    begin(page, studio)
    for text, name in (("Ada Quill", "name"), ("user0@cs.example", "email"), ("763-8000", "phone")):
        point(page, text, name)
        expect(column(page, 1)).to_have_text(NAMES)
    expect(column(page, 3).last).to_have_text("763-8050")
    assert "!=" not in editor(page).input_value()


def test_a_record_whose_first_value_is_spelt_otherwise_is_not_lost(page, studio, folder):
    codes = ["CS 112", "CS 251", "Seminar", "CS 330", "CS 421"]
    (folder / "a.html").write_text("<UL>" + "".join(f"<LI><TT>{code}</TT> taught by {NAMES[0]}" for code in codes) + "</UL>")
    begin(page, studio)
    point(page, "112", "number")
    expect(page.get_by_text("5 records")).to_be_visible()


def test_a_region_and_comments_outlast_pointing(page, studio, folder):
    rows = "".join(f"<TR><TD>{name}<TD>user{number}@cs.example" for number, name in enumerate(NAMES))
    (folder / "a.html").write_text(f"<TABLE>{rows}</TABLE>".replace("<TR><TD>Otto", "<TR><TD>Emeriti<TD>-<TR><TD>Otto"))
    records = "records: {within: {end: <TR><TD>Emeriti}, start: <TR>}  # active"
    wrapper(folder, f"pages: [a.html]\n{records}\nfields:\n  name: {{start: <TD>, end: <TD>}}")
    begin(page, studio, "3 records")
    point(page, "user0@cs.example", "email")
    expect(column(page, 2)).to_have_text([f"user{number}@cs.example" for number in range(3)])
    assert editor(page).input_value().startswith((folder / "a.yaml").read_text())


def job(title, lines):
    menu = "".join(f"<LI><A HREF=/{word}>{word} jobs</A>" for word in ("New", "Local", "Remote", "Saved"))
    return f"<TITLE>{title}</TITLE><UL>{menu}</UL><H1>{title}</H1><DIV>" + "".join(f"<P>{line}</P>" for line in lines) + "</DIV>"


def test_a_page_is_one_record_and_a_correction_keeps_the_other_page_right(page, studio, folder):
    (folder / "1.html").write_text(job("Systems Engineer", ["Quill Press", "11-23-2010", "Full time"]))
    (folder / "2.html").write_text(job("Support Analyst", ["Urgent", "Rook and Sons", "Part time", "<B>12-01-2010</B>"]))
    begin(page, studio)
    point(page, "Systems Engineer", "title")
    page.evaluate(SELECT, "11-23-2010")
    expect(page.get_by_label("Field name")).to_have_value("date")
    press(page, "Add")
    expect(column(page, 2)).to_have_text(["11-23-2010"])
    expect(page.get_by_label("One record a page")).to_be_checked()

    press(page, "Add its folder")
    press(page, "Next page")
    expect(column(page, 1)).to_have_text(["Support Analyst"])
    with page.expect_response("**/api/learn"):
        point(page, "12-01-2010", "date")
    expect(column(page, 2)).to_have_text(["12-01-2010"])
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Saved")
    press(page, "Previous page")
    expect(column(page, 2)).to_have_text(["11-23-2010"])


def test_a_control_makes_a_page_one_record_and_a_list_again(page, studio, folder):
    (folder / "a.html").write_text(items(*NAMES))
    begin(page, studio)
    point(page, "Ada Quill", "name")
    page.get_by_label("One record a page").check()
    expect(column(page, 1)).to_have_text(NAMES[:1])
    page.get_by_label("One record a page").uncheck()
    expect(column(page, 1)).to_have_text(NAMES)


def test_passed_over_rows_and_shared_keys_are_counted_and_shown(page, studio, folder):
    dockets = ["64475", "64469", "63871, 63894, 64191", "64475", "64276"]
    rows = "".join(f"<TR><TD>March {day + 1}, 2026<TD>{docket}<TD>{NAMES[day]}" for day, docket in enumerate(dockets))
    (folder / "a.html").write_text(f"<TABLE><TR><TH>Date<TH>Number<TH>Appellant<TR><TD>March<TD>&nbsp;<TD>&nbsp;{rows}</TABLE>")
    shutil.copy(ROOT / "fixtures/ontologies/cs-dept.html", folder)
    begin(page, studio)
    point(page, "64475", "docket")
    expect(column(page, 1)).to_have_text(dockets)
    page.get_by_role("button", name="1 passed over").click()
    expect(column(page, 1)).to_have_text(["March"])

    instance = "ontologies: {cs: cs-dept.html}\ninstances: [{key: '#{{ docket | slug }}', categories: [cs.Person]}]\n"
    editor(page).fill(editor(page).input_value() + instance)
    press(page, "2 with a shared key")
    expect(column(page, 1)).to_have_text(["64475", "64475"])
    page.get_by_role("tab", name="Findings").click()
    expect(page.get_by_text("5 records share 4 keys")).to_be_visible()


def test_a_hidden_table_can_be_shown_and_pointed_at(page, studio, folder):
    rows = "".join(f"<TR><TD>12{number}788<TD>State v. {name}" for number, name in enumerate(NAMES))
    (folder / "a.html").write_text(f'<P>Loading<DIV STYLE="display:none;"><TABLE><TR><TH>Case<TH>Title{rows}</TABLE></DIV>')
    begin(page, studio)
    expect(page.get_by_text("This page hides 1 table.")).to_be_visible()
    press(page, "Show what is hidden")
    expect(page.frame_locator(".wrap iframe").get_by_text("120788")).to_be_visible()
    point(page, "120788", "docket")
    point(page, "State v. Ada Quill", "title")
    expect(column(page, 2)).to_have_text([f"State v. {name}" for name in NAMES])


def test_a_refusal_stays_and_old_results_say_so(page, studio, folder):
    begin_example(page, studio)
    page.get_by_label("published under").fill("cs.example.edu")
    page.keyboard.press("Tab")
    expect(alert(page)).to_contain_text("cs.example.edu")
    page.evaluate(SELECT, "Hall A")
    page.get_by_label("Field name").fill(" - ")
    press(page, "Add")
    assert page.get_by_label("Field name").evaluate("box => box.validationMessage") == "A name needs a letter or a digit."
    page.keyboard.press("Escape")
    editor(page).fill(editor(page).input_value() + "oops: 1\n")
    expect(page.locator(".wrap .outdated").filter(has=table(page))).to_be_visible()
    assert page.evaluate("frames[0].CSS.highlights.get('f1').size") == 0
    expect(alert(page)).to_contain_text("cs.example.edu")


def test_markup_is_that_of_the_wrappers_own_page_and_is_replaced_unasked(page, studio, folder):
    (folder / "a.html").write_text(items("Ada Quill", "Ned Rook"))
    (folder / "b.html").write_text(items("Wen Tern"))
    wrapper(folder, mapped(folder, "[a.html]"))
    page.on("dialog", lambda dialog: dialog.dismiss())
    begin(page, studio, "2 records")
    editor(page).fill(editor(page).input_value() + "# edited\n")
    open_page(page, "b.html", "Wen Tern")
    expect(page.get_by_text("Not among the wrapper’s 1 page")).to_be_visible()
    press(page, "Save with markup")
    expect(page.locator("#notice")).to_contain_text("2 checked claims from a.html")
    assert "ada-quill" in (folder / "a.shoe.html").read_text()

    begin(page, studio, "2 records")
    editor(page).fill(editor(page).input_value().replace("cs.Faculty", "cs.Chair"))
    press(page, "Save with markup")
    expect(page.locator("#notice")).to_contain_text("a.shoe.html")
    assert "cs.Chair" in (folder / "a.shoe.html").read_text()


def test_saving_a_corrected_field_renews_the_examples(page, studio, folder):
    (folder / "a.html").write_text(items(*NAMES))
    examples = "examples:\n  - page: a.html\n    records:\n      - {name: Ned Rook, room: Room 21}"
    wrapper(folder, f"pages: [a.html]\nrecords: {{css: li}}\nfields:\n  name: {{css: b}}\n  room: {{css: i}}\n{examples}")
    begin(page, studio, "6 records")
    point(page, "11", "room")
    expect(column(page, 2).last).to_have_text("61")
    page.frame_locator(".wrap iframe").locator("body").press("Control+s")
    expect(page.locator("#notice")).to_contain_text("1 example renewed")
    assert "0 errors" in studio.run("test", "a.yaml")


def test_the_preview_has_the_keys_of_a_run(page, studio, folder):
    (folder / "people").mkdir()
    (folder / "people/staff.html").write_text(items("Ada Quill"))
    wrapper(folder, mapped(folder, "[people/staff.html]", more="base: http://cs.example/\n"))
    begin(page, studio, "1 record")
    page.get_by_role("tab", name="Markup").click()
    expect(page.get_by_role("region", name="Markup")).to_contain_text("http://cs.example/staff.html#ada-quill")
    editor(page).fill(editor(page).input_value().replace("[people/staff.html]", "[.]"))
    expect(page.get_by_role("region", name="Markup")).to_contain_text("http://cs.example/people/staff.html#ada-quill")


def test_a_source_of_a_project_has_the_projects_keys(page, studio, folder):
    (folder / "a.html").write_text(items("Ada Quill"))
    wrapper(folder, mapped(folder, "[a.html]", key="{{ params.unit }}/{{ name | slug }}").split("\n", 1)[1])
    keys = "ontologies: {cs: cs-dept.html}\nbase: http://cs.example/\nparams: {unit: logic}\n"
    (folder / "project.yaml").write_text(f"project: 1\n{keys}sources: [a.yaml]\n")
    begin(page, studio, "1 record, 1 claim, 0 errors")
    page.get_by_role("tab", name="Markup").click()
    expect(page.get_by_role("region", name="Markup")).to_contain_text("http://cs.example/logic/ada-quill")


def test_links_become_next_and_follow(page, studio, folder):
    def listing(names, links):
        return "<UL>" + "".join(f'<LI><A HREF="p{NAMES.index(name)}.html">{name}</A>' for name in names) + f"</UL>{links}"

    (folder / "a.html").write_text(listing(NAMES[:3], "<A HREF=b.html>Next</A>"))
    (folder / "b.html").write_text(listing(NAMES[3:], "<A HREF=a.html>Back</A>"))
    for number, name in enumerate(NAMES):
        (folder / f"p{number}.html").write_text(f"<TITLE>Home of {name}</TITLE>")
    begin(page, studio)
    point(page, "Ada Quill", "name")
    page.evaluate(SELECT, "Next")
    press(page, "It is the next page")
    expect(page.locator(".editor .under div")).to_have_count(7)
    page.evaluate(SELECT, "Ada Quill")
    press(page, "Follow it with")
    expect(page.locator("#notice")).to_contain_text("A new wrapper")
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Saved")
    assert "Home of Bo Li" in studio.run("extract", "a.yaml")


def test_a_page_that_has_changed_is_opened_again(page, studio, folder):
    (folder / "a.html").write_text(items("Ada Quill"))
    wrapper(folder, "pages: [a.html]\nrecords: {css: li}\nfields: {name: {css: b}}")
    begin(page, studio, "1 record")
    (folder / "a.html").write_text(items("Ada Quill", "Ned Rook"))
    press(page, "Open the page again")
    expect(page.frame_locator(".wrap iframe").get_by_text("Ned Rook")).to_be_visible()
    expect(page.get_by_text("2 records")).to_be_visible()


def test_a_second_link_gets_a_name_of_its_own(page, studio, folder):
    rows = (f"<LI><A HREF=/home/{number}>{name}</A> <I><A HREF=/cv/{number}>Vita</A></I>" for number, name in enumerate(NAMES))
    (folder / "a.html").write_text("<UL>" + "".join(rows) + "</UL>")
    begin(page, studio)
    point(page, "Ada Quill", "name")
    for text, name in (("Ada Quill", "link"), ("Vita", "link_2")):
        page.evaluate(SELECT, text)
        press(page, "Its link")
        expect(table(page).get_by_role("columnheader", name=name, exact=True)).to_be_visible()
    expect(column(page, 2).first).to_contain_text("/home/0")
    expect(column(page, 3).first).to_contain_text("/cv/0")


def test_a_folder_adds_only_pages_of_the_open_ones_kind(page, studio, folder):
    for name in ("a.html", "b.htm"):
        (folder / name).write_text(items(*NAMES))
    (folder / "truth.csv").write_text("name\nAda Quill\n")
    (folder / "more.json").write_text("[]")
    begin(page, studio)
    press(page, "Add its folder")
    expect(page.get_by_text("1 of 2")).to_be_visible()
    assert "b.htm" in editor(page).input_value()
    expect(page.get_by_role("button", name="Add its folder")).to_have_count(0)


def test_the_side_effects_of_each_new_field_in_one_request_are_told(api, folder):
    html = "".join(
        f"<H2>{name}</H2>Long.<P><I>user{number}@cs.example</I> <B>41{number}5</B><HR>" for number, name in enumerate(NAMES)
    )
    (folder / "a.html").write_text(html)
    values = {"email": "user0@cs.example", "room": "4105"}
    picks = [
        {"field": field, "start": html.index(it), "end": html.index(it) + len(it), "wrong": False} for field, it in values.items()
    ]
    answer = api(
        "learn", path="a.yaml", page="a.html", text="wrapper: 1\nrecords: {css: h2}\nfields:\n  name: {css: h2}\n", picks=picks
    )
    assert "room:" in answer["text"] and answer["side_effects"][0].startswith("`records` would be")


def test_examples_that_cannot_be_renewed_are_named(page, studio, folder):
    (folder / "a.html").write_text(items(*NAMES))
    examples = "examples:\n  - page: gone.html\n    records: [{name: Ned Rook}]"
    wrapper(folder, f"pages: [a.html]\nrecords: {{css: li}}\nfields:\n  name: {{css: b}}\n{examples}")
    begin(page, studio, "6 records")
    point(page, "Room 11", "room")
    press(page, "Save")
    expect(alert(page)).to_contain_text("its examples are not renewed")
    expect(alert(page)).to_contain_text("gone.html")
    assert "room:" in (folder / "a.yaml").read_text()


def test_markup_has_the_pages_that_links_lead_to_and_their_errors_are_shown(page, studio, folder):
    (folder / "a.html").write_text(items("Ada Quill") + "<A CLASS=next HREF=b.html>Next</A>")
    (folder / "b.html").write_text(items("Wen Tern") + "<UL><LI>Nameless</UL>")
    wrapper(folder, mapped(folder, "[a.html]", more="next: {css: a.next, attr: href}\n"))
    begin(page, studio, "1 record")
    press(page, "Save with markup")
    expect(alert(page)).to_contain_text("a.shoe.html is saved, but its pages have 1 error")
    expect(alert(page)).to_contain_text("b.html:1")
    assert "wen-tern" in (folder / "a.shoe.html").read_text()


def test_markup_is_not_read_as_a_page_of_its_own_wrapper(api, studio, folder):
    (folder / "a.html").write_text(items("Ada Quill"))
    draft = {
        "path": "a.yaml",
        "page": "a.html",
        "text": "wrapper: 1\n" + mapped(folder, "['a*.html']", more="base: http://cs.example/\n"),
    }
    first = api("publish", **draft, replace=False)
    assert api("publish", **draft, replace=False) == first


def test_the_menu_stays_in_the_window_when_the_selection_has_scrolled_away(page, studio, folder):
    (folder / "a.html").write_text(items(*NAMES) + "<P>More" * 200)
    begin(page, studio)
    page.evaluate("frames[0].scrollTo(0, 2000)")
    page.evaluate(SELECT, "Ada Quill")
    expect(page.get_by_label("Field name")).to_be_in_viewport()


def book(title, *credits):
    lines = "".join(
        f"<B>{role}:</B> " + ", ".join(f"<A HREF=/who>{name}</A>" for name in names) + "<BR>" for role, names in credits
    )
    return f"<H1>{title}</H1><P><A HREF=/>Home</A><P>{lines}"


def test_a_second_value_of_a_record_is_read_also_or_instead(page, studio, folder):
    (folder / "1.html").write_text(book("Tides", ("Authors", NAMES[:2])))
    (folder / "2.html").write_text(book("Reeds", ("Authors", NAMES[2:3]), ("Translator", NAMES[3:4])))
    (folder / "3.html").write_text(book("Dunes", ("Authors", NAMES[3:])))
    begin(page, studio)
    page.get_by_label("One record a page").check()
    point(page, "Tides", "title")
    point(page, "Ada Quill", "author")
    press(page, "Add its folder")
    expect(page.get_by_text("1 of 3")).to_be_visible()

    page.evaluate(SELECT, "Ned Rook")
    page.get_by_label("Field name").fill("author")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Also")).to_be_focused()
    expect(page.get_by_role("button", name="Instead")).to_be_visible()
    press(page, "Also")
    expect(column(page, 2)).to_have_text(["Ada Quill · Ned Rook"])
    press(page, "Next page")
    expect(column(page, 2)).to_have_text(["Wen Tern"])
    press(page, "Next page")
    expect(column(page, 2)).to_have_text([" · ".join(NAMES[3:])])
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Saved")
    assert "[Ada Quill, Ned Rook]" in (folder / "1.yaml").read_text()
    assert "0 failed" in studio.run("test", "1.yaml")


def test_values_in_one_text_are_split(api, studio, folder):
    html = "<UL><LI><B>Ada</B> <I>logic; planning</I><LI><B>Ned</B> <I>vision</I><LI><B>Wen</B> <I>art; law; war</I></UL>"
    (folder / "a.html").write_text(html)
    text = "wrapper: 1\npages: [a.html]\nrecords: {css: li}\nfields:\n  topic: {css: i, regex: '^[a-z]+'}\n"
    start = html.index("planning")
    pick = {"field": "topic", "start": start, "end": start + len("planning"), "wrong": False, "also": True}
    answer = api("learn", path="a.yaml", page="a.html", text=text, picks=[pick])
    assert answer["side_effects"] == []
    records = api("preview", path="a.yaml", page="a.html", text=answer["text"])["outcome"]["records"]
    assert [record["cells"] for record in records] == [["logic\nplanning"], ["vision"], ["art\nlaw\nwar"]]


def test_a_correction_that_changes_other_pages_asks(page, studio, folder):
    (folder / "1.html").write_text("<P><B>Ada Quill</B><P><I>Ned Rook</I>")
    (folder / "2.html").write_text("<P><B>Wen Tern</B><P><I>Otto Vane</I>")
    wrapper(folder, "pages: [1.html, 2.html]\nfields:\n  author: {css: b}")
    begin(page, studio, "1 record")
    page.evaluate(SELECT, "Ned Rook")
    page.get_by_label("Field name").fill("author")
    press(page, "Instead")
    expect(alert(page)).to_contain_text("from “Wen Tern” to “Otto Vane” on 2.html")
    expect(column(page, 1)).to_have_text(["Ada Quill"])
    press(page, "Change it")
    expect(column(page, 1)).to_have_text(["Ned Rook"])


def test_every_page_that_was_pointed_on_is_saved_as_an_example(page, studio, folder):
    for number in range(3):
        (folder / f"{number}.html").write_text(items(*NAMES[2 * number :][:2]).replace("</I>", f"</I> <U>x{number}</U>"))
    begin(page, studio)
    point(page, "Ada Quill", "name")
    press(page, "Add its folder")
    open_page(page, "1.html", "Wen Tern")
    point(page, "Room 11", "room")
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("Saved")
    assert "4 examples passed" in studio.run("test", "0.yaml")
    open_page(page, "2.html", "Bo Li")
    point(page, "x2", "code")
    with page.expect_response("**/api/save"):
        press(page, "Save")
    assert "6 examples passed" in studio.run("test", "0.yaml")
