"""The missile of the Notebook's example 6.2: a software goal divided among three modes.

The goals, the modes, the modules and Musa's parameters are the Notebook's (table 6-1 and procedure
6.3-3). The hardware, the test hours, the effort per CPU hour and the document's details are
invented.
"""

from xlrel.examples.prose import described
from xlrel.examples.radar import FRONT_MATTER
from xlrel.workbook.content import Content, Formula, Lesson, across

MODES = ("Standby", "Prelaunch", "Post-launch")
MINUTES = (120, 20, 10)

# ID, name, source lines, the modes in which it runs.
MODULES = (
    ("BIT", "Built-in test", 4000, MODES),
    ("1760", "1760 interface", 750, MODES[:1]),
    ("SEQ", "Flight sequencing", 2000, MODES),
    ("INIT", "Prelaunch initialization", 900, MODES[:2]),
    ("NAV", "Navigation", 1000, MODES[1:]),
    ("KALMAN", "Navigation Kalman filter", 2000, MODES[1:]),
    ("TRN", "Terrain-referenced navigation", 7000, MODES[2:]),
    ("IIR", "Seeker control", 500, MODES[2:]),
    ("TERM", "Terminal maneuver", 1000, MODES[2:]),
    ("OTHER", "Other post-launch", 24500, MODES[2:]),
)

# Part, quantity, failures per million hours, quality factor.
COMPUTER_PARTS = (
    ("Processor", 2, 95, 1),
    ("Memory", 16, 22, 2),
    ("Interface circuit", 24, 11, 2),
    ("Connector", 6, 38, 1),
)


def _hardware(item: str, name: str, **cells: float | bool | str) -> dict[str, float | bool | str]:
    return {
        "ID": item,
        "Name": name,
        "Parent": "HW",
        "Type": "Hardware",
        "Source": "Invented",
    } | cells


TEXT = described(
    "The missile is carried powered on an aircraft, is aligned before launch, and flies to its "
    "target by inertial navigation and an infrared seeker. One operational flight program runs on "
    "its mission computer, with different modules in each of three modes. Nothing is redundant.",
    "It is carried on a wing pylon in unconditioned air, at −54 to +71 °C, and then meets the "
    "shock of launch and ten minutes of free flight.",
    {
        "Mission failure": (
            "The missile fails its built-in test in carriage, cannot be launched on command, or "
            "does not guide to its target."
        ),
        "Software failure": (
            "The flight program stops, misses a control cycle, or gives a steering command "
            "outside its specification."
        ),
    },
    "The warhead, the fuze, the propulsion and the launcher.",
)

CONTENT = Content(
    sheets={
        "Project": {
            "Title": "Reliability Allocation and Prediction Report",
            "System": "Air-launched missile",
            "Document number": "EXAMPLE-MISSILE-001",
            "Revision": "A",
            "Date": "2026-12-21",
            "Contract": "EXAMPLE-0002 (invented)",
            "CDRL": "A001",
            "Prepared by": "Example contractor (invented)",
            "Prepared for": "Example program office (invented)",
            "Marking": "EXAMPLE",
            "Distribution statement": "An example. Its hardware, test plan and names are invented.",
            "Development phase": "Preliminary design",
            "Rate unit": "FPMH",
            "Documentation page": True,
            "Abstract": "This example allocates a missile's reliability goal to its hardware and "
            "to the three modes of its flight program. It predicts what each will achieve, and "
            "gives the test that the program needs.",
        },
        "Requirements": [
            {
                "ID": name,
                "Item": item,
                "Measure": "Reliability",
                "Value": value,
                "Source": "Notebook, example 6.2",
            }
            for name, item, value in (
                ("R1", "MISSILE", 0.95),
                ("R2", "HW", 0.97),
                ("R3", "OFP", 0.98),
            )
        ],
        "Mission": [
            {"Phase": mode, "Hours": Formula(f"={minutes}/60"), mode: 1}
            for mode, minutes in zip(MODES, MINUTES, strict=True)
        ],
        "Items": [
            {"ID": "MISSILE", "Name": "Missile", "Type": "Assembly", "Allocation": "Equal"},
            {
                "ID": "HW",
                "Name": "Missile hardware",
                "Parent": "MISSILE",
                "Type": "Assembly",
                "Allocation": "Complexity",
            },
            _hardware("COMPUTER", "Mission computer", Complexity=2),
            _hardware("IMU", "Inertial measurement unit", MTBF=400, Known=True),
            _hardware("SEEKER", "Infrared seeker", Complexity=14, **{"Failure rate": 12000}),
            _hardware("FIN", "Fin actuator", Quantity=4, Complexity=6, **{"Failure rate": 5000}),
            _hardware("POWER", "Power converter", Complexity=1, **{"Failure rate": 800}),
            {
                "ID": "OFP",
                "Name": "Operational flight program",
                "Parent": "MISSILE",
                "Type": "Software",
                "Allocation": "Musa",
            },
            *(
                {"ID": item, "Name": name, "Parent": "OFP", "Type": "Module"}
                for item, name, _, _ in MODULES
            ),
        ],
        "Utilization": [
            {"Item": "SEEKER", "Standby": 0.1, "Prelaunch": 1, "Post-launch": 1},
            {"Item": "FIN", "Prelaunch": 0.2, "Post-launch": 1},
            *({"Item": item} | dict.fromkeys(modes, 1) for item, _, _, modes in MODULES),
        ],
        "Software": [
            {
                "Item": "OFP",
                "Model": "Musa",
                "Language": "Ada",
                "Fault density": 6,
                "MIPS": 25,
                "Test hours": 500,
                "Fault reduction factor": 0.95,
                "Effort per CPU hour": 1.1,
                "Effort per failure": 10,
            },
            *({"Item": item, "SLOC": sloc} for item, _, sloc, _ in MODULES),
        ],
        "Parts": [
            {
                "Item": "COMPUTER",
                "Part": part,
                "Quantity": quantity,
                "Generic rate": rate,
                "Quality factor": quality,
                "Source": "Invented",
            }
            for part, quantity, rate, quality in COMPUTER_PARTS
        ],
        **FRONT_MATTER,
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "Divide a software goal among modes, for the least test",
            {
                "Goal per hour": 0.008081,
                "Faults per KSLOC": 6,
                "MIPS": 25,
                **across(("Standby", "Prelaunch", "Post-launch")),
                "SLOC": (7650, 9900, 42000),
                "Minutes": (120, 20, 10),
            },
            "=MUSA_ALLOC([Goal per hour],[SLOC],[Minutes],[Faults per KSLOC],[MIPS],,,,,,TRUE)",
            "The Notebook's procedure 6.3-3, for the least CPU hours. Each row is a mode.",
        )
    ],
)
