"""The arguments that the functions of Musa's model have in common."""

from typing import Annotated, Any

from xlrel.core import musa
from xlrel.functions._arguments import Numbers

# A default is one number, which the declaration turns into a range like any other argument.
DEFAULT: Any = musa

FaultDensity = Annotated[Numbers, "Faults per thousand new source lines. One value, or one each."]
Mips = Annotated[Numbers, "Processor speed in million instructions a second. One, or one each."]
Expansion = Annotated[Numbers, "Object instructions per source line. One value, or one each."]
Reduction = Annotated[Numbers, "Fault reduction factor B, up to 1. One value, or one each."]
Exposure = Annotated[Numbers, "Fault exposure ratio K. One value, or one each."]
Detail = Annotated[bool, "TRUE returns a table with a header row."]
