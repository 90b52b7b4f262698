"""Released names of what is now in `projection` and `analysis`."""

from demoflux.schemas.regional_growth import analysis, projection

project = projection.run
analyse = analysis.run
