"""The PDF, read back with Poppler and pypdf."""

import io
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from itertools import accumulate
from operator import sub
from pathlib import Path

import pdfplumber
import pytest
from PIL import Image
from pypdf import PdfReader

import xlrel
from tests.report.hard_case import hard_case
from tests.reports import DESCRIBED, example_results, report_html
from tests.support import item, results, save

pytestmark = pytest.mark.skipif(
    not shutil.which("pdftotext") and not os.environ.get("CI"), reason="needs Poppler"
)
TOP, BOTTOM = 76, 66  # the margins, in points


@dataclass
class Printed:
    results: object
    path: Path
    notices: tuple

    def __post_init__(self):
        self.reader = PdfReader(self.path)
        pages = self.text("-layout").split("\f")[:-1]
        self.pages = [[" ".join(ln.split()) for ln in p.splitlines() if ln.strip()] for p in pages]
        self.labels = [lines[-2] for lines in self.pages]

    def text(self, option):
        command = ["pdftotext", option, "-enc", "UTF-8", self.path, "-"]
        return subprocess.run(command, capture_output=True, check=True).stdout.decode()

    def rows_of(self, caption):
        """The lines from a table's caption on."""
        lines = [line for page in self.pages for line in page]
        start = next(n for n, s in enumerate(lines) if re.fullmatch(rf"TABLE \S+ {caption}\.", s))
        return lines[start:]

    def fonts(self):
        resources = (page["/Resources"]["/Font"].values() for page in self.reader.pages)
        return {font["/BaseFont"].partition("+")[2] for own in resources for font in own}


def printed(analysis, path, **options):
    return Printed(analysis, path, xlrel.write_report(analysis, path, **options))


@pytest.fixture(scope="module")
def radar(tmp_path_factory):
    return printed(example_results("radar"), tmp_path_factory.mktemp("r") / "r.pdf")


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    return printed(results(**hard_case()), tmp_path_factory.mktemp("hard") / "h.pdf", paper="a4")


@pytest.fixture(params=["radar", "hard"])
def each(request):
    return request.getfixturevalue(request.param)


def test_weasyprint_warns_of_nothing(each):
    assert not any(notice.startswith("WeasyPrint") for notice in each.notices)


def test_every_page_has_the_marking_and_the_document_number(each):
    setting = each.results.system.setting
    identity = f"{setting('Document number')}, Revision {setting('Revision')}, {setting('Date')}"
    assert len(each.pages) > 10
    for lines in each.pages:
        assert lines[0] == lines[-1] == setting("Marking")
        assert lines[1] == identity


def test_front_matter_is_numbered_in_roman_and_the_body_from_one(each):
    start = each.labels.index("1")
    assert each.labels[1:start] == ["ii", "iii", "iv", "v", "vi", "vii"][: start - 1]
    assert each.labels[start:] == [str(n) for n in range(1, len(each.pages) - start + 1)]


def test_the_contents_give_the_page_of_each_entry(radar):
    lines = [line for page in radar.pages[: radar.labels.index("1")] for line in page]
    kind, checked = "", 0
    for line in lines[lines.index("CONTENTS") :]:
        kind = {"Figures": "FIGURE ", "Tables": "TABLE "}.get(line, kind)
        if entry := re.fullmatch(r"(\S+) (.+?) (?:\. ?)+(\d+)", line):
            number, title, label = entry.groups()
            page = " ".join(radar.pages[radar.labels.index(label)])
            heading = rf"{kind}{re.escape(number)}\.? {re.escape(title)}"
            assert re.search(heading, page, re.IGNORECASE), line
            checked += 1
    assert checked > 30


def test_the_summary_is_one_page(each):
    page = each.pages[each.labels.index("1") - 1]
    assert page[2] == "SUMMARY"
    assert any("A prediction is not a measurement" in line for line in page)


