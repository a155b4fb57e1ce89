"""A pump controller of three boards and its firmware, predicted from its parts by MIL-HDBK-217F.

Everything in it is invented, but for the handbook's tables. It began as xlrel new --from
controller-bom.csv. The proposed types were then confirmed, and the library, the stresses and the
derating limits filled in. Two parts are overstressed, and the power board misses its
requirement, to show the derating table and the advice.
"""

from pathlib import Path
from typing import Any

from xlrel.errors import Findings
from xlrel.examples.prose import described
from xlrel.workbook.bom.importing import imported
from xlrel.workbook.content import Content
from xlrel.workbook.reading.open import open_book

BOM = Path(__file__).with_name("controller-bom.csv")

Cells = dict[str, Any]


def cells(**named: Any) -> Cells:
    """An underscore stands for a space."""
    return {name.replace("_", " "): value for name, value in named.items()}


def typed(part_type: str, **named: Any) -> Cells:
    return {"217F type": part_type, "Quality level": "commercial", **cells(**named)}


def plastic(part_type: str, pins: int, **named: Any) -> Cells:
    return typed(part_type, Pins=pins, Package_type="Nonhermetic", Rated_temperature=125, **named)


def makers(fit: float, **named: Any) -> Cells:
    scaling = cells(Test_temperature=55, Activation_energy=0.7, Rated_temperature=125, **named)
    return {"Maker's FIT": fit, **scaling, "Source": "Maker's report (invented)"}


BOARD = "Circuit board, plated through holes"
LIBRARY = {
    "EX-1003": cells(Rated_temperature=150),
    "EX-1004": cells(Rated_voltage=60, Rated_current=3, Rated_temperature=150),
    "EX-1005": cells(Rated_voltage=80, Rated_power=4, Rated_temperature=175, Thermal_resistance=40),
    "EX-1006": makers(3.1, Thermal_resistance=42),
    "EX-1007": plastic("MOS linear, 1-100 transistors", 4, Thermal_resistance=60),
    "EX-1009": cells(Capacitance=220, Rated_voltage=50, Rated_temperature=105),
    "EX-1010": cells(Capacitance=47, Rated_voltage=6.3, Rated_temperature=125),
    "EX-1011": cells(Capacitance=0.1, Rated_voltage=50),
    "EX-1012": cells(Rated_power=0.1),
    "EX-1013": cells(Rated_power=1),
    "EX-1015": typed(BOARD, Holes=140, Planes=2),
    "EX-2001": makers(8, Thermal_resistance=45),
    "EX-2002": plastic("MOS PROM/UVEPROM/EEPROM/EAPROM, 16K-64K bits", 8, Write_cycles=500),
    "EX-2003": cells(Device_hours=231_000, Test_failures=0, Test_confidence=0.6)
    | cells(Test_temperature=125, Activation_energy=0.7, Source="Maker's life test (invented)"),
    "EX-2004": typed("MOS linear, 101-300 transistors"),
    "EX-2006": cells(Frequency=16),
    "EX-2012": typed(BOARD, Holes=520, Planes=6),
    "EX-3001": cells(Rated_current=8, Contact_form="SPDT", Rated_temperature=85)
    | cells(Construction="5-20 A medium power: armature"),
    "EX-3002": cells(Rated_voltage=45, Rated_power=0.25),
    "EX-3003": cells(Rated_voltage=100),
    "EX-3006": plastic("Bipolar linear, 1-100 transistors", 8),
    "EX-3007": cells(Generic_rate=1.8, Similar_item="Sensor of the earlier pump")
    | cells(Environment_factor=1.5, Complexity_factor=1, Stress_factor=1)
    | cells(Part_family="Other", Source="Field returns (invented)"),
    "EX-3008": cells(Generic_rate=0.12, Element_groups=6, Part_family="Other")
    | cells(Environment_factor=1, Complexity_factor=1, Stress_factor=1.2, Source="Invented"),
    "EX-3009": cells(Rated_power=0.25),
    "EX-3011": typed(BOARD, Holes=260, Planes=4),
}
ITEMS = {
    "CTRL": cells(Allocation="Predicted"),
    "FW": cells(Failure_rate=9, Source="Field data of the last release (invented)"),
}
# By board and designator.
STRESSES = {
    ("PSU", "D2, D3"): cells(Operating_voltage=32, Operating_current=1.2, Temperature_rise=25),
    **{("PSU", part): {"217F method": "Part stress"} for part in ("D1", "D4", "L1")},
    ("PSU", "Q1"): cells(Operating_voltage=36, Dissipated_power=0.4),
    ("PSU", "U1"): cells(Dissipated_power=0.7),
    ("PSU", "U2"): cells(Dissipated_power=0.35),
    ("PSU", "C1, C2"): cells(Operating_voltage=28, Temperature_rise=5),
    ("PSU", "C3"): cells(Operating_voltage=4, Circuit_resistance=0.1, Temperature_rise=2),
    ("PSU", "C4-C9"): cells(Operating_voltage=28),
    ("PSU", "R1-R4"): cells(Dissipated_power=0.01),
    ("PSU", "R5"): cells(Dissipated_power=0.2, Temperature_rise=15),
    ("CPU", "U1"): cells(Dissipated_power=0.45),
    ("CPU", "U3"): cells(Temperature_rise=12),
    ("CPU", "C1-C18"): cells(Operating_voltage=3.3),
    ("CPU", "R1-R14"): cells(Dissipated_power=0.001),
    ("IO", "K1, K2"): cells(Operating_current=2, Load_type="Inductive", Cycles_per_hour=6)
    | cells(Temperature_rise=10),
    ("IO", "Q1, Q2"): cells(Operating_voltage=24, Application="Switching", Temperature_rise=8),
    ("IO", "D1-D6"): cells(Operating_voltage=24, Temperature_rise=3),
    ("IO", "U5, U6"): cells(Temperature_rise=6),
    ("IO", "R1-R12"): cells(Dissipated_power=0.003),
    ("IO", "R13-R16"): cells(Dissipated_power=0.19, Temperature_rise=25),
    ("IO", "C1-C10"): cells(Operating_voltage=5),
}
DERATING = (
    cells(Part_family="Microcircuit", Highest_temperature=105),
    cells(Part_family="Diode", Voltage_stress=0.7, Highest_temperature=110),
    cells(Part_family="Transistor", Voltage_stress=0.7, Highest_temperature=110),
    cells(Part_family="Resistor", Power_stress=0.6),
    cells(Part_family="Capacitor", Voltage_stress=0.7),
    {"217F type": "Capacitor, tantalum chip (CWR)", "Voltage stress": 0.5},
    cells(Part_family="Relay", Current_stress=0.5, Temperature_margin=15),
)

