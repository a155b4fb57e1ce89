"""The fighter radar of the Handbook's example 1: five hardware items and five programs in series.

The mission, the utilizations and the rates are the Handbook's (tables 3 to 5). The requirements and
the document's details are invented.
"""

from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Lesson, Record, across

MODES = ("Idle", "Scan", "Track", "Maintenance")

PHASES = (
    ("Start-up", 0.1, (1, 0, 0, 0)),
    ("Taxi", 0.1, (1, 0, 0, 0)),
    ("Climb", 0.2, (0.5, 0.5, 0, 0)),
    ("Loiter", 1.0, (0, 0.8, 0.2, 0)),
    ("Attack", 0.3, (0, 0.33, 0.67, 0)),
    ("Return", 0.2, (0.5, 0.5, 0, 0)),
    ("Land", 0.1, (1, 0, 0, 0)),
    ("Shut-down", 0.2, (0, 0, 0, 1)),
)

Leaf = tuple[str, str, float, tuple[float, ...]]  # ID, name, rate in FPMH, utilization by mode

HARDWARE: tuple[Leaf, ...] = (
    ("PS", "Power supply", 15, (0.8, 1, 1, 0.8)),
    ("BITE", "Built-in test equipment", 11, (0.8, 0.5, 0.5, 1)),
    ("PG", "Pulse generator", 25, (1, 1, 1, 0.1)),
    ("SCAN-HW", "Scan module", 25, (0.1, 1, 0.1, 0.05)),
    ("TRACK-HW", "Track module", 35, (0.05, 0.05, 1, 0.05)),
)
SOFTWARE: tuple[Leaf, ...] = (
    ("EXEC", "Executive", 50, (0.05, 0.05, 0.05, 0.2)),
    ("TEST", "Self-test program", 10, (0.75, 0.05, 0.05, 0.4)),
    ("SCAN-SW", "Scan program", 100, (0.05, 0.9, 0, 0)),
    ("TRACK-SW", "Track program", 100, (0.05, 0, 0.9, 0)),
    ("CAL", "Calibration program", 10, (0.1, 0, 0, 0.4)),
)


def by_mode(fractions: tuple[float, ...]) -> dict[str, float]:
    return {mode: share for mode, share in zip(MODES, fractions, strict=True) if share}


def _group(group: str, kind: str, leaves: tuple[Leaf, ...], source: str) -> list[Record]:
    head = {"ID": group, "Name": f"Radar {kind.lower()}", "Parent": "RADAR", "Type": "Assembly"}
    shared = {"Parent": group, "Type": kind, "Source": source}
    return [
        head | {"Allocation": "Predicted"},
        *(
            {"ID": item, "Name": name, "Failure rate": rate, **shared}
            for item, name, rate, _ in leaves
        ),
    ]


PROJECT = {
    "Title": "Reliability Allocation and Prediction Report",
    "System": "Fighter offensive radar",
    "Document number": "EXAMPLE-RADAR-001",
    "Revision": "A",
    "Date": "2026-12-21",
    "Contract": "EXAMPLE-0001 (invented)",
    "CDRL": "A001",
    "Prepared by": "Example contractor (invented)",
    "Prepared for": "Example program office (invented)",
    "Marking": "EXAMPLE",
    "Distribution statement": "An example. Its requirements and names are invented.",
    "Development phase": "Preliminary design",
    "Rate unit": "FPMH",
}
MISSION: list[Record] = [
    {"Phase": name, "Hours": hours, **by_mode(shares)} for name, hours, shares in PHASES
]
ITEMS: list[Record] = [
    {
        "ID": "RADAR",
        "Name": "Offensive radar",
        "Type": "Assembly",
        "Allocation": "Predicted",
    },
    *_group("HW", "Hardware", HARDWARE, "Handbook, table 5"),
    *_group("SW", "Software", SOFTWARE, "Handbook, table 4"),
]
UTILIZATION: list[Record] = [
    {"Item": item, **by_mode(shares)} for item, _, _, shares in HARDWARE + SOFTWARE
]
FRONT_MATTER: dict[str, list[Record]] = {
    "Revisions": [{"Revision": "A", "Date": "2026-12-21", "Description": "First issue."}],
    "Approvals": [
        {"Role": role} for role in ("Reliability engineer", "Chief engineer", "Program manager")
    ],
}

TEXT = described(
    "The radar searches for targets and tracks them for a single-seat fighter. A pulse generator "
    "feeds a scan module and a track module, and built-in test equipment watches them. An "
    "executive runs four other CSCIs as the mode calls for them. Nothing is redundant.",
    "The equipment is in an uninhabited bay of the aircraft, with forced-air cooling. It meets "
    "the vibration of fighter flight, and bay air of −40 to +71 °C.",
    {
        "Mission failure": (
            "The radar cannot scan or track for more than five seconds while the mission calls "
            "for it, or it shows a false track that the pilot acts on."
        ),
        "Software failure": (
            "A CSCI stops, or gives a result outside its specification, so that it must be "
            "restarted. Each occurrence counts, even from a known fault."
        ),
        "Non-relevant failure": (
            "One caused by damage, by a maintenance error, or by aircraft power outside its "
            "limits. It is not counted."
        ),
    },
    "The antenna, the cabling and the aircraft’s power.",
)

CONTENT = Content(
    sheets={
        "Project": PROJECT,
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.9997, "Source": "Invented"},
        ],
        "Mission": MISSION,
        "Items": ITEMS,
        "Utilization": UTILIZATION,
        **FRONT_MATTER,
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "Divide a goal in proportion to the predictions",
            {
                "Goal per hour": 0.8,
                "Mission hours": 6,
                **across("CSCI", 3),
                "Predicted per hour": (0.5, 0.9, 0.2),
                "Active hours": (2, 3, 1),
            },
            "=ALLOC_PREDICTED([Goal per hour],[Predicted per hour],[Active hours],[Mission hours])",
            "The Notebook's procedure 6.3-7. The result has one row a CSCI.",
        )
    ],
)
