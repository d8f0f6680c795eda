"""The links between the Markdown pages."""

import re
from pathlib import Path

import pytest

from support.markdown import BLOCK

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def prose_of(page):
    text = page.read_text(encoding="utf-8")
    return BLOCK.sub(lambda block: "" if block["ticks"] else block[0], text)


def links_in(page):
    """Gives the file and the anchor of each link within the repository."""
    prose = re.sub(r"`[^`]*`", "", prose_of(page))
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose):
        yield ((page.parent / path).resolve() if path else page), anchor


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_link_leads_somewhere(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links_in(page)
        if not file.exists() or (anchor and anchor not in anchors_in(file))
    ]
    assert broken == []


def test_each_page_is_listed():
    lists = [ROOT / "docs/README.md", ROOT / "CONTRIBUTING.md", ROOT / "docs/command-line.md"]
    listed = {file for page in lists for file, _ in links_in(page)}
    assert set(ROOT.glob("docs/**/*.md")) - listed == set()
