import json
import math

import pytest
from pypdf import PdfReader

from benchmarks.growth import public_logs
from xlrel.errors import Findings
from xlrel.workbook.logs.bare_log import Conditions, read_bare_log
from xlrel.workbook.reading.open import open_book

TIMES = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]
RATE = 100 / sum(math.log(1500 / t) for t in TIMES) / 1500


@pytest.fixture
def growth(run, tmp_path):
    """Run on a CSV file whose lines are given apart by "|"."""

    def growth(text, *options):
        path = tmp_path / "log.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        status, out, err = run("growth", path, *options)
        return json.loads(out) if "--json" in options and not status else (status, out, err)

    return growth


def column(header, values):
    return "|".join([header, *map(str, values)])


def test_every_data_sheet_of_sfrat_is_read_as_it_stands(shared_data):
    folder = shared_data / "growth"
    logs, book = public_logs(folder), open_book(folder / "sfrat_model_data.xlsx", Findings())
    names = [name for name in book.names if "_" not in name]
    others = {"SS3": 278, "S2": 54, "S2IF": 54, "S2FC": 54, "S27": 41, "SS4": 197, "CDS": 351}
    assert len(names) == 33
    for name in names:
        record = read_bare_log(book, name, Conditions(), Findings()).record
        if name in others:
            assert sum(record.counts or [len(record.times)]) == others[name]
            continue
        log = logs[f"sfrat_{name.lower()}"]
        assert record.times == pytest.approx(log.times), name
        assert record.counts == (None if log.counts is None else tuple(log.counts)), name


def test_rows_out_of_order_are_named(run, shared_data):
    status, _, err = run(
        "growth", shared_data / "growth/sfrat_model_data.xlsx", "--sheet", "data13"
    )
    assert status == 0
    assert "DATA13!B59: the times are out of order at rows 59, 69" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--sheet: SYS1, SYS2"),
        (("--sheet", "SYS9"), "no sheet"),
        (("--sheet", "GO_EM_FT"), "no header"),
    ],
)
def test_the_sheet_must_be_named(run, shared_data, options, message):
    status, _, err = run("growth", shared_data / "growth/sfrat_model_data.xlsx", *options)
    assert status == 2
    assert message in err


def test_musas_system_1_becomes_a_pdf(run, shared_data, tmp_path):
    path = tmp_path / "system1.pdf"
    options = ("--end-time", 91208, "--model", "musa-basic", "--target-rate", 1e-4, "-o", path)
    assert run("growth", shared_data / "growth/musa_sys1.csv", *options)[0] == 0
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    for expected in ("136 failures in 91,208", "a = 141.93", "FIGURE 3.", "named by the user"):
        assert expected in text


def test_each_layout_gives_the_same_rate(growth):
    waits = [later - earlier for earlier, later in zip([0, *TIMES], TIMES, strict=False)]
    for text, options in [
        (column("Cumulative time", TIMES), ("--end-time", 1500)),
        (column("time", TIMES), ("--end-time", 1500)),
        (column("Time between failures", waits), ("--end-time", 1500)),
        (column("FT (min)", [60 * t for t in TIMES]), ("--end-time", 90_000)),
        (column("FT", [t / 4 for t in TIMES]), ("--end-time", 375, "--copies", 4)),
        (column("FT", [1, *(t + 9 for t in TIMES)]), ("--end-time", 1509, "--change-time", 9)),
        (
            column("FT,Severity", ["1,b", *(f"{t},A" for t in TIMES)]),
            ("--end-time", 1500, "--severity", "a"),
        ),
    ]:
        found = growth(text, *options, "--model", "crow-amsaa", "--json")
        assert found["present_rate"]["value"] == pytest.approx(RATE), text
        assert found["time_unit"] == ("hours" if "min" in text else None)


@pytest.mark.parametrize(
    "text",
    [
        "End time,Failures|20,9|40,3|60,1",
        "CFC,T|9,20|13,60|12,40",
        "Date,Test hours,Failures|2026-01-09,20,3|2026-01-02,20,9|2026-01-16,20,1",
        "Length,Copies,Count|10,2,9|20,1,3|0,1,0|5,4,1",
        "Day,Failures|20,4|20,5|40,3|60,1",
    ],
)
def test_each_layout_of_counts(growth, text):
    found = growth(text, "--json")
    # Counts that fall to a third in each interval.
    assert found["models"][0]["parameters"] == pytest.approx({"a": 13.5, "b": math.log(3) / 20})


