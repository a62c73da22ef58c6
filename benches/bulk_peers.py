"""The peers of bulk.py, each tuned, and the site that the crawlers visit.

usage: bulk_peers.py warc FILE | load TRIPLES STORE | crawl URL | serve PAGES
"""

from __future__ import annotations

import asyncio
import csv
import sys
from collections.abc import Iterator
from typing import Any


def warc(path: str) -> None:
    from selectolax.lexbor import LexborHTMLParser
    from warcio.archiveiterator import ArchiveIterator

    writer = csv.writer(sys.stdout, lineterminator="\n")
    with open(path, "rb") as file:
        for record in ArchiveIterator(file):
            cells = [cell.text() for cell in LexborHTMLParser(record.content_stream().read()).css("td")]
            writer.writerows(cells[start : start + 6] for start in range(0, len(cells), 6))


def load(triples: str, path: str) -> None:
    from pyoxigraph import Store

    store = Store(path)
    store.bulk_load(path=triples, lenient=True)
    store.flush()


def crawl(url: str) -> None:
    import scrapy
    from scrapy.crawler import CrawlerProcess

    writer, seen = csv.writer(sys.stdout, lineterminator="\n"), {"/p/0"}

    def parse(_spider: Any, response: Any) -> Iterator[Any]:
        """It reads lxml's tree, and passes over item pipelines and repeated requests, which is Scrapy at its quickest."""
        root = response.selector.root
        cells = ["".join(cell.itertext()) for cell in root.iter("td")]
        writer.writerows(cells[start : start + 6] for start in range(0, len(cells), 6))
        for link in (anchor.get("href") for anchor in root.iter("a")):
            if link.startswith("/p/") and link not in seen:
                seen.add(link)
                yield scrapy.Request(response.urljoin(link), dont_filter=True)

    unused = [
        "COOKIES_ENABLED",
        "TELNETCONSOLE_ENABLED",
        "REFERER_ENABLED",
        "METAREFRESH_ENABLED",
        "LOG_ENABLED",
        "REMOTE_CONTROL_ENABLED",
    ]
    process = CrawlerProcess({**dict.fromkeys(unused, False), "ROBOTSTXT_OBEY": True, "CONCURRENT_REQUESTS": 8})
    process.crawl(type("Spider", (scrapy.Spider,), {"name": "faculty", "start_urls": [url], "parse": parse}))
    process.start()


async def serve(count: int) -> None:
    """Page N links to ten later ones and back to the first. It prints its port."""
    from bulk import pages

    answers = {}
    for number, page in enumerate(pages(count, 10)):
        links = [0, *range(10 * number + 1, min(10 * number + 11, count))]
        body = page.replace(b"<HR><ADDRESS>", b"".join(b'<A HREF="/p/%d">more</A>' % to for to in links) + b"<ADDRESS>")
        head = b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Length: %d\r\n\r\n" % len(body)
        answers[b"/p/%d" % number] = head + body

    async def talk(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            while True:
                path = (await reader.readuntil(b"\r\n\r\n")).split()[1]
                writer.write(answers.get(path, b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"))
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()

    server = await asyncio.start_server(talk, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["warc", path]:
            warc(path)
        case ["load", triples, path]:
            load(triples, path)
        case ["crawl", url]:
            crawl(url)
        case ["serve", count]:
            asyncio.run(serve(int(count)))
        case _:
            sys.exit(__doc__)