def test_bookmarks_and_references_lead_to_their_pages(radar):
    reader = radar.reader
    sections = [entry for entry in reader.outline if not isinstance(entry, list)]
    assert len(sections) > 15
    for entry in sections:
        assert entry.title.upper() in radar.pages[reader.get_destination_page_number(entry)]
    links = {a["/Dest"] for page in reader.pages for a in page.get("/Annots", ()) if "/Dest" in a}
    assert "roll-up" in links
    assert links <= reader.named_destinations.keys()
    page = radar.pages[reader.get_destination_page_number(reader.named_destinations["roll-up"])]
    assert any("Predicted values by item" in line for line in page)


def is_rounding_of(text, value):
    mantissa, _, exponent = text.replace(",", "").replace("−", "-").partition("E")
    power = int(exponent or 0)
    last_place = 10.0 ** (power - len(mantissa.partition(".")[2]))
    return abs(float(mantissa) * 10.0**power - value) <= 0.5001 * last_place


def test_its_numbers_are_those_of_the_json(radar):
    document = radar.results.to_json()
    roll_up = radar.rows_of("Predicted values by item")
    allocation = radar.rows_of("Allocated and predicted rates of one unit")

    def row(lines, name):
        return next(line for line in lines if line.startswith(f"{name} ")).split()[1:]

    for entry in document["items"]:
        predicted, allocated = entry["predicted"], entry["allocated"]
        kinds = ("hardware", "software", "basic")
        rates = [1e6 * predicted[f"{kind}_failure_rate"] for kind in kinds]
        cells = row(roll_up, entry["id"])
        assert all(map(is_rounding_of, cells, [*rates, predicted["mtbcf"]])), cells
        assert is_rounding_of(cells[5], predicted["reliability"])
        if entry["type"] == "Assembly":
            continue
        cells = [cell.strip("+%") for cell in row(allocation, entry["id"])[1:]]
        values = [1e6 * allocated["failure_rate"], allocated["mtbf"]]
        values += [1e6 * predicted["failure_rate"], predicted["mtbf"], 100 * entry["margin"]]
        assert len(cells) == 5
        assert all(map(is_rounding_of, cells, values)), cells
    (requirement,) = document["requirements"]
    *_, required, allocated, predicted, margin, verdict = row(radar.pages[3], "R1")
    assert (float(required), verdict) == (requirement["required"], "Met")
    assert is_rounding_of(allocated, requirement["allocated"])
    assert is_rounding_of(margin.strip("+%"), 100 * requirement["margin"])
    assert predicted == "0.999703"  # Handbook, example 1


def test_only_bundled_fonts_are_embedded(each):
    assert each.fonts()
    assert all(name.startswith("xlrel-") for name in each.fonts())


def test_nothing_runs_into_the_side_margins(hard):
    edges = re.findall(r'<word xMin="(\S+)" yMin="\S+" xMax="(\S+)"', hard.text("-bbox"))
    assert float(hard.reader.pages[0].mediabox.width) == pytest.approx(595.3, abs=0.1)
    assert min(float(left) for left, _ in edges) > 63.6 - 1
    assert max(float(right) for _, right in edges) < 595.3 - 63.6 + 1


@pytest.mark.parametrize("name", ["ground-station", "drone", "growth"])
def test_floating_figures_keep_their_order_cover_nothing_and_fill_the_pages(name, tmp_path):
    pdf = printed(example_results(name), tmp_path / "r.pdf")
    lines = [line for page in pdf.pages for line in page]
    numbers = [int(found[1]) for line in lines if (found := re.match(r"FIGURE (\d+)\.", line))]
    assert numbers == list(range(1, report_html(pdf.results).count("<figcaption>") + 1))
    with pdfplumber.open(pdf.path) as document:
        for page in document.pages[1:-1]:
            body = page.crop((0, TOP - 2, page.width, page.height - BOTTOM + 2))
            marks = sorted((o["top"], o["bottom"]) for o in body.chars + body.lines + body.curves)
            reached = [TOP, *accumulate((bottom for _, bottom in marks), max)]
            starts = [*(top for top, _ in marks), page.height - BOTTOM]
            assert max(map(sub, starts, reached)) < (page.height - TOP - BOTTOM) / 3, page
            assert max(char["x1"] for char in body.chars) < page.width - 71, page
            for rule in (o for o in body.rects if o["width"] > 467 and o["height"] < 1):
                assert not any(c["top"] + 2 < rule["top"] < c["bottom"] - 2 for c in body.chars)


