"""The three-channel space vehicle of the Notebook's example 6.1, allocated at least cost.

Any one channel suffices, and each has its own software. The goal, the mission and the two tables of
options are the Notebook's, with costs in millions of dollars and each counted once. The predicted
rates and the document's details are invented.
"""

from collections.abc import Mapping
from typing import Any

from xlrel.examples import radar
from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Lesson

_BASE: Mapping[str, Any] = radar.CONTENT.sheets

# By item: the cost of each reliability over 100 hours.
OPTIONS = {
    "COMPUTER": {0.91: 0.3, 0.93: 0.4, 0.95: 0.5, 0.96: 0.6, 0.97: 0.8, 0.98: 1.5, 0.99: 5},
    "PROGRAM": {0.91: 3, 0.92: 3.25, 0.93: 3.5, 0.94: 3.75, 0.95: 4, 0.97: 4.5, 0.99: 5},
}

TEXT = described(
    "The vehicle is flown by three computing channels, of which any one is enough. Each has its "
    "own computer, and a flight program that a separate team wrote.",
    "The channels operate in low Earth orbit for 100 hours, on cold plates held at 10 to 40 °C. "
    "Nothing can be repaired.",
    {
        "Channel failure": (
            "The computer or its flight program stops giving valid commands. The channel is then "
            "lost for the rest of the mission."
        ),
        "Mission failure": ("All three channels have failed."),
    },
    "Launch, the sensors, the actuators and the logic that selects a channel.",
)

CONTENT = Content(
    sheets={
        "Project": {
            **_BASE["Project"],
            "System": "Space vehicle computers",
            "Document number": "EXAMPLE-SPACE-001",
            "Distribution statement": "An example. Its predictions and names are invented.",
            "Mission hours": 100,
            "Currency": "million dollars",
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.999, "Source": "Notebook 6.3"},
        ],
        "Items": [
            {
                "ID": "VEHICLE",
                "Name": "Space vehicle",
                "Type": "Assembly",
                "Allocation": "Least cost",
            },
            {
                "ID": "CHANNEL",
                "Name": "Computing channel",
                "Parent": "VEHICLE",
                "Type": "Assembly",
                "Quantity": 3,
                "Required": 1,
            },
            {
                "ID": "COMPUTER",
                "Name": "Onboard computer",
                "Parent": "CHANNEL",
                "Type": "Hardware",
                "Failure rate": 280,
                "Source": "Invented",
            },
            {
                "ID": "PROGRAM",
                "Name": "Flight program",
                "Parent": "CHANNEL",
                "Type": "Software",
                "Failure rate": 690,
                "Source": "Invented",
                "Diverse": True,
            },
        ],
        "Costs": [
            {
                "Item": item,
                "Option": f"Built to {reliability}",
                "Reliability": reliability,
                "Non-recurring cost": cost,
            }
            for item, costs in OPTIONS.items()
            for reliability, cost in costs.items()
        ],
        "Text": TEXT,
    },
    lessons=[
        Lesson(
            "The reliability that one of three channels needs",
            {"Allowed unreliability": 0.001, "Channels": 3, "Required": 1},
            "=1-RBD_ALLOC([Allowed unreliability],[Channels],[Required])",
            "The Notebook's example 6.1, with independent channels.",
        )
    ],
)
