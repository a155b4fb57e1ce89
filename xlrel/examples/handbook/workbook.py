"""A tutorial of xlrel's functions, on the worked examples of its sources.

Start at the top of Examples allocation. Each example says what its functions do and what each input
means. Change an input, and watch the result move away from the value that the source prints. Then
copy the formula to your own sheet. Self-test sums up the checks of all the examples.

The sources are Rome Laboratory's System and Software Reliability Assurance Notebook, RADC's System
Hardware/Software Reliability Handbook, Singh and Chaturvedi's paper on fault-tolerant software,
and RIAC's 217Plus. The results were also recomputed from the sources' inputs without xlrel.
Rates are per hour unless stated.

The input sheets hold the Notebook's procedure 6.3-4 as a system, to try the report on.
"""

from xlrel.examples.handbook import allocation, prediction, redundancy
from xlrel.examples.prose import described
from xlrel.workbook.content import Content

# Name, criticality, the share of the mission in which it is active.
_PROGRAMS = (("CSCI-1", 4, 0.5), ("CSCI-2", 2, 0.25), ("CSCI-3", 1, 0.5))

TEXT = described(
    "Three CSCIs share one goal for their failure rate. They are in early design, so they have an "
    "allocation and no prediction yet.",
    "They run on one ground computer, whose hardware has a goal of its own.",
    {
        "Failure": ("A CSCI stops, or gives a result outside its specification."),
    },
    "The computer and its operating system.",
)

CONTENT = Content(
    sheets={
        "Project": {
            "Title": "Reliability Allocation Report",
            "System": "Three CSCIs of the Notebook's procedure 6.3-4",
            "Marking": "EXAMPLE",
            "Rate unit": "per hour",
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Failure rate", "Value": 0.002, "Source": "Notebook 6.3-4"}
        ],
        "Mission": [{"Phase": "Mission", "Hours": 4, "Operation": 1}],
        "Items": [
            {"ID": "SYSTEM", "Type": "Assembly", "Allocation": "Criticality"},
            *(
                {"ID": name, "Parent": "SYSTEM", "Type": "Software", "Criticality": criticality}
                for name, criticality, _ in _PROGRAMS
            ),
        ],
        "Utilization": [{"Item": name, "Operation": share} for name, _, share in _PROGRAMS],
        "Text": TEXT,
    },
    cases={
        "Examples allocation": [*allocation.NOTEBOOK, *allocation.HARDWARE],
        "Examples prediction": prediction.COMBINATION,
        "Examples redundancy": redundancy.SYSTEMS,
        "Examples Singh": redundancy.SINGH,
        "Examples demonstration": prediction.DEMONSTRATION,
    },
)
