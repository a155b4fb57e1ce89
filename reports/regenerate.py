"""Writes the PDF of every example, and the README's pictures: ``python reports/regenerate.py``.

The pictures need LibreOffice, and pdftoppm from Poppler.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
from PIL import Image, ImageChops, ImageDraw, ImageFont
from pypdf import PdfReader

from xlrel import cli
from xlrel.examples import catalog as examples
from xlrel.report import typefaces

ROOT = Path(__file__).resolve().parent.parent
REPORTS, IMAGES = ROOT / "reports", ROOT / "docs" / "images"
SHEETS = {"Requirements": "A1:E3", "Mission": "A1:F9", "Items": "A1:F14"}
PAGE = (816, 1056)  # pixels
MARGIN, HEADING = 24, 44


def main() -> int:
    workbooks = [str(ROOT / "workbooks" / f"{name}.xlsx") for name in examples.names()]
    if status := cli.main(["report", *workbooks, "--output", str(REPORTS)]):
        return status
    radar = REPORTS / "radar.pdf"
    reader = PdfReader(radar)
    summary = next(e for e in reader.outline if not isinstance(e, list) and e.title == "Summary")
    page = (reader.get_destination_page_number(summary) or 0) + 1
    _picture(radar, page, IMAGES / "report-page", dots_an_inch=96)
    with tempfile.TemporaryDirectory() as folder:
        _sheets(ROOT / "workbooks" / "radar.xlsx", Path(folder)).save(IMAGES / "workbook.png")
    return 0


def _picture(pdf: Path, page: int, stem: Path, *, dots_an_inch: int) -> Path:
    pages = ["-f", str(page), "-l", str(page), "-r", str(dots_an_inch)]
    subprocess.run(["pdftoppm", "-png", "-singlefile", *pages, pdf, stem], check=True)
    return stem.with_suffix(".png")


def _sheets(workbook: Path, folder: Path) -> Image.Image:
    """The main input sheets, one under the other, as LibreOffice prints them."""
    book = openpyxl.load_workbook(workbook)
    for sheet in book.worksheets:
        if sheet.title not in SHEETS:
            book.remove(sheet)
            continue
        sheet.print_area = SHEETS[sheet.title]
        sheet.print_options.headings = sheet.print_options.gridLines = True
        for margin in (sheet.oddHeader, sheet.oddFooter):
            if margin:
                margin.left.text = margin.center.text = margin.right.text = None
    book.save(folder / "sheets.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "sheets.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    picture, top = Image.new("RGB", PAGE, "white"), MARGIN
    font = ImageFont.truetype(typefaces.FOLDER / typefaces.BOLD.file, 22)
    for page, name in enumerate(book.sheetnames, 1):
        path = _picture(folder / "sheets.pdf", page, folder / name, dots_an_inch=200)
        whole = Image.open(path).convert("RGB")
        cells = whole.crop(ImageChops.invert(whole).getbbox())
        cells.thumbnail((PAGE[0] - 2 * MARGIN, PAGE[1]))
        ImageDraw.Draw(picture).text((MARGIN, top + 10), name, fill="black", font=font)
        picture.paste(cells, (MARGIN, top + HEADING))
        top += HEADING + cells.height + MARGIN
    return picture


if __name__ == "__main__":
    sys.exit(main())
