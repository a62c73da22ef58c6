"""Each of the five views, used as a person would."""

from playwright.sync_api import expect


def point(page, text, name=None, link=False):
    page.frame_locator(".wrap iframe").get_by_text(text, exact=True).first.click(position={"x": 8, "y": 8})
    if name:
        page.get_by_label("Field name").fill(name)
    with page.expect_response("**/api/preview"):
        page.get_by_role("button", name="Its link" if link else "Add", exact=True).click()


def records(page):
    return page.get_by_role("grid", name="Records")


def example(page, studio, view=""):
    page.goto(studio.address + view)
    page.get_by_role("button", name="Start with the example").click()


def test_an_empty_folder_offers_the_example(page, studio):
    example(page, studio)
    expect(page.get_by_text("4 records, 28 claims, 0 errors")).to_be_visible()
    highlighted = "() => [...frames[0].CSS.highlights.get('f1')].filter(range => `${range}`.trim()).join('')"
    assert page.evaluate(highlighted) == "Ada QuillNed O'RookInés MuñozWen Tern"


def test_on_a_long_page_the_matches_in_view_are_lit(page, studio):
    (studio.folder / "long.html").write_text("<ul>" + "".join(f"<li>item {number}" for number in range(3000)))
    (studio.folder / "long.yaml").write_text("wrapper: 1\npages: [long.html]\nrecords: {css: li}\nfields:\n  item: {}\n")
    page.goto(studio.address)
    expect(page.get_by_text("3,000 records")).to_be_visible()

    def lit():
        return page.evaluate("[...frames[0].CSS.highlights.get('f0')].map(String)")

    assert "item 10" in lit() and "item 2999" not in lit()
    page.evaluate("new Promise(done => { frames[0].addEventListener('scrollend', done); frames[0].scrollTo(0, 1e6); })")
    assert "item 2999" in lit() and "item 10" not in lit()


def test_pointing_gives_a_saved_wrapper_and_checked_markup(page, studio, site):
    page.goto(studio.address)
    page.locator(".wrap").get_by_label("Page", exact=True).select_option("faculty.html")
    point(page, "Ada Quill")
    point(page, "August 15, 1981")
    expect(records(page)).to_contain_text("Jan. 9, 1989")
    page.get_by_label("Each record is a").select_option("urn:shoe:cs-dept-ontology:1.0#Faculty")
    expect(page.get_by_label("Relation for name")).not_to_contain_text("hired")
    expect(page.get_by_label("Relation for name")).not_to_contain_text("credits")
    page.get_by_label("Relation for joined").select_option(label="hired (DATE)")
    expect(page.get_by_text("4 records, 8 claims")).to_be_visible()
    page.get_by_role("button", name="Save with markup").click()
    expect(page.locator("#notice")).to_contain_text("8 checked claims")
    assert "0 errors" in studio.run("test", "faculty.yaml")
    assert "8 claims; 0 errors" in studio.run("check", "faculty.shoe.html")
    assert (site / "faculty.shoe.html").read_text() in studio.run("run", "faculty.yaml")


def test_the_keyboard_points_too_and_a_wrong_match_is_corrected(page, studio, folder):
    (folder / "a.html").write_text("<UL><LI><B>Ada</B> x<LI><B>Bo</B> y<LI><B>Cy</B> z</UL><HR><UL><LI><B>Home</B> up</UL>")
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.locator(".wrap iframe").focus()
    for key in ("ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("Field name")).to_be_focused()
    page.keyboard.press("Enter")
    expect(records(page)).to_contain_text("Cy")
    page.get_by_role("textbox", name="Wrapper").fill("wrapper: 1\nrecords: {css: li}\nfields: {name: {css: b}}\n")
    expect(records(page)).to_contain_text("Home")
    page.frame_locator(".wrap iframe").get_by_text("Home").click()
    page.get_by_role("button", name="This is no record").click()
    expect(records(page)).not_to_contain_text("Home")
    expect(records(page)).to_contain_text("Bo")


def test_tokens_are_selected_in_the_source(page, studio, folder):
    (folder / "a.html").write_bytes("é\r\n<LI>Ada\r\n<LI>Bo".encode())
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.get_by_role("tab", name="Source").click()
    line = page.get_by_role("region", name="Source of the page").locator(".line").nth(1)
    line.evaluate("line => getSelection().setBaseAndExtent(line.firstChild, 0, line.firstChild, 4)")
    line.dispatch_event("mouseup")
    page.get_by_role("button", name="Start", exact=True).click()
    expect(page.get_by_role("textbox", name="Wrapper")).to_have_value("wrapper: 1\npages: [a.html]\nrecords: {start: <LI>}\n")
    expect(page.get_by_text("2 records")).to_be_visible()


def test_a_selection_in_the_source_outlasts_new_marks(page, studio, folder):
    (folder / "a.html").write_text("<UL>\n<LI>Ada\n<LI>Bo")
    page.goto(studio.address)
    expect(page.get_by_text("0 records")).to_be_visible()
    page.get_by_role("tab", name="Source").click()
    source = page.get_by_role("region", name="Source of the page")
    expect(source).to_contain_text("Ada")
    # One script, so that the selection is made before the preview can answer.
    page.evaluate(
        """([editor, line]) => {
          editor.value = 'wrapper: 1\\nrecords: {css: li}\\nfields: {name: {}}\\n';
          editor.dispatchEvent(new Event('input', {bubbles: true}));
          getSelection().setBaseAndExtent(line.firstChild, 2, line.firstChild, 6);
        }""",
        [page.get_by_role("textbox", name="Wrapper").element_handle(), source.locator(".line").nth(1).element_handle()],
    )
    expect(source.locator("mark").first).to_have_text("Ada")
    assert page.evaluate("getSelection().toString()") == "I>Ad"


def test_findings_follow_the_typing_and_show_their_source(page, studio):
    example(page, studio)
    editor = page.get_by_role("textbox", name="Wrapper")
    expect(page.get_by_text("28 claims")).to_be_visible()
    text = editor.input_value()
    editor.fill(text.replace("cs.office", "cs.ofice"))
    expect(page.locator(".editor .under .error")).to_have_text(str(text.count("\n", 0, text.index("cs.office")) + 1))
    editor.fill(text.replace("cs.hired: '{{ joined }}'", "cs.hired: '{{ office }}'"))
    page.get_by_role("tab", name="Findings").click()
    page.get_by_role("button", name="4115 Hall B").click()
    expect(page.locator(".lines mark.focus")).to_have_text("4115 Hall B")


def test_saving_keeps_comments_and_spares_a_change_made_outside(page, studio, folder):
    example(page, studio)
    page.get_by_label("Relation for office").select_option(label="telephone (STRING)")
    expect(page.get_by_text("faculty.yaml (not saved)")).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#notice")).to_contain_text("Saved")
    saved = (folder / "faculty.yaml").read_text()
    assert saved.startswith("# A table") and "cs.telephone: '{{ office }}'" in saved and "cs.office" not in saved
    (folder / "faculty.yaml").write_text(saved + "# mine\n")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".wrap").get_by_role("alert")).to_contain_text("changed outside")
    assert (folder / "faculty.yaml").read_text().endswith("# mine\n")
