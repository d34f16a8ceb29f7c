"""The fenced blocks of the manual."""
import re
from collections import namedtuple
from pathlib import Path

PAGES = sorted((Path(__file__).resolve().parents[2] / "docs").glob("*.md"))
Block = namedtuple("Block", "page line language text")


def blocks(pages=PAGES):
    for page in pages:
        text = page.read_text(encoding="utf-8")
        for found in re.finditer(r"(?ms)^```(\w*)\n(.*?)^```$", text):
            yield Block(page, text.count("\n", 0, found.start()) + 1, found[1], found[2])
