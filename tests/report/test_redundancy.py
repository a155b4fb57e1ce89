import itertools

from tests.analysis.test_optimal import analyzed, table_7, voted
from tests.analysis.test_structures import hot_pair, unit
from tests.report.printed import tables
from tests.reports import report_html, report_text
from tests.support import item
from xlrel.core.state_models import Coverage, hot_standby
from xlrel.examples import catalog as examples
from xlrel.report import state_layout, svg


def test_a_state_model_with_its_figures_states_and_transitions():
    text = report_text(analyzed(**hot_pair()))
    assert "PAIR | 0.99194 | 123,634 | 81,624 | 0.9999867 | 0.1167 |" in text
    assert "4 | Up | Backup failed, undetected |" in text
    assert "0 | 4 | λ(1 − Cd) | 5.000E−06 |" in text


def test_what_a_state_model_lacks_is_said():
    assert "because a failure rate is lacking" in report_text(analyzed(**hot_pair(rate=None)))
    text = report_text(analyzed(Items=unit("Cold standby")))
    assert "the workbook gives no MTTR or Recovery time" in text


def test_the_interactions_with_their_roles():
    text = report_text(analyzed(**examples.example("radar-interactions")[0].sheets))
    assert "XMTR | Transmitter with standby | Reconfiguration | 1.122E−10 |" in text
    assert "XMTR-2 | Transmitter 2 | Spare | 1.010E−05 |" in text


def test_least_cost_with_its_break_even():
    text = report_text(analyzed(**table_7(10)))
    assert "costs 2.6." in text
    assert "From 40 systems on, it is cheaper to take “As it is” for HW and “Tested more”" in text


def test_an_untested_version_stands_out():
    html = report_html(analyzed(**voted("Musa", (2, 10, 10, 30))))
    assert "<strong>The plan leaves C untested.</strong>" in html


def test_a_large_diagram_is_a_table_and_keeps_text_as_text():
    names = [f"<b>{n}</b>" for n in range(30)]
    found = analyzed(
        Items=[item("S", Structure="State diagram"), item("A", "S", "Hardware", 0.01)],
        States=[{"Item": "S", "State": name, "Up": name != names[-1]} for name in names],
        Transitions=[
            {"Item": "S", **arrow}
            for one, other in itertools.pairwise(names)
            for arrow in (
                {"From": one, "To": other, "Failure of": "A"},
                {"From": other, "To": one, "Mean time": 2},
            )
        ],
    )
    html = report_html(found)
    assert "State diagram of" not in html and "<b>0" not in html
    rows = tables(report_html(found, list_all=True))["transitions-1"]
    assert [row.text("Mean time") for row in rows] == ["100.0", "2.000"] * 29


def test_in_the_hot_standby_diagram_no_arrow_crosses_a_state_and_no_label_hides_another():
    coverage = Coverage(0.9, 0.9, 0.9)
    chain = hot_standby(1, coverage, 1, 1)
    labels = {move[:2]: complex(2.2 * len(move.symbol), 5) for move in chain.transitions}
    layout = state_layout.lay_out(dict.fromkeys(range(5), 13 + 13j), labels)
    for points in layout.arrows.values():
        assert not any(state.holds(points).any() for state in layout.states.values())
    for one, other in itertools.combinations([*layout.labels.values(), *layout.states.values()], 2):
        assert not one.holds(other.centre, other.half)
    across = [point.real for points in layout.arrows.values() for point in points]
    assert max(across) - min(across) < svg.WIDTH
