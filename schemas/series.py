"""Fields of the families that run in continuous time."""

from typing import Annotated

from pydantic import Field

from demoflux.schemas.fields import COUNT, YEARS, Doc, Whole

Step = Annotated[
    float,
    Field(ge=1e-6, le=1e6),
    Doc("The time between reported points. It does not affect their accuracy.", YEARS),
]
Roots = Annotated[
    Whole,
    Field(ge=0, le=200),
    Doc("How many complex pairs of roots to find, by falling real part.", COUNT),
]
