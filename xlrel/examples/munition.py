"""An air-launched munition, through five years of storage, captive carry and one flight.

It shows dormant rates, rate factors, one-shot devices, a bearing that wears, and needs that change
from phase to phase. Every name and number is invented.
"""

from xlrel.examples import radar
from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Lesson, Record

_INVENTED = {"Source": "Invented"}


def _assembly(item: str, name: str) -> Record:
    return {
        "ID": item,
        "Name": name,
        "Parent": "ROUND",
        "Type": "Assembly",
        "Allocation": "Predicted",
    }


def _hardware(item: str, name: str, parent: str, dormant: float, **cells: float | str) -> Record:
    named = {column.replace("_", " "): value for column, value in cells.items()}
    row = {"ID": item, "Name": name, "Parent": parent, "Type": "Hardware"}
    return {**row, "Dormant rate": dormant, **named, **_INVENTED}


_ITEMS = [
    {"ID": "ROUND", "Name": "All-up round", "Type": "Assembly", "Allocation": "Predicted"},
    _assembly("GUIDANCE", "Guidance section"),
    _hardware("SEEKER", "Seeker", "GUIDANCE", 0.35, Failure_rate=90),
    _hardware(
        "GYRO", "Gyro spin bearing", "GUIDANCE", 0.05, Weibull_shape=2.2, Weibull_scale=2500, Age=40
    ),
    _hardware("COMPUTER", "Flight computer", "GUIDANCE", 0.12, Failure_rate=30),
    {
        "ID": "AUTOPILOT",
        "Name": "Autopilot program",
        "Parent": "GUIDANCE",
        "Type": "Software",
        "Failure rate": 40_000,
        **_INVENTED,
    },
    _assembly("CONTROL", "Control section"),
    _hardware("ACTUATOR", "Fin actuator", "CONTROL", 0.04, Failure_rate=400, Quantity=4),
    _hardware("BATTERY", "Thermal battery", "CONTROL", 0.06, Failure_probability=0.002),
    _hardware(
        "LINK", "Launcher data link", "CONTROL", 0.2, Failure_rate=60, Quantity=2, Required=1
    ),
    _assembly("PROPULSION", "Propulsion section"),
    _hardware(
        "IGNITER", "Igniter", "PROPULSION", 0.1, Failure_probability=0.01, Quantity=2, Required=1
    ),
    _hardware("MOTOR", "Rocket motor", "PROPULSION", 0.08, Failure_probability=0.003),
]

TEXT = described(
    "The round is stored sealed for five years, is then carried on an aircraft, and is fired "
    "once. Its battery, igniters and motor are one-shot devices. Either of two igniters lights "
    "the motor, and either of two data links serves until launch.",
    "It is stored in its container in an earth-covered magazine, at 5 to 35 °C. In captive carry "
    "and in flight it meets vibration and cold, which the rate factors stand for.",
    {
        "Storage failure": (
            "A fault that arises in storage and would keep the round from working. It is not "
            "found before use."
        ),
        "Mission failure": (
            "The round cannot be launched on command, or does not guide to its target."
        ),
    },
    "The warhead, the fuze, the container and the launcher.",
)

CONTENT = Content(
    sheets={
        "Project": {
            **radar.PROJECT,
            "System": "Air-launched munition",
            "Document number": "EXAMPLE-MUNITION-001",
            "Distribution statement": "An example. Every name and number in it is invented.",
            "Maintenance": "None",
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.92, **_INVENTED},
            {"ID": "R2", "Measure": "Reliability", "Value": 0.96, "Phase": "Storage", **_INVENTED},
            {"ID": "R3", "Measure": "Reliability", "Value": 0.99, "Phase": "Flight", **_INVENTED},
        ],
        "Mission": [
            {"Phase": "Storage", "Hours": 43_800, "Stored": 1, "Standby": 0, "Guided": 0},
            {"Phase": "Captive carry", "Hours": 60, "Stored": 0.5, "Standby": 0.5, "Guided": 0},
            {"Phase": "Flight", "Hours": 0.02, "Stored": 0, "Standby": 0, "Guided": 1},
        ],
        "Items": _ITEMS,
        "Utilization": [
            {"Item": "ROUND", "Stored": 0, "Standby": 0, "Guided": 1},
            {"Item": "GUIDANCE", "Stored": 0, "Standby": 1, "Guided": 1},
            {"Item": "AUTOPILOT", "Stored": 0, "Standby": 0, "Guided": 1},
            {"Item": "LINK", "Stored": 0, "Standby": 1, "Guided": 0},
        ],
        "Conditions": [
            {"Phase": "Captive carry", "Rate factor": 4},
            {"Phase": "Flight", "Rate factor": 25, "Demands": 1},
            {"Phase": "Flight", "Item": "LINK", "Required": 0},
        ],
        "Redundancy": [{"Item": "IGNITER", "Coincident share": 0.05}],
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "A bearing that has aged",
            {"Further hours": 100, "Shape": 2.2, "Scale": 2500, "Age": 40},
            "=LIFE_RELIABILITY([Further hours],[Shape],[Scale],[Age])",
            "The inputs are invented.",
        )
    ],
)
