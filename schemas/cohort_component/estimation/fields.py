"""Released names of what is now in `counts` and `responses`."""

from demoflux.schemas.cohort_component.counts import CELLS, FLOWS, MOTHERS, CohortCounts
from demoflux.schemas.cohort_component.responses import CohortRates

__all__ = ["CELLS", "FLOWS", "MOTHERS", "CohortCounts", "CohortRates"]
