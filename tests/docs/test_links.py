"""Every relative link and picture in the manual leads somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from flashpy.files.shipped import DECKS

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TARGET = re.compile(r"\]\(([^)\s]+)[^)]*\)|(?:src|href)=\"([^\"]+)\"|^\[[^\]]+\]: +(\S+)", re.MULTILINE)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ +(.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for match in TARGET.finditer(re.sub(r"`[^`\n]*`", "code", prose(page))):
        link = urlsplit(match[match.lastindex])
        if link.scheme or link.netloc:
            continue
        path = page.parent / unquote(link.path) if link.path else page
        if not path.exists() or (
            link.fragment and path.suffix == ".md" and link.fragment not in anchors(path)
        ):
            broken.append(link.geturl())
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_pictures_and_headings_exist(page):
    assert broken_links(page) == []


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`\n[good](page.md#a-title) [web](https://example.org/a.md) `[code](code.md)`\n"
        '[`file`](gone.md) ![picture](gone.png) [heading](#gone) <img src="lost.png">\n'
    )
    assert broken_links(page) == ["gone.md", "gone.png", "#gone", "lost.png"]


def test_the_examples_that_pages_name_are_shipped():
    """`flashpy new` takes any other name for that of a starter deck, so a stale one would go unnoticed."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    named = set(re.findall(r"flashpy new (\w+)(?=[`\s])", text))
    assert named
    assert named <= {deck.stem for deck in DECKS.glob("*.inp")}
