"""The HTML form, users' text in it, and house style."""

import base64
import re
from html.parser import HTMLParser

import pytest

import xlrel
from tests.reports import DESCRIBED, text_of
from tests.support import item, results, save
from xlrel.report.numbering import roman

ITEMS = [item("S"), item("A", "S", "Hardware", 1e-4), item("B", "S", "Software", 2e-4)]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes = [], []
        self.html = path.read_text("utf-8")
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    return xlrel.analyze(
        xlrel.load(save(tmp_path_factory.mktemp("w") / "w.xlsx", Items=ITEMS, Text=DESCRIBED))
    )


@pytest.fixture
def with_templates(analysis, tmp_path):
    def write(files):
        for name, content in files.items():
            (tmp_path / "own" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "own" / name).write_text(content, "utf-8")
        notices = xlrel.write_report(analysis, tmp_path / "r.html", templates=tmp_path / "own")
        return Page(tmp_path / "r.html"), notices

    return write


def test_html_is_one_file_whose_links_all_lead_somewhere(analysis, tmp_path):
    assert xlrel.write_report(analysis, str(tmp_path / "r.HTML")) == ()
    page = Page(tmp_path / "r.HTML")
    sources = page.values("src") + re.findall(r'url\("(.*?)"\)', page.html)
    assert len(sources) >= 3  # the fonts
    assert all(source.startswith("data:") for source in sources)
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert {link.removeprefix("#") for link in page.values("href")} <= set(ids)
    assert analysis.system.origin.sha256 in page.html
    assert 'content: "";' in page.html  # no marking is given, and none is made up


def test_whatever_the_user_types_stays_text(tmp_path):
    typed = """<u x="1">{{ 6*7 }}</style></text>'<x-ref to="no">&amp;"""
    fields = (
        "Title",
        "System",
        "Marking",
        "Document number",
        "Contract",
        "Prepared by",
        "Abstract",
    )
    analysis = results(
        Project=dict.fromkeys(fields, typed) | {"Documentation page": True},
        Mission=[{"Phase": typed, "Hours": 1, typed: 1}, {"Phase": "B", "Hours": 1, "M": 1}],
        Items=[*ITEMS, item("<u>", "S", "Hardware", 0.1, Name=typed, Source=typed)],
        Requirements=[{"ID": typed, "Measure": "MTBF", "Value": 1e4, "Mode": typed}],
        Text=[{"Section": own, "Title": typed, "Text": typed} for own in ("Scope", "Acronyms")],
        Revisions=[{"Revision": typed}],
        Approvals=[{"Role": typed}],
    )
    xlrel.write_report(analysis, tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert not {"u", "x-ref"} & set(page.tags)
    assert page.html.count("</style>") == 1
    assert text_of(page.html).count(typed) > 15


def test_own_templates_replace_or_extend_the_built_in_ones(with_templates):
    page, notices = with_templates(
        {
            "house.css": "h1 { color: teal }",
            "cover.html": '<p>Our cover of {{ fields.System }}</p>{% include "xlrel/cover.html" %}',
            "sections/critical.html": "{% macro in_critical() %}<p>Ours.</p>{% endmacro %}",
            "covr.html": "",
        }
    )
    for text in ("h1 { color: teal }", "Our cover of S", '<section class="cover">', "<p>Ours.</p>"):
        assert text in page.html
    assert notices == (
        "covr.html in the folder of templates replaces no template, and none uses it",
    )


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("\n{% if %}", r"cover.html, line 2: Expected an expression"),
        ("{{ nothing }}", r"cover.html, line 1: 'nothing' is undefined"),
        ("{{ results.__class__.__name__ }}", "is unsafe"),
        ("{{ system.origin.path.read_bytes() }}", "is unsafe"),
        ("{{ system.items.clear() }}", "is unsafe"),
        ('{% include "../w.xlsx" %}', "there is no template"),
        ('{{ ref("nowhere") }}', 'refers to "nowhere"'),
    ],
)
def test_a_faulty_template_is_refused_with_its_place(with_templates, tmp_path, template, message):
    with pytest.raises(xlrel.InputError, match=message):
        with_templates({"cover.html": template})
    assert not (tmp_path / "r.html").exists()


def test_a_logo_is_embedded(analysis, tmp_path):
    logo = tmp_path / "logo.svg"
    logo.write_bytes(b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    xlrel.write_report(analysis, tmp_path / "r.html", logo=logo)
    encoded = base64.b64encode(logo.read_bytes()).decode()
    assert f"data:image/svg+xml;base64,{encoded}" in Page(tmp_path / "r.html").values("src")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("r.docx", {}, "must end in .pdf or .html"),
        ("r.html", {"pdfa": True}, "as PDF/A"),
        ("r.html", {"paper": "legal"}, "neither letter nor a4"),
        ("r.html", {"templates": "absent"}, "does not exist"),
        ("r.html", {"logo": "absent.png"}, "cannot read the logo"),
        ("r.html", {"logo": __file__}, "not a PNG, JPEG or SVG"),
    ],
)
def test_bad_options_are_refused(analysis, tmp_path, name, options, message):
    with pytest.raises(xlrel.InputError, match=message):
        xlrel.write_report(analysis, tmp_path / name, **options)


def test_a_workbook_that_has_changed_is_not_attached(tmp_path):
    analysis = xlrel.analyze(xlrel.load(save(tmp_path / "w.xlsx", Items=ITEMS, Text=DESCRIBED)))
    save(tmp_path / "w.xlsx", Items=ITEMS[:2])
    with pytest.raises(xlrel.InputError, match="has changed since"):
        xlrel.write_report(analysis, tmp_path / "r.pdf", attach=True)


def test_a_file_of_macros_need_hold_only_those_that_it_changes(with_templates):
    page, _ = with_templates(
        {"macros.html": "{% macro named(item) %}Our {{ item.id }}{% endmacro %}"}
    )
    assert "Our A" in page.html
    assert "TABLE I." in page.html


def test_roman_numerals():
    assert [roman(n) for n in (4, 9, 14, 40, 1994)] == ["IV", "IX", "XIV", "XL", "MCMXCIV"]
