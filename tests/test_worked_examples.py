"""The manual's worked examples give what their pages say. tests/manual.py has their form.

Each quoted line is a line of the output, in which "..." stands for any text. Each figure in bold is
a result of the command before it, to the digits printed.
"""

import re
from decimal import Decimal

import pytest

from tests.manual import DOCS, steps

PAGES = [page for page in sorted(DOCS.glob("*.md")) if "```console" in page.read_text("utf-8")]


def is_among(figure, results):
    printed = Decimal(figure.rstrip("%").replace(",", "").replace("−", "-"))
    half_a_digit = 0.5001 * 10.0 ** printed.as_tuple().exponent
    scales = [100] if figure.endswith("%") else [1, 1e6]  # the JSON's rates are per hour, not FPMH
    numbers = map(float, re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", results))
    return any(abs(n * scale - float(printed)) <= half_a_digit for n in numbers for scale in scales)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_give_what_the_page_says(run, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    results = ""
    for arguments, text in steps(page.read_text("utf-8")):
        if arguments is None:
            figures = re.findall(r"\*\*(−?\d[\d,.E−+]*%?)\*\*", text)
            assert [figure for figure in figures if not is_among(figure, results)] == []
            continue
        _, out, err = run(*arguments)
        printed = [" ".join(line.split()) for line in (err + out).splitlines()]
        for line in text:
            pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
            assert any(re.fullmatch(pattern, one) for one in printed), f"{line}\n\n{err}{out}"
        has_json = arguments[0] in ("analyze", "growth", "fault-tree", "diff")
        results = run(*arguments, "--json")[1] if has_json else out
