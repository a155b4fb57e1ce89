"""The radar of the Handbook's example 2, in which software tolerates two hardware faults.

Software switches to a standby transmitter, and corrects upsets in the tracker's memory. The rates
are the Handbook's (tables 4 to 6). The requirement and the document's details are invented.
"""

from collections.abc import Mapping
from typing import Any

from xlrel.examples import radar
from xlrel.examples.prose import described
from xlrel.workbook.content import Content, Record

_BASE: Mapping[str, Any] = radar.CONTENT.sheets
_SOURCE = "Handbook, table 6"
_SPLIT = {"PG": ("Pulse generator, other parts", 15), "TRACK-HW": ("Track module, permanent", 25)}


def _leaf(item: str, name: str, parent: str, kind: str, rate: float) -> Record:
    cells = {"ID": item, "Name": name, "Parent": parent, "Type": kind}
    return {**cells, "Failure rate": rate, "Source": _SOURCE}


def _interaction(item: str, name: str, structure: str) -> Record:
    cells = {"ID": item, "Name": name, "Parent": "RADAR", "Type": "Assembly"}
    return {**cells, "Structure": structure, "Allocation": "Predicted"}


def _without_interacting_part(row: Record) -> Record:
    if row["ID"] not in _SPLIT:
        return row
    name, rate = _SPLIT[str(row["ID"])]
    return _leaf(str(row["ID"]), name, "HW", "Hardware", rate)


_UTILIZATION = {item: radar.by_mode(shares) for item, _, _, shares in radar.HARDWARE}


TEXT = described(
    "The radar searches for targets and tracks them for a single-seat fighter. Software tolerates "
    "two hardware faults in it: it switches to a standby transmitter, and it corrects upsets in "
    "the tracker’s memory.",
    "The equipment is in an uninhabited bay of the aircraft, with forced-air cooling. It meets "
    "the vibration of fighter flight, and at altitude the radiation that upsets memories.",
    {
        "Mission failure": (
            "The radar cannot scan or track for more than five seconds while the mission calls "
            "for it. A fault that software corrects, or switches away from, within that time is "
            "not one."
        ),
        "Basic failure": ("Any fault of hardware or software, whether or not the mission goes on."),
    },
    "The antenna, the cabling and the aircraft’s power.",
)

CONTENT = Content(
    sheets={
        "Project": {
            **_BASE["Project"],
            "System": "Fighter offensive radar with fault tolerance",
            "Document number": "EXAMPLE-RADAR-002",
        },
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": 0.9997, "Source": "Invented"},
        ],
        "Mission": _BASE["Mission"],
        "Items": [
            *map(_without_interacting_part, _BASE["Items"]),
            _interaction("XMTR", "Transmitter with standby", "Reconfiguration"),
            _leaf("XMTR-1", "Transmitter 1", "XMTR", "Hardware", 5),
            _leaf("XMTR-2", "Transmitter 2", "XMTR", "Hardware", 5),
            _leaf("XMTR-FT", "Transmitter switching program", "XMTR", "Software", 0.5),
            _interaction("MEMORY", "Tracker memory with correction", "Circumvention"),
            _leaf("UPSET", "Transient memory faults", "MEMORY", "Hardware", 10),
            _leaf("EDAC", "Error detection and correction", "MEMORY", "Software", 1),
        ],
        "Utilization": [
            *_BASE["Utilization"],
            {"Item": "XMTR", **_UTILIZATION["PG"]},
            {"Item": "MEMORY", **_UTILIZATION["TRACK-HW"]},
        ],
        "Redundancy": [
            {"Item": "XMTR-1", "Role": "Primary"},
            {"Item": "XMTR-2", "Role": "Spare"},
            {"Item": "XMTR-FT", "Role": "Fault handler"},
            {"Item": "UPSET", "Role": "Primary"},
            {"Item": "EDAC", "Role": "Fault handler"},
        ],
        "Text": TEXT,
    },
)
