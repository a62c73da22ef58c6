"""What all views share: the list of files, and the window."""

from playwright.sync_api import expect


def test_every_file_that_a_wrapper_reads_is_a_page_and_only_html_takes_markup(api, folder):
    files = {
        "a.csv": "name\nAda\n",
        "a.json": '[{"name": "Ada"}]',
        "a.rss": "<rss><channel><item><title>Ada</title></item></channel></rss>",
        "a.xlsx": "name\nAda\n",
        "a.xml": "<people><name>Ada</name></people>",
        "claims.jsonld": '{"@id": "urn:ada", "@type": "urn:Person"}',
        "z.html": "<LI>Ada",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    listed = api("files")
    assert listed["html"] == ["z.html"]
    assert listed["pages"] == ["z.html", "a.csv", "a.json", "a.rss", "a.xlsx", "a.xml"]
    assert all("Ada" in api("page", page=name)["text"] for name in listed["pages"])


def test_no_view_scrolls_sideways_in_a_narrow_window(page, studio):
    studio.run("init")
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(studio.address)
    expect(page.get_by_text("4 records")).to_be_visible()
    for link in page.get_by_role("navigation").get_by_role("link").all():
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, link.text_content()
