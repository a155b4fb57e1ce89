"""A satellite terminal in test: measured failures replace the early prediction.

All of it is invented. The failure logs are simulated from seed 189: the software's by Musa's
logarithmic model, and the transceiver's by a power law with beta 0.6.
"""

import math
import random
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Lesson, Record

SEED = 189
SIMULATED = f"Simulated from seed {SEED}"

FIRST_DAY = datetime(2026, 6, 1)
PERIOD = timedelta(weeks=2)
TRANSCEIVER_PERIODS = [(240, 2)] * 4 + [(280, 3)] * 9  # hours, copies
FIRST_BUILD_HOURS, SECOND_BUILD_HOURS = 300, 2000


def _arrivals(rng: random.Random, time_of: Callable[[float], float], end: float) -> Iterator[float]:
    """A Poisson process in which ``time_of(n)`` is the time by which n failures are expected."""
    expected = 0.0
    while True:
        expected -= math.log(1 - rng.random())
        if (time := time_of(expected)) >= end:
            return
        yield time


def _software_failures(rng: random.Random) -> Iterator[Record]:
    builds = ((0, FIRST_BUILD_HOURS, 0.2), (FIRST_BUILD_HOURS, SECOND_BUILD_HOURS, 0.4))
    for start, hours, first_rate in builds:
        for time in _arrivals(rng, lambda n: 25 * math.expm1(n / 25), hours * first_rate):
            yield {
                "Item": "CTRL",
                "Cumulative time": round(start + time / first_rate, 2),
                "Severity": "1222233"[int(7 * rng.random())],
                "Description": SIMULATED,
            }


def _transceiver_failures(rng: random.Random) -> Iterator[Record]:
    total = sum(hours * copies for hours, copies in TRANSCEIVER_PERIODS)
    for time in _arrivals(rng, lambda n: (n / 0.22) ** (1 / 0.6), total):
        for number, (hours, copies) in enumerate(TRANSCEIVER_PERIODS):
            if time < hours * copies:
                day = PERIOD.days * number + int(PERIOD.days * time / (hours * copies))
                date = FIRST_DAY + timedelta(days=day)
                yield {"Item": "XCVR", "Date": date, "Description": SIMULATED}
                break
            time -= hours * copies


_RNG = random.Random(SEED)

TEXT = described(
    "The terminal links a command post to a satellite. Its transceiver and its control software "
    "are new, and are in growth test. Its antenna drive and power supply are in service "
    "elsewhere, and their rates are known. Nothing is redundant.",
    "It operates in an air-conditioned shelter on a parked truck. The test is run at the same "
    "temperature, and with recorded traffic.",
    {
        "Failure": (
            "The terminal drops the link, or corrupts traffic, so that an operator must restart "
            "or replace something. The logs count each occurrence."
        ),
        "Non-relevant failure": (
            "One caused by the test equipment, or by an operator’s error. It is left out of the "
            "logs."
        ),
    },
    "The shelter, the generator and the satellite.",
)

CONTENT = Content(
    sheets={
        "Project": {
            "Title": "Reliability Growth and Prediction Report",
            "System": "Satellite terminal",
            "Document number": "EXAMPLE-GROWTH-001",
            "Revision": "A",
            "Date": "2026-12-21",
            "Contract": "EXAMPLE-0004 (invented)",
            "CDRL": "A001",
            "Prepared by": "Example contractor (invented)",
            "Prepared for": "Example program office (invented)",
            "Marking": "EXAMPLE",
            "Distribution statement": f"An invented example. Failure logs: {SIMULATED.lower()}.",
            "Development phase": "Development test",
            "Rate unit": "FPMH",
        },
        "Requirements": [
            {"ID": "R1", "Item": "TERM", "Measure": "MTBF", "Value": 70, "Source": "Invented"},
            {
                "ID": "R2",
                "Item": "TERM",
                "Measure": "MTBF",
                "Value": 120,
                "Milestone": "End of test",
                "Source": "Invented",
            },
        ],
        "Mission": [
            {"Phase": "Watch", "Hours": 20, "Standby": 0.6, "Traffic": 0.4},
            {"Phase": "Surge", "Hours": 4, "Traffic": 1},
        ],
        "Items": [
            {
                "ID": "TERM",
                "Name": "Satellite terminal",
                "Type": "Assembly",
                "Allocation": "Complexity",
            },
            {
                "ID": "XCVR",
                "Name": "Transceiver",
                "Parent": "TERM",
                "Type": "Hardware",
                "Complexity": 1,
            },
            {
                "ID": "CTRL",
                "Name": "Control software",
                "Parent": "TERM",
                "Type": "Software",
                "Complexity": 3,
            },
            *(
                {"ID": item, "Name": name, "Parent": "TERM", "Type": "Hardware"}
                | {"Failure rate": rate, "Known": True, "Source": "Invented"}
                for item, name, rate in (("ANT", "Antenna drive", 420), ("PS", "Power supply", 180))
            ),
        ],
        "Utilization": [{"Item": "CTRL", "Standby": 0.2, "Traffic": 0.8}],
        "Software": [
            {"Item": "CTRL", "Model": "Growth", "SLOC": 60_000, "Language": "C", "MIPS": 25}
        ],
        "Milestones": [{"Milestone": "End of test", "Test completed": 1}],
        "Failures": [*_software_failures(_RNG), *_transceiver_failures(_RNG)],
        "Tests": [
            {"Item": "CTRL", "Hours": FIRST_BUILD_HOURS, "Copies": 1},
            {
                "Item": "CTRL",
                "Hours": SECOND_BUILD_HOURS,
                "Copies": 1,
                "Change": "Second waveform added",
            },
            *(
                {
                    "Item": "XCVR",
                    "Start": FIRST_DAY + number * PERIOD,
                    "End": FIRST_DAY + (number + 1) * PERIOD - timedelta(days=1),
                    "Hours": hours,
                    "Copies": copies,
                }
                for number, (hours, copies) in enumerate(TRANSCEIVER_PERIODS)
            ),
        ],
        "Growth": [
            {
                "Item": "CTRL",
                "Planned hours": 5000,
                "Effort per hour": 0.2,
                "Effort per failure": 24,
                "Source": SIMULATED,
            },
            {
                "Item": "XCVR",
                "Planned hours": 20_000,
                "Initial MTBF": 70,
                "First phase": 1000,
                "Growth rate": 0.38,
                "Source": SIMULATED,
            },
        ],
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "Plan a test that demonstrates an MTBF",
            {"Lower MTBF": 150, "Ratio": 2, "Producer's risk": 0.2, "Consumer's risk": 0.2},
            "=DEMO_FIXED([Lower MTBF],[Ratio],[Producer's risk],[Consumer's risk])",
            "The inputs are invented.",
        )
    ],
)
