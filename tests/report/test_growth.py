from dataclasses import replace
from pathlib import Path

import pytest
from markupsafe import Markup

import xlrel
from tests.support import item, results
from xlrel.analysis.prediction.growth_study import study_of
from xlrel.core.growth import MODELS
from xlrel.errors import Cell
from xlrel.examples.growth import CONTENT
from xlrel.model.growth import FailureRecord
from xlrel.report.growth import write_growth_report

WAITS = (3, 1, 30, 2, 9, 1, 80, 4, 20, 2, 150, 11, 35, 400, 6, 90)
TIMES = tuple(float(sum(WAITS[: n + 1])) for n in range(len(WAITS)))


def text_of(path):
    return Markup(path.read_text(encoding="utf-8").partition("<main")[2]).striptags()


def standalone(found, path):
    write_growth_report(
        found, path, source=Path("log.csv"), sheet=None, sha256="0", in_hours=True, warnings=()
    )
    return text_of(path)


def test_the_system_report_shows_each_item_and_the_test_it_needs(tmp_path):
    found = results(**CONTENT.sheets)
    xlrel.write_report(found, tmp_path / "report.html")
    text = text_of(tmp_path / "report.html")
    for measured in found.growth.items:
        assert f"Failure rate against test time: {measured.item.name}" in text
        assert f"Growth models compared: {measured.item.name}" in text
        assert (
            f"needs about {round(measured.study.further.time.value, -2):,.0f} more hours of test"
            in text
        )
    for expected in ("Second waveform added", "three units running", "fault exposure ratio K"):
        assert expected in text


def test_an_assembly_without_a_goal_and_with_markup_in_its_name(tmp_path):
    found = results(
        Items=[item("S", Name="<i>Rig</i>"), item("A", "S", "Hardware", 1e-3)],
        Failures=[{"Item": "S", "Cumulative time": time} for time in TIMES],
    )
    xlrel.write_report(found, tmp_path / "report.html")
    text = text_of(tmp_path / "report.html")
    assert "Reliability growth: <i>Rig</i>" in text
    assert "growth is tracked here" in text
    assert "Test still needed" not in text


@pytest.mark.parametrize("model", ["jelinski-moranda", "crow-amsaa", "duane", "constant"])
def test_every_model_can_be_reported(tmp_path, model):
    found = study_of(FailureRecord(TIMES, None, 850.0, Cell("Log", 2, 1)), model)
    text = standalone(replace(found, target_rate=1e-3), tmp_path / "log.html")
    assert f"The {MODELS[model].title} model puts the failure rate" in text
    assert ("does not bring the rate down" in text) == (model == "constant")


def test_the_shortest_log_can_be_reported(tmp_path):
    found = study_of(FailureRecord((50.0,), (1,), 50.0, Cell("Log", 2, 1)), "constant")
    text = standalone(replace(found, target_rate=0.03), tmp_path / "log.html")
    assert "too short to test for a trend" in text
    assert "meets the target rate of 0.0300 per hour, but its upper bound does not" in text
