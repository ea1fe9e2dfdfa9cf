"""The examples of the manual and the README run, and print what they show."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/rank.md", "README.md"])
def test_the_examples(page):
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert blocks
    names = {}
    for kind, code in blocks:
        if kind == "python":
            exec(code, names)
        else:
            session = doctest.DocTestParser().get_doctest(code, {}, page, page, 0)
            session.globs = names
            failed, tried = doctest.DocTestRunner().run(session, clear_globs=False)
            assert (failed, tried > 0) == (0, True)
