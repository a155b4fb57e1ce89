"""A reviewer with a calculator: each derived cell from its row, and each total from its column.

Nothing here sees the results, only what the report prints.
"""

import math
import re
from operator import mul, sub, truediv

import pytest
from scipy.stats import poisson

from tests.report.printed import Span, families, figure, tables, total, worked
from tests.reports import example_html, report_html, text_of
from tests.support import item, results
from xlrel.examples import catalog as examples

ONE = Span(1, 1)
# These hold inputs, words, or what a model gives by no arithmetic of one row.
NOT_DERIVED = (
    "items|requirements-table|prediction-methods|defaults|warnings|inputs|modules|milestones|"
    "conditions|lives|fmea-.*|facts|ranges|rare-code-table|caveats|part-conditions|part-sources|"
    "derating-table|single-points-table|part-changes-.*|severity-.*|transients"
)


def log_ratio(predicted, allowed):
    return 1 - math.log(predicted) / math.log(allowed)


def unused(predicted, allowed):
    return 1 - predicted / allowed


def survival(hazard):
    return math.exp(-hazard)


class Review:
    """One method a kind of table, named for its id."""

    def __init__(self, html):
        self.html, self.tables, self.words = html, tables(html), text_of(html)
        self.unit = 1e-6 if "are in FPMH" in self.words else 1.0
        self.hours = float(re.search(r"mission lasts (\S+) hour", self.words)[1].replace(",", ""))
        self.faults, self.count = [], 0
        for table, rows in self.tables.items():
            self.table = table
            if not re.fullmatch(NOT_DERIVED, self.table):
                getattr(self, re.sub(r"-?\d+", "", self.table).replace("-", "_"))(rows)

    def same(self, row, title, expected):
        if expected is not None and row.has(title) and (printed := row[title]) is not None:
            self.count += 1
            if not printed.meets(expected):
                self.faults.append(f"{self.table}, {row.label}, {row.text(title)}: {expected}")

    def named(self, *ids):
        return {row.name: row for name in ids for row in self.tables.get(name, ())}

    def mtbf(self, row, rate="Rate", mtbf="MTBF"):
        if row.has(rate) and row[rate] and row[rate].low:
            self.same(row, mtbf, worked(lambda r: 1 / (r * self.unit), row[rate]))

    def failures(self, *factors):
        return worked(lambda *x: math.prod(x) * self.unit, *factors)

    def sums(self, whole, parts, *titles):
        for title in filter(whole.has, titles):
            self.same(whole, title, total(part[title] for part in parts))

    def verdicts(self, rows):
        system = next(iter(self.named("roll-up", "mission-roll-up").values()), None)
        for row in rows:
            required, measure = figure(row.text("Required"), 12), row.text("Measure")
            form = unused if "≤" in row.text("Required") else log_ratio
            form = (lambda p, r: 1 - r / p) if "(hours)" in measure and form is log_ratio else form
            self.same(row, "Margin", worked(form, row["Predicted"], required))
            assert row.text("Margin").startswith("−") == row.text("Compliance").startswith("Not m")
            if system and measure == f"Mission reliability of {system.name}":
                self.same(row, "Predicted", system["Mission reliability"])

    def mission(self, rows):
        *phases, whole = rows
        self.same(whole, "Hours", total(phase.short("Hours") for phase in phases))
        for mode in list(whole.cells)[2:-1]:
            hours = (worked(mul, phase.short("Hours"), phase.short(mode)) for phase in phases)
            self.same(whole, mode, total(hours))

    def utilization(self, rows):
        whole = self.tables.get("mission-1", [None])[-1]
        for row in rows:
            hours = {
                mode: whole.short(mode) if whole else Span(self.hours, self.hours)
                for mode in list(row.cells)[1:-2]
            }
            parts = (worked(mul, row.short(mode), own) for mode, own in hours.items())
            self.same(row, "Operating time", total(parts))

    def hardware_rates(self, rows):
        for row in rows:
            self.mtbf(row)

    software_rates = other_rates = software_models = hardware_rates

    def allocated(self, rows):
        predictions = self.named("hardware-rates", "software-rates", "other-rates")
        for row in rows:
            for side in ("Allocated", "Predicted"):
                self.mtbf(row, f"{side}: Rate", f"{side}: MTBF")
            self.same(row, "Margin", worked(unused, row["Predicted: Rate"], row["Allocated: Rate"]))
            if "†" not in row.text("Set by"):
                self.same(row, "Predicted: Rate", predictions[row.name]["Rate"])

    def allocated_classes(self, rows):
        for row in rows:
            for side in ("Allocated", "Predicted"):
                self.mtbf(row, f"{side}: Rate", f"{side}: MTBF")

    def allocated_assemblies(self, rows):
        basic, mission = self.named("roll-up"), self.named("roll-up", "mission-roll-up")
        for row in rows:
            for side in ("Allocated", "Predicted"):
                self.mtbf(row, f"Basic.*{side}", f"MTBF.*{side}")
            pair = row["Mission.*Predicted"], row["Mission.*Allocated"]
            self.same(row, "Mission.*Margin", worked(log_ratio, *pair))
            if "mission-roll-up" not in self.tables:
                rates = row["Basic.*Predicted"], row["Basic.*Allocated"]
                self.same(row, "Mission.*Margin", worked(unused, *rates))
            if basic and "†" not in row.text("Set by"):
                self.same(row, "Basic.*Predicted", basic[row.name]["Basic.*Total"])
                self.same(row, "Mission.*Predicted", mission[row.name]["Mission reliability"])

    def reallocation_table(self, rows):
        allocated = self.named("allocated")
        for row in rows:
            now, predicted = row["Present.*Allocated"], row["Present.*Predicted"]
            self.same(row, "Present.*Slack", worked(sub, now, predicted))
            self.same(row, "Present.*Allocated", allocated[row.name]["Allocated: Rate"])
            self.same(row, "Present.*Predicted", allocated[row.name]["Predicted: Rate"])
            predicted = row["Re.*Predicted"] if row.has("Re.*Predicted") else predicted
            self.same(row, "Re.*New rate", worked(mul, predicted, row["Re.*Factor"]))
            self.mtbf(row, "Re.*New rate", "Re.*MTBF")

    def allocated_lives(self, rows):
        """One factor is on every way of failing."""
        predicted, allocated = self.named("lives"), self.named("allocated")
        for row in rows:
            factor = worked(lambda margin: 1 / (1 - margin), allocated[row.name]["Margin"])
            for title in filter(row.has, ("Operating rate", "Dormant rate")):
                self.same(row, title, worked(mul, predicted[row.name][title], factor))

    def mode_goals(self, rows):
        for row in rows:
            self.mtbf(row, "Allocated rate", "Allocated MTBF")
        for csci, modes in families(rows):
            parts = (worked(mul, mode.short("Share"), mode["Allocated rate"]) for mode in modes)
            self.same(csci, "Allocated rate", total(parts))

    def test_plans(self, rows):
        for csci, modes in families(rows):
            self.sums(csci, modes, "Planned.*Hours", "To .*Hours", "To .*Failures", "To .*Staff")
            for rate in filter(csci.has, ("Planned.*Rate", "To .*Rate")):
                self.same(csci, rate, total(worked(mul, m.short("Share"), m[rate]) for m in modes))

    def least_test(self, rows):
        for row in rows:
            self.mtbf(row, "Allocated rate")
            self.same(row, "Allocated rate", self.named("allocated")[row.name]["Allocated: Rate"])
        assert total(row["Share"] for row in rows).meets(ONE)

    def least_cost(self, rows):
        *choices, whole = rows
        systems = re.search(r"that of the units in (\w+) system", self.words)[1]
        count = ("one", "two", "three", "four", "five", "six").index(systems) + 1
        for row in choices:
            cells = (row.short(title) for title in ("Cost.*Non", "Cost.*Each", "Units"))
            self.same(row, "Cost.*Total", worked(lambda a, b, n: a + b * n * count, *cells))
        self.sums(whole, choices, "Cost.*Non", "Cost.*Total")

    def kinds_add_up(self, row):
        kinds = filter(row.has, (f"Basic.*{kind}" for kind in ("Hardware", "Software", "Other")))
        self.same(row, "Basic.*Total", total(row[kind] for kind in kinds))

    def roll_up(self, rows):
        hours = Span(self.hours, self.hours)
        for row in rows:
            self.kinds_add_up(row)
            self.mtbf(row, "Basic.*Total")
            if row.has("Expected"):
                self.same(row, "Expected", self.failures(row["Basic.*Total"], hours))
                self.same(row, "Mission reliability", worked(survival, row["Expected"]))
        for parent, children in families(rows):
            count = parent.short("Quantity") if parent.has("Quantity") else ONE
            for kind in filter(parent.has, ("Basic.*Hardware", "Basic.*Software", "Basic.*Other")):
                times = ONE if "Software" in kind and parent.label.endswith("*") else count
                self.same(parent, kind, worked(mul, total(c[kind] for c in children), times))

    def mission_roll_up(self, rows):
        for row in rows:
            self.same(row, "Mission reliability", worked(survival, row["Cumulative"]))
            if "MTBCF is the mission’s hours" in self.words:
                self.same(row, "MTBCF", worked(lambda h: self.hours / h, row["Cumulative"]))
        for parent, children in families(rows):
            if parent.text("Arrangement") == "Series":
                self.sums(parent, children, "Cumulative")

    def by_class(self, rows):
        for row in rows:
            hours = row.short("Hours") if row.has("Hours") else Span(self.hours, self.hours)
            if row.has("Basic.*Total"):
                self.kinds_add_up(row)
            rate = row["Basic.*Total" if row.has("Basic.*Total") else "Basic"]
            self.same(row, "Expected", self.failures(rate, hours))
            hazard = row["Cumulative" if row.has("Cumulative") else "Expected"]
            self.same(row, "Reliability of|Mission rel", worked(survival, hazard))

    by_duration = by_class

    def by_mode(self, rows):
        self.by_class(rows)
        *parts, whole = rows
        self.sums(whole, parts, "Expected", "Cumulative")
        self.same(whole, "Hours", total(part.short("Hours") for part in parts))
        system = next(iter(self.named("roll-up", "mission-roll-up").values()))
        self.same(whole, "Reliability of", system["Mission reliability"])

    def by_phase(self, rows):
        self.by_mode(rows)
        so_far = ONE
        for row in rows[:-1]:
            self.same(row, "Reliability to", worked(mul, so_far, row["Reliability of"]))
            so_far = row["Reliability to"]

    def availability(self, rows):
        for row in rows:
            self.same(row, "Downtime", worked(lambda up: 8760 * (1 - up), row["Availability"]))

    def state_figures(self, rows):
        self.availability(rows)
        mission = self.named("mission-roll-up")
        for row in rows:
            self.same(row, "Reliability", mission[row.name]["Mission reliability"])
            self.same(row, "MTBCF", mission[row.name]["MTBCF"])

    def state_list(self, rows):
        assert total(row["Steady"] for row in rows).meets(ONE)
        model = self.tables["state-figures"][int(self.table.rpartition("-")[2]) - 1]
        down = total(row["Steady"] for row in rows if row.text("Service") == "Down")
        self.same(model, "Availability", worked(sub, ONE, down))

    def transitions(self, rows):
        for row in rows:
            self.same(row, "Mean time", worked(truediv, ONE, row["Rate"]))

    def tolerance_members(self, rows):
        mission = self.named("mission-roll-up")
        for row in rows:
            failing = worked(lambda h: -math.expm1(-h), mission[row.name]["Cumulative"])
            is_followed = row.is_strong and row.has("Failure.*Through")
            self.same(row, "Failure.*Through" if is_followed else "Failure", failing)

    def tree_cut_sets(self, rows):
        events = self.named(self.table.replace("cut-sets", "importance"))
        top = figure(re.search(r"Here Q is (\S+?)[,.]? ", self.words)[1])
        for row in rows:
            names = re.split(", | and ", row.label)
            chances = (events[name]["Probability"] for name in names)
            self.same(row, "Probability", worked(lambda *p: math.prod(p), *chances))
            assert row["Probability"].low <= top.high
        assert total(row["Probability"] for row in rows).high >= top.low

    def tree_importance(self, rows):
        top = figure(re.search(r"Here Q is (\S+?)[,.]? ", self.words)[1])
        for row in rows:
            cells = row["Probability"], row["Birnbaum"], top
            self.same(row, "Criticality", worked(lambda p, b, q: p * b / q, *cells))
            self.same(row, "RAW", worked(lambda p, b, q: 1 + (1 - p) * b / q, *cells))
            self.same(row, "RRW", worked(lambda p, b, q: q / (q - p * b), *cells))

    def services_table(self, rows):
        for row in rows:
            self.same(row, "Mission reliability", worked(survival, row["Cumulative"]))

    def spares(self, rows):
        hours = figure(re.search(r"through (\S+) hours of missions", self.words)[1], 6)
        for row in rows:
            self.same(row, "Failures", self.failures(row.short("Installed"), row["Rate"], hours))
            count = int(row.text("Spares"))
            self.same(row, "Risk", worked(lambda m, n=count: poisson.sf(n, m), row["Failures"]))

    def hazards(self, rows):
        whole = rows[-1] if rows[-1].is_strong else None
        leaves, terms = rows[:-1] if whole else rows, self.named("terms")
        for row in leaves:
            units = row.short("Units") if row.has("Units") else ONE
            if row.name in terms:
                failures = worked(mul, units, terms[row.name]["Expected.*Total"])
            else:
                failures = self.failures(units, row["Rate"], row.short("Operating"))
            self.same(row, "Expected", failures)
            self.same(row, "Share", worked(truediv, row["Expected"], whole and whole["Expected"]))
        if whole:
            self.sums(whole, leaves, "Expected")
            rate = self.tables["roll-up"][0]["Basic.*Total"]
            self.same(whole, "Expected", self.failures(rate, Span(self.hours, self.hours)))

    def terms(self, rows):
        for row in rows:
            life = self.named("lives")[row.name]
            for way in ("Operating", "Dormant"):
                if life.has(f"{way} rate"):
                    failures = self.failures(life[f"{way} rate"], row.short(f"{way} hours"))
                    self.same(row, f"Expected.*{way}", failures)
            if life.has("Failure probability"):
                cells = life["Failure probability"], row.short("Demands")
                self.same(
                    row, "Expected.*On demand", worked(lambda p, n: -n * math.log1p(-p), *cells)
                )
            ways = (row[f"Expected.*{way}"] for way in ("Operating", "Dormant", "On demand"))
            self.same(row, "Expected.*Total", total(ways))

    def steps(self, rows):
        allocated, mission = self.named("allocated"), self.named("mission-roll-up")
        for parent, children in families(rows):
            if not parent.has("All units"):
                self.sums(parent, children, "Goal")
            elif not mission or mission[parent.name].text("Arrangement") == "Series":
                self.sums(parent, children, "All units")
            for row in children:
                if row.name in allocated and row["Hours"]:
                    rate = allocated[row.name]["Allocated: Rate"]
                    self.same(row, "Goal", self.failures(rate, row.short("Hours")))

    def item_ranking(self, rows):
        name = re.search(rf'id="{self.table}".*?items to (\w+)', self.html, re.DOTALL)[1]
        verdict = self.named("verdicts")[name]
        form = (lambda p, w: 1 - p / w) if "(hours)" in verdict.text("Measure") else None
        form = form or (lambda p, w: log_ratio(w, p))
        for row in rows:
            self.same(row, "Importance", worked(form, verdict["Predicted"], row["Prediction"]))

    def intervals(self, rows):
        for row in rows:
            self.same(row, "Predicted", self.named("verdicts")[row.name]["Predicted"])
            error = worked(lambda p: math.sqrt(p * (1 - p) / 10_000), row["Probability"])
            self.same(row, "Sampling error$", error)

    def stages(self, rows):
        for row in rows:
            for title, cell in list(row.cells.items())[3:]:
                required = figure(re.search(r"\((.*)\)", title)[1], 12)
                assert (figure(cell).low >= required.low) == cell.endswith(", met")

    def remedies(self, rows):
        """Both the rate and the reduction are rounded to the safe side."""
        for row in rows:
            least = worked(unused, row["Rate needed"], row["Predicted rate"])
            self.same(row, "Reduction", Span(least.low - 0.0002, least.high + 0.001))

    def plan(self, rows):
        stated = figure(re.search(r"The least is (\S+) execution", self.words)[1])
        hours = total(row.short("Execution") for row in rows)
        assert Span(hours.low * 0.999, hours.high).meets(stated)

    def growth_estimates(self, rows):
        rate, mtbf = rows[:2]
        for of_rate, of_mtbf in (("Estimate",) * 2, ("Lower", "Upper"), ("Upper", "Lower")):
            self.same(mtbf, of_mtbf, worked(lambda r: 1 / (r * self.unit), rate[of_rate]))

    def growth_stages(self, rows):
        *stages, whole = rows
        for row in stages:
            cells = row.short("Failures"), row.short("From"), row.short("To")
            self.same(row, "Mean rate", worked(lambda n, a, b: n / (b - a) / self.unit, *cells))
        assert int(whole.text("Failures")) == sum(int(row.text("Failures")) for row in stages)
        assert f"The log holds {whole.text('Failures')} failures" in self.words

    def growth_models(self, rows):
        weights = [figure(row.text("Weight").replace("< ", "<")) for row in rows]
        assert total(filter(None, weights)).meets(ONE)
        for row in rows:
            if row["AIC"]:  # twice the count of parameters
                penalty = worked(lambda aic, fit: aic + 2 * fit, row["AIC"], row["Log"])
                assert any(penalty.meets(Span(2 * n, 2 * n)) for n in (1, 2, 3))

    def part_methods(self, rows):
        *methods, whole = rows
        self.sums(whole, methods, "Rows", "Parts", "Rate")
        for row in methods:
            self.same(row, "Share", worked(truediv, row["Rate"], whole["Rate"]))

    def largest_parts(self, rows):
        whole = self.tables["part-methods"][-1]
        for row in rows:
            self.same(row, "Share", worked(truediv, row["Rate"], whole["Rate"]))

    def parts(self, rows):
        rates = {}
        for row in rows:
            if row.has("Generic"):
                cells = (row.short(title) for title in ("Quantity", "Generic", "Quality"))
                self.same(row, "Rate", worked(lambda *x: math.prod(x), *cells))
            if row.is_strong or (row.has("Generic") and row.label):
                own = rates[row.label or row.text("Part")] = []
            if not row.is_strong:
                own.append(row["Rate"])
        for name, of_parts in rates.items():
            self.same(self.named("hardware-rates")[name], "Rate", total(of_parts))