def test_counts_with_quiet_time_and_a_change(growth):
    options = ("--end-time", 100, "--change-time", 20, "--model", "constant", "--json")
    found = growth("T,FC|20,9|40,3|60,1", *options)
    assert found["present_rate"]["value"] == pytest.approx(4 / 80)


def test_the_summary_gives_reasons_and_no_number_for_a_refused_model(growth):
    status, out, _ = growth(column("FT", [40, 70, 85, 93, 97, 99, 100]), "--target-rate", 0.001)
    assert status == 0
    assert "musa-basic has no estimate: the failures show no growth" in out
    assert out.count("musa-basic") == 1
    assert "Further test, time units not known" in " ".join(out.split())


def test_a_header_that_the_numbers_belie_is_questioned(growth):
    assert "cumulative already" in growth(column("Time between", TIMES))[2]
    assert "head the column Time between" in growth(column("FT", [3, 30, 9, 81, 15, 9, 2, 91]))[2]


def test_an_mtbf_beyond_the_test_is_flagged(growth):
    _, _, err = growth(
        column("FT", [1, 2, 4, 7, 13, 30]), "--end-time", 400, "--model", "musa-basic"
    )
    assert "far longer than the whole test" in err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("FT|1|-2|3", (), '!A3: cumulative time "-2" is negative'),
        ("FT|1|2|30", ("--end-time", 20), "!A4: the test ends at 20, before the last failure"),
        ("FT|1|2", (), "!A2: too few failures: 2"),
        ("FT", (), "too few failures"),
        ("3|30|113|194", (), "!A1: no header says what the numbers are"),
        ("Time|3|30|113|194", (), "!A1: these times could be cumulative or between"),
        (column("Hours", [3, 30, 113, 81, 115, 9, 2, 91, 112, 15, 138]), (), "could be cumulative"),
        ("Hours,Failures|40,5|40,3|40,1", (), "ends of periods or their lengths"),
        ("Duration|40|20|70", (), "need their counts"),
        ("Date|2026-01-02|2026-01-05|2026-01-09", (), "Dates alone"),
        ("T,Failures|5,1|9,2|20,3|70,4", (), "!B2: these never fall"),
        ("T,Failure|5,1|9,0|20,0|70,1", (), "do not number the failures"),
        ("T,FC,CFC|1,5,5|2,3,9|3,1,10", (), "!C3: the failures so far come to 8"),
        ("T,CFC|1,5|2,4|3,9", (), "!B3: the cumulative failures fall"),
        ("T,FC|1,5|2,|3,1", (), "!B3: failures is missing"),
        ("T,FC|0,5|2,1|3,1", (), "no test time"),
        ("T,FC|1,5|2,2|3,1", ("--change-time", 1.5), "the end of a period"),
        ("T,FC|1,5|2,2|3,1", ("--end-time", 2), "before this last period"),
        ("Item,FT|A,1|B,2|A,3", (), "several items"),
        ("FT,Copies|1,2|2,2|3,2", (), "the column Copies"),
        ("FT|1|2|5%", (), "not a unit of time"),
        ("FT|1|2|3", ("--change-time", 3), "between the start and the end"),
        ("FT|1|2|3", ("--severity", "1"), "each needs one"),
        ("FT|1|2|3", ("--confidence", 90), "--confidence must be"),
        ("FT|1|2|3", ("--end-time", "nan"), "--end-time must be"),
        ("FT|1|2|3", ("--effort-per-hour", 2), "needs --target-rate"),
        ("FT|1|2|3", ("--model", "x"), "is not one of"),
        ("FT|7|9|10", ("--model", "musa-basic"), "Musa basic has no estimate"),
        ("FT|1|2|4|7", ("--end-time", 400, "--model", "jelinski-moranda"), "present rate of 0"),
    ],
)
def test_bad_input(growth, text, options, message):
    status, out, err = growth(text, *options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_whole_workbook_is_sent_to_the_other_commands(run, tmp_path):
    run("new", tmp_path / "terminal.xlsx", "--example", "growth")
    status, _, err = run("growth", tmp_path / "terminal.xlsx", "--sheet", "Failures")
    assert status == 2
    assert "use xlrel analyze" in err


def test_a_time_beside_a_date_is_not_taken_for_test_time(growth):
    status, _, err = growth(column("Date,Time", (f"2026-01-{n:02},{n}:05" for n in range(1, 13))))
    assert status == 2
    assert "B1: beside a date, this could be the time of day" in err