_FROM_BOM: Any = imported(open_book(BOM, Findings()), BOM.stem, Findings()).content.sheets
_UNTOLD = {row["Part number"]: row for row in _FROM_BOM["Parts library"]}
_NAMES = {row["Part number"]: row["Part"] for row in _FROM_BOM["Parts"]}

TEXT = described(
    "The controller runs a mobile water pump. A power board, a processor board and an input and "
    "output board share one sealed box, and firmware regulates the pressure. Nothing is "
    "redundant.",
    "The pump is towed to its site, and stands there in shade. The power board runs hotter than "
    "the others by day.",
    {
        "Failure": (
            "The controller does not hold the set pressure within 5%, does not start or stop the "
            "pump on command, or needs a restart by hand."
        ),
        "Non-relevant failure": (
            "One caused by water in an opened box, or by a supply outside its limits. It is not "
            "counted."
        ),
    },
    "The pump, its motor and the cables.",
)

CONTENT = Content(
    sheets={
        "Project": {
            "Title": "Reliability Prediction Report",
            "System": "Pump controller (invented)",
            "Document number": "EXAMPLE-CTRL-001",
            "Revision": "A",
            "Date": "2026-12-24",
            "Prepared by": "Example contractor (invented)",
            "Prepared for": "Example program office (invented)",
            "Marking": "EXAMPLE",
            "Distribution statement": "An example. All of its data are invented.",
            "Development phase": "Detailed design",
            "Rate unit": "FPMH",
            "Environment": "GF",
            "Temperature": 40,
        },
        "Requirements": [
            {"ID": "R1", "Measure": "MTBF", "Value": 20_000, "Source": "Invented"},
            {
                "ID": "R2",
                "Item": "PSU",
                "Measure": "Failure rate",
                "Value": 7,
                "Source": "Invented",
            },
        ],
        "Mission": [
            {"Phase": "Move to the site", "Hours": 2},
            {"Phase": "Pump by day", "Hours": 10},
            {"Phase": "Pump by night", "Hours": 12},
        ],
        "Conditions": [
            {"Phase": "Move to the site", "Environment": "GM", "Temperature": 30},
            {"Phase": "Pump by night", "Temperature": 25},
            {"Phase": "Pump by day", "Item": "PSU", "Temperature": 55},
        ],
        "Items": [row | ITEMS.get(row["ID"], {}) for row in _FROM_BOM["Items"]],
        "Parts": [
            row
            | ({"Type status": "Confirmed"} if "Type status" in row else {})
            | STRESSES.get((row["Item"], row["Reference"]), {})
            for row in _FROM_BOM["Parts"]
        ],
        "Parts library": [
            {"Part number": number, "Part": _NAMES[number]} | _UNTOLD.get(number, {}) | entry
            for number, entry in LIBRARY.items()
        ],
        "Derating": [row | {"Source": "Company guideline (invented)"} for row in DERATING],
        "Ranges": [
            {"Item": "IO", "Input": "Cycles per hour", "Low": 2, "High": 30, "Source": "Invented"},
            {"Input": "Maker's FIT", "Error factor": 3, "Source": "Invented"},
            {"Input": "Temperature", "Low": 22, "High": 45, "Source": "Invented"},
            {"Item": "FW", "Input": "Failure rate", "Error factor": 2, "Source": "Invented"},
        ],
        "Text": TEXT,
    },
)
