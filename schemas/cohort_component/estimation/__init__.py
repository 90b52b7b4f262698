"""Released names of the action that is now in `rates`."""

from demoflux.schemas.cohort_component import FAMILY

(ACTION,) = (action for action in FAMILY.actions if action.name == "rates")
EXAMPLES = tuple(example for example in FAMILY.examples if example.action == "rates")
