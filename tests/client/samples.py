"""Requests that the tests of the client share."""

from demoflux.schemas.registry import EXAMPLES

# One example for each route.
BY_ROUTE = {f"{family.name}/{found.action}": name for name, (family, found) in EXAMPLES.items()}

PROJECTION = "redistribution/projection"
# In a year 50 move from N to S and 20 move back, which leaves 970 and 2,030.
TWO = {"regions": ["N", "S"], "population": [1000, 2000], "flows": [[0, 50], [20, 0]], "years": 1}
