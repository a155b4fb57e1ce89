"""A redundant satellite ground station: standby models, fault-tolerant software and a fault tree.

It shows most structures, three ways to allocate through them, and a matrix FMEA. The mission is a
month of service. Every name and number is invented, and costs are in thousands of dollars.
"""

from collections.abc import Mapping
from typing import Any

from xlrel.examples import radar
from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Lesson, Record

_BASE: Mapping[str, Any] = radar.CONTENT.sheets


def _row(item: str, name: str, parent: str, kind: str, cells: Record) -> Record:
    named = {column.replace("_", " "): value for column, value in cells.items()}
    return {"ID": item, "Name": name, "Parent": parent, "Type": kind, **named}


def _assembly(item: str, name: str, parent: str = "STATION", **cells: object) -> Record:
    return _row(item, name, parent, "Assembly", cells)


def _hardware(item: str, name: str, parent: str, rate: float, **cells: object) -> Record:
    return _row(
        item, name, parent, "Hardware", {"Failure rate": rate, "Source": "Invented", **cells}
    )


def _software(item: str, name: str, parent: str, rate: float, **cells: object) -> Record:
    return _row(
        item, name, parent, "Software", {"Failure rate": rate, "Source": "Invented", **cells}
    )


_ITEMS = [
    {
        "ID": "STATION",
        "Name": "Ground station",
        "Type": "Assembly",
        "Allocation": "Predicted",
        "MTTR": 8,
        "Recovery time": 0.1,
    },
    _assembly("ANTENNA", "Antenna", Allocation="Least cost"),
    _hardware("FEED", "Feed and reflector", "ANTENNA", 3, MTTR=48),
    _hardware("DRIVE", "Drive motor", "ANTENNA", 60, Quantity=3, Required=2),
    _hardware("ENCODER", "Position encoder", "ANTENNA", 40, Quantity=2, Required=1),
    _hardware("RECEIVER", "Receiver", "STATION", 90, Quantity=2, Structure="Hot standby"),
    _hardware(
        "AMPLIFIER",
        "Power amplifier module",
        "STATION",
        250,
        Quantity=4,
        Structure="K of N with repair",
        Required=3,
    ),
    _assembly("MODEM", "Modem", Quantity=2, Structure="Cold standby", Allocation="Predicted"),
    _hardware("MODEM-HW", "Modem chassis", "MODEM", 120),
    _software("MODEM-SW", "Modem firmware", "MODEM", 4),
    _assembly(
        "SERVER", "Control server", Quantity=2, Structure="Hot standby", Allocation="Predicted"
    ),
    _hardware("SERVER-HW", "Server hardware", "SERVER", 45),
    _software("SERVER-SW", "Station control program", "SERVER", 70),
    _assembly("COMMAND", "Command checking", Structure="NVP", Allocation="Musa"),
    _software("CHECK-A", "Checker, version A", "COMMAND", 30),
    _software("CHECK-B", "Checker, version B", "COMMAND", 35),
    _software("CHECK-C", "Checker, version C", "COMMAND", 40),
    _software("VOTER", "Voter", "COMMAND", 2),
    _assembly("ORBIT", "Orbit determination", Structure="Recovery block", Allocation="Predicted"),
    _software("FILTER", "Kalman filter", "ORBIT", 150),
    _software("BATCH", "Batch least squares", "ORBIT", 250),
    _software("RESIDUALS", "Residual test", "ORBIT", 6),
    _assembly("TIMING", "Time reference", Structure="State diagram", Allocation="Predicted"),
    _hardware("GNSS", "Satellite time receiver", "TIMING", 30),
    _hardware("CLOCK", "Rubidium clock", "TIMING", 12),
    _assembly("POWER", "Site power", Structure="Fault tree", Allocation="Predicted"),
    _hardware("GRID", "Utility feed", "POWER", 100, Known=True, MTTR=2),
    _hardware("GENERATOR", "Generator", "POWER", 25),
    _hardware("TRANSFER", "Transfer switch", "POWER", 4),
    _hardware("UPS-A", "Uninterruptible supply A", "POWER", 20),
    _hardware("UPS-B", "Uninterruptible supply B", "POWER", 20),
    _hardware("PANEL", "Distribution panel", "POWER", 1),
]

_COVERAGES = {"Detection coverage": 0.99, "Isolation coverage": 0.99, "Recovery coverage": 0.995}

_REDUNDANCY: list[Record] = [
    {"Item": "RECEIVER", **_COVERAGES, "Manual recovery time": 0.5},
    {"Item": "AMPLIFIER", "Repair crews": 1},
    {
        "Item": "SERVER",
        **_COVERAGES,
        "Software detection coverage": 0.98,
        "Software isolation coverage": 0.99,
        "Software recovery coverage": 0.92,
        "Manual recovery time": 0.5,
    },
    {"Item": "COMMAND", "Coincident share": 0.05},
    *({"Item": f"CHECK-{version}", "Role": "Version", "Highest rate": 80} for version in "ABC"),
    {"Item": "VOTER", "Role": "Voter"},
    {"Item": "ORBIT", "Coincident share": 0.1},
    {"Item": "FILTER", "Role": "Version"},
    {"Item": "BATCH", "Role": "Version"},
    {"Item": "RESIDUALS", "Role": "Acceptance test"},
]

