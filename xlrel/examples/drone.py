"""A survey drone that misses its reliability requirement, with the ways to meet it.

Everything in it is invented. The report shows how sure the compliance is, the change in each single
item that would close the gap, the least further test, and the milestone that first meets it.
"""

from typing import Any

from xlrel.examples.prose import described
from xlrel.workbook.content import Content

MODES = ("Cruise", "Survey", "Recovery")

# ID, name, parent, failures per million hours, error factor, further cells.
HARDWARE: tuple[tuple[str, str, str, float, float | None, dict[str, Any]], ...] = (
    ("MOTOR", "Motor and controller", "AIR", 900, 2, {"Quantity": 6, "Required": 5}),
    ("BATT", "Battery pack", "AIR", 480, 3, {}),
    ("FRAME", "Airframe and wiring", "AIR", 25, None, {"Known": True}),
    ("FCC", "Flight computer", "AVIONICS", 60, 2, {}),
    ("IMU", "Inertial unit", "AVIONICS", 400, 3, {"Quantity": 2, "Required": 1}),
    ("LINK", "Data link", "AVIONICS", 45, 2, {}),
    ("CAMERA", "Camera and gimbal", "PAYLOAD", 210, None, {}),
)
# ID, name, parent, lines, hours of system test.
SOFTWARE = (
    ("FLIGHT", "Flight control", "AVIONICS", None, 2800),
    ("NAV", "Navigation", "AVIONICS", 26_000, 2000),
    ("MAP", "Mapping", "PAYLOAD", 18_000, 1500),
)
# ID, name, lines, utilization by mode.
MODULES = (
    ("ROUTE", "Route following", 17_000, (0.4, 0, 0)),
    ("PATTERN", "Survey patterns", 22_000, (0, 0.4, 0)),
    ("LAND", "Landing and lost-link handling", 5_000, (0, 0, 0.4)),
)
UTILIZATION = {
    "FLIGHT": (0.4, 0.4, 0.4),
    "NAV": (0.3, 0.3, 0.3),
    "PAYLOAD": (0, 1, 0),
    "MAP": (0, 0.5, 0),
} | {module: shares for module, _, _, shares in MODULES}


def by_mode(fractions: tuple[float, ...]) -> dict[str, float]:
    return {mode: share for mode, share in zip(MODES, fractions, strict=True) if share}


TEXT = described(
    "The drone maps fields from the air in sorties of two hours. It flies on five of its six "
    "motors, and on one of its two inertial units. Three CSCIs fly it, navigate and build the "
    "map.",
    "It flies below 120 m in daylight, at 0 to 40 °C, in wind of up to 10 m/s and without rain. "
    "It is inspected and repaired between sorties.",
    {
        "Mission failure": ("The drone crashes, lands early, or comes back without a usable map."),
        "Basic failure": (
            "Any fault that calls for a repair or a restart, such as the loss of one motor."
        ),
    },
    "The ground station, bird strikes and the pilot’s errors.",
)

CONTENT = Content(
    sheets={
        "Project": {
            "Title": "Reliability Allocation and Prediction Report",
            "System": "Survey drone (invented)",
            "Document number": "EXAMPLE-DRONE-001",
            "Revision": "B",
            "Date": "2026-12-21",
            "Prepared by": "Example contractor (invented)",
            "Prepared for": "Example program office (invented)",
            "Marking": "EXAMPLE",
            "Distribution statement": "An example. All of its data are invented.",
            "Development phase": "Critical design",
            "Rate unit": "FPMH",
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.995, "Source": "Invented"},
            {"ID": "R2", "Measure": "MTBF", "Value": 90, "Source": "Invented"},
        ],
        "Mission": [
            {"Phase": "Out", "Hours": 0.4, "Cruise": 1},
            {"Phase": "On site", "Hours": 1.2, "Cruise": 0.1, "Survey": 0.9},
            {"Phase": "Home", "Hours": 0.4, "Cruise": 0.75, "Recovery": 0.25},
        ],
        "Items": [
            {"ID": "DRONE", "Name": "Survey drone", "Type": "Assembly"},
            *(
                {"ID": item, "Name": name, "Parent": "DRONE", "Type": "Assembly"}
                for item, name in (
                    ("AIR", "Air vehicle"),
                    ("AVIONICS", "Avionics"),
                    ("PAYLOAD", "Payload"),
                )
            ),
            *(
                {"ID": item, "Name": name, "Parent": parent, "Type": "Hardware"}
                | {"Failure rate": rate, "Error factor": factor, "Source": "Invented", **cells}
                for item, name, parent, rate, factor, cells in HARDWARE
            ),
            *(
                {"ID": item, "Name": name, "Parent": parent, "Type": "Software"}
                for item, name, parent, _, _ in SOFTWARE
            ),
            *(
                {"ID": item, "Name": name, "Parent": "FLIGHT", "Type": "Module"}
                for item, name, _, _ in MODULES
            ),
        ],
        "Utilization": [{"Item": item, **by_mode(shares)} for item, shares in UTILIZATION.items()],
        "Software": [
            *(
                {"Item": item, "Model": "Musa", "SLOC": lines, "Language": "Ada", "MIPS": 1}
                | {"Test hours": hours}
                for item, _, _, lines, hours in SOFTWARE
            ),
            *({"Item": item, "SLOC": lines} for item, _, lines, _ in MODULES),
        ],
        "Milestones": [
            {"Milestone": "First flight", "Test completed": "70%"},
            {"Milestone": "Qualification", "Test completed": "85%"},
            {"Milestone": "Release", "Test completed": "100%"},
            {"Milestone": "First update", "Test completed": "125%"},
        ],
        "Ranges": [
            {"Input": "Fault exposure ratio", "Low": "90%", "High": "110%", "Source": "Invented"},
            {"Item": "NAV", "Input": "Fault density", "Low": 3, "High": 10, "Source": "Invented"},
            {"Item": "MAP", "Input": "SLOC", "Low": 17_000, "High": 21_000, "Source": "Invented"},
        ],
        "Text": TEXT,
    },
)
