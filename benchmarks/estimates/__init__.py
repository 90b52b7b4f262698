"""The estimated time of every action beside the measured, along each way that a request grows."""

from functools import partial

from benchmarks.estimates.cases import CASES
from benchmarks.estimates.measure import answered, as_parsed, estimate, least_seconds

WITHIN = 3


def run() -> None:
    for action, (build, cases) in CASES.items():
        ratios = {}
        for case in cases:
            parsed = as_parsed(build(**case))
            measured = least_seconds(partial(answered, action, parsed))
            ratios[str(case)[:90]] = estimate(action, parsed).seconds / measured
        missed = {case: ratio for case, ratio in ratios.items() if not 1 / WITHIN < ratio < WITHIN}
        print(
            f"  {action}, estimate / time over {len(ratios)} requests: "
            f"{min(ratios.values()):.2f} to {max(ratios.values()):.2f}; "
            f"goal within {WITHIN} times: {'MISSED' if missed else 'met'}"
        )
        for case, ratio in missed.items():
            print(f"    {ratio:.2f} for {case}")
