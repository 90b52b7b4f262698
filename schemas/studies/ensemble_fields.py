"""The request and response of an ensemble."""

from typing import Annotated

from pydantic import Field

from demoflux.schemas.arrays.labelled import Array1D, Array2D, Array3D, Array4D, Array5D
from demoflux.schemas.fields import COUNT, FAIL_FAST, RATIO, SHARE, UNIQUE, Doc, Schema, Whole
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.studies.distributions import Distribution
from demoflux.schemas.studies.parameters import OF_MEASURE, Measures, Varied
from demoflux.schemas.studies.plan import StudyRequest

_Array = Array1D | Array2D | Array3D | Array4D | Array5D


class Uncertain(Varied):
    """A parameter, and the distribution of the amount that acts on it."""

    distribution: Annotated[Distribution, Doc("Of the amount. One is drawn for each run.")]
    autocorrelation: Annotated[
        Annotated[float, Field(ge=-1, le=1)] | None,
        Doc(
            "Draw one amount per year instead, as a Gaussian AR(1) path with this correlation "
            "from year to year, mapped onto the distribution. For fields that vary by year.",
            RATIO,
        ),
    ] = None


class EnsembleRequest(StudyRequest):
    """A base, what is uncertain in it, and what to measure."""

    uncertain: Annotated[
        list[Uncertain],
        Field(min_length=1, max_length=1000),
        FAIL_FAST,
        Doc("Each entry is drawn independently of the others."),
    ]
    measures: Annotated[Measures, Doc("What to summarise, by name.")]
    draws: Annotated[Whole, Field(ge=1, le=10**15), Doc("The number of runs.", COUNT)] = 1000
    seed: Annotated[
        Whole, Field(ge=0, lt=2**64), Doc("The same seed gives the same answer.", "none (a code)")
    ] = 0
    quantiles: Annotated[
        list[Annotated[float, Field(ge=0, le=1)]],
        Field(min_length=1, max_length=1000),
        FAIL_FAST,
        UNIQUE,
        Doc("The levels to report.", SHARE),
    ] = [0.025, 0.1, 0.5, 0.9, 0.975]  # noqa: RUF012


class EnsembleSummary(Schema):
    """One measure over the draws that did not fail."""

    mean: Annotated[
        float | _Array | None, Doc("A number, or an array over the kept dimensions.", OF_MEASURE)
    ]
    quantiles: Annotated[_Array, Doc("Dimensions: quantile, then the kept ones.", OF_MEASURE)]


class EnsembleResponse(ActionResponse):
    """Means and quantiles of the measures."""

    measures: Annotated[dict[str, EnsembleSummary], Doc("By the measures' names.")]
    draws: Annotated[int, Doc("The runs made, failed ones included.", COUNT)]
    failed_draws: Annotated[int, Doc("The runs left out. A warning gives the causes.", COUNT)]
