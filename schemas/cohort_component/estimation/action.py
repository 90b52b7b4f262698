"""Released names of what is now in `rates` and `costs`."""

from demoflux.schemas.cohort_component import costs, rates

run = rates.run
cost = costs.rates_cost