def test_a_brief_report_is_a_few_pages(tmp_path):
    pdf = printed(example_results("ground-station"), tmp_path / "r.pdf", brief=True)
    assert pdf.labels == ["1", "2", "3", "4"][: len(pdf.pages)]
    assert all(lines[0] == lines[-1] == "EXAMPLE" for lines in pdf.pages)


def test_a_table_that_runs_on_is_marked_as_continued(hard):
    continued = 0
    for before, lines in zip(hard.pages, hard.pages[1:], strict=False):
        if found := re.fullmatch(r"(TABLE \S+) Continued\.", lines[2]):
            assert [line for line in before if line.startswith("TABLE ")][-1].startswith(found[1])
            assert not lines[3].startswith("TABLE ")
            continued += 1
    assert continued > 3


def test_the_cover_and_the_front_matter_hold_the_users_fields(hard):
    cover = " ".join(hard.pages[0])
    for text in ("INVENTED-26-C-0001", "CUI category: Invented", "who may have this report"):
        assert text in cover
    assert hard.pages[1][2] == "REPORT DOCUMENTATION PAGE"
    assert any(str(len(hard.pages)) in line.split() for line in hard.pages[1][-5:])
    assert {"REVISIONS", "APPROVALS"} <= set(hard.pages[2])


def test_an_archive_keeps_text_as_text_and_has_the_same_bytes_each_time(tmp_path):
    picture, logo = tmp_path / "named.png", tmp_path / "logo.png"
    Image.new("RGB", (7, 7)).save(picture)
    Image.new("RGB", (30, 10)).save(logo)
    marking = r'A "B" \ }</style>'
    name = f'<img src="{picture.as_uri()}">'
    workbook = save(
        tmp_path / "w.xlsx",
        Project={"Marking": marking, "Title": "{{ 6 * 7 }} <b>", "System": name},
        Items=[item("S", None, "Hardware", 1e-4)],
        Text=DESCRIBED,
    )
    path, again = tmp_path / "a.pdf", tmp_path / "b.pdf"
    pdf = printed(xlrel.analyze(xlrel.load(workbook)), path, attach=True, logo=logo)
    assert pdf.notices == ()
    assert all(lines[0] == lines[-1] == marking for lines in pdf.pages)
    assert "{{ 6 * 7 }} <b>" in pdf.pages[0]
    assert {image.image.size for image in pdf.reader.pages[0].images} == {(30, 10)}
    assert pdf.reader.attachments["w.xlsx"] == [workbook.read_bytes()]
    assert b'pdfaid:part="3"' in pdf.reader.trailer["/Root"]["/Metadata"].get_data()
    command = [sys.executable, "-m", "xlrel", "report", workbook, "--attach", "--logo", logo]
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    subprocess.run([*command, "-o", again], check=True, env=environment, capture_output=True)
    assert again.read_bytes() == path.read_bytes()


def test_a_template_cannot_embed_a_file_and_the_refusal_is_reported(tmp_path):
    picture = tmp_path / "picture.png"
    Image.new("RGB", (7, 7)).save(picture)
    (tmp_path / "report.html").write_text(f'<p>Text</p><img src="{picture.as_uri()}">', "utf-8")
    analysis = results(Items=[item("S", None, "Hardware", 1e-4)], Text=DESCRIBED)
    (notice,) = xlrel.write_report(analysis, tmp_path / "r.pdf", templates=tmp_path)
    assert notice.startswith("WeasyPrint: Failed to load image")
    assert not PdfReader(io.BytesIO((tmp_path / "r.pdf").read_bytes())).pages[0].images