@pytest.mark.parametrize("name", examples.names())
def test_every_table_of_an_example_adds_up(name):
    review = Review(example_html(name))
    assert review.faults == []
    assert review.count > (5 if name == "handbook" else 35)


def test_so_do_those_by_class_with_common_software_and_a_repeated_assembly():
    items = [
        item("S"),
        item("CH", "S", Quantity=3, Required=2),
        item("H", "CH", "Hardware", 2e-3, Quantity=2),
        item("P", "CH", "Software", 1e-4),
        item("RACK", "S", Quantity=2),
        item("FAN", "RACK", "Hardware", 3e-5, Quantity=4),
        item("CREW", "S", "Other", 1e-4),
    ]
    analysis = results(
        Items=items,
        Requirements=[{"ID": "R1", "Measure": "Reliability", "Value": 0.95}],
        Severity=[{"Item": "S", "Major": 0.3, "Minor": 0.7}],
        Transients=[{"Item": "S", "Transient share": 0.4}],
    )
    review = Review(report_html(analysis))
    assert {"by-class", "by-duration", "allocated-classes", "other-rates"} <= review.tables.keys()
    assert review.faults == []


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("ground-station", ">2,338<", ">51.21<"),  # a mission rate among basic ones
        ("missile", ">2,800<", ">784.1<"),  # a slack on another basis
        ("drone", ">0.01080<", ">4.828E−05<"),  # a cumulative hazard beside a share of all failures
        ("radar", ">65.19<", ">65.22<"),
    ],
)
def test_a_figure_at_odds_is_found(name, right, wrong):
    assert right in example_html(name)
    assert Review(example_html(name).replace(right, wrong)).faults