_STATES = (
    ("Locked", True, "The clock follows satellite time"),
    ("Holdover", True, "The receiver has failed, and the clock runs free"),
    ("Direct", True, "The clock has failed, and the receiver gives the time"),
    ("Drifted", False, "The free clock has drifted out of tolerance"),
    ("Lost", False, "Both have failed"),
)
_TRANSITIONS = (
    ("Locked", "Holdover", "Failure of", "GNSS"),
    ("Locked", "Direct", "Failure of", "CLOCK"),
    ("Holdover", "Locked", "Mean time", 8),
    ("Holdover", "Drifted", "Mean time", 72),
    ("Holdover", "Lost", "Failure of", "CLOCK"),
    ("Direct", "Locked", "Mean time", 24),
    ("Direct", "Lost", "Failure of", "GNSS"),
    ("Drifted", "Locked", "Mean time", 8),
    ("Lost", "Direct", "Mean time", 8),
)
_GATES = (
    ("NO-POWER", "OR", "PANEL, NO-SOURCE, NO-UPS", "The equipment loses power"),
    ("NO-SOURCE", "AND", "GRID, NO-BACKUP", "No source feeds the site"),
    ("NO-BACKUP", "OR", "GENERATOR, TRANSFER", "The generator does not take over"),
    ("NO-UPS", "AND", "UPS-A, UPS-B", "Both supplies fail"),
)
# Item, option, rate in FPMH, non-recurring cost, and cost a copy.
_OPTIONS = (
    ("FEED", "Standard", 6, 0, 40),
    ("FEED", "Sealed", 3, 20, 55),
    ("FEED", "Under a radome", 1, 150, 120),
    ("DRIVE", "Catalogue", 90, 0, 6),
    ("DRIVE", "Screened", 60, 10, 14),
    ("DRIVE", "Redesigned", 45, 190, 7),
    ("ENCODER", "Optical", 40, 0, 2),
    ("ENCODER", "Resolver", 15, 25, 3),
)
_SERVICES = ("Telemetry", "Commanding", "Tracking")
_FMEA = (
    ("ANTENNA", "Loses pointing", "No signal in either direction", _SERVICES),
    ("RECEIVER", "No output", "The downlink is lost", ("Telemetry", "Tracking")),
    ("AMPLIFIER", "Low power", "The uplink is lost", ("Commanding", "Tracking")),
    ("MODEM", "Loses lock", "No frames pass", ("Telemetry", "Commanding")),
    ("SERVER", "Error handling: exception goes unhandled", "Passes are not run", _SERVICES),
    ("COMMAND", "Output: invalid", "A bad command is sent", ("Commanding",)),
    ("ORBIT", "Process: computes from bad inputs", "The orbit is wrong", ("Tracking",)),
    ("TIMING", "Drifts", "Ranges are wrongly timed", ("Tracking",)),
    ("POWER", "No output", "The station stops", _SERVICES),
)


def _rows(
    header: tuple[str, ...], rows: tuple[tuple[object, ...], ...], **same: str
) -> list[Record]:
    return [{**same, **dict(zip(header, row, strict=True))} for row in rows]


TEXT = described(
    "The station tracks satellites, receives their telemetry and sends them commands, around the "
    "clock. Its radio equipment, servers, time reference and power are redundant. Three versions "
    "of a checker vote on each command, and orbit determination falls back on a second method.",
    "The antenna stands outdoors under a radome, at −30 to +45 °C. All else is in an "
    "air-conditioned room. A technician is on call, and spares are held on site.",
    {
        "Mission failure": (
            "Telemetry, commanding or tracking is lost, however briefly, or a wrong command is "
            "sent. A switch-over that succeeds is not one."
        ),
        "Basic failure": (
            "Any fault that calls for a repair or a restart, whether or not the service goes on."
        ),
        "Downtime": (
            "The time from a mission failure until the service is back. Planned maintenance is "
            "not counted."
        ),
    },
    "The satellites, the network to the control center, and outages caused by weather.",
)

CONTENT = Content(
    sheets={
        "Project": {
            **_BASE["Project"],
            "System": "Satellite ground station",
            "Document number": "EXAMPLE-STATION-001",
            "Distribution statement": "An example. Every name and number in it is invented.",
            "Mission hours": 720,
            "Currency": "thousand dollars",
            "Maintenance": "Continuous",
            "Spares period": 8760,
            "Production quantity": 6,
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.95, "Source": "Invented"},
            {"ID": "R2", "Measure": "Availability", "Value": 0.9995, "Source": "Invented"},
        ],
        "Items": _ITEMS,
        "Utilization": [{"Item": "ORBIT", "Mission": 0.25}],
        "Software": _rows(
            ("Item", "SLOC"),
            (("CHECK-A", 4000), ("CHECK-B", 4800), ("CHECK-C", 5600), ("VOTER", 300)),
        ),
        "Redundancy": _REDUNDANCY,
        "States": _rows(("State", "Up", "Description"), _STATES, Item="TIMING"),
        "Transitions": [
            {"Item": "TIMING", "From": start, "To": end, column: value}
            for start, end, column, value in _TRANSITIONS
        ],
        "Costs": _rows(
            ("Item", "Option", "Failure rate", "Non-recurring cost", "Recurring cost"), _OPTIONS
        ),
        "Gates": _rows(("Gate", "Type", "Inputs", "Description"), _GATES, Item="POWER"),
        "FMEA": [
            {"Item": item, "Failure mode": mode, "Effect": effect, **dict.fromkeys(services, True)}
            for item, mode, effect, services in _FMEA
        ],
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "K of N with repair",
            {"Rate per hour": 0.001, "Units": 3, "Required": 2, "Hours": 1000, "MTTR": 4},
            "=MARKOV_K_OF_N([Rate per hour],[Units],[Required],[Hours],[MTTR])",
            "The inputs are invented.",
        )
    ],
)
