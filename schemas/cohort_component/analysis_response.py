"""A released name of what is now in `responses`."""

from demoflux.schemas.cohort_component.responses import CohortAnalysis

__all__ = ["CohortAnalysis"]
