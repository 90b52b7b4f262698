"""Pass on the warnings of a study's runs."""

from collections.abc import Mapping, Sequence

from demoflux.schemas.problems import quote, some_of

_MOST_NAMES = 10

Warnings = list[dict[str, str]]


def passed_on(kind: str, warnings: Mapping[str, Warnings]) -> Warnings:
    """The warnings of named runs. Each is given once, with the names of all that raised it."""
    sources: dict[tuple[str, str], dict[str, None]] = {}
    for name, raised in warnings.items():
        for warning in raised:
            sources.setdefault((warning["code"], warning["message"]), {})[name] = None
    return [
        {"code": code, "message": f"{kind} {listed(list(names))}: {message}"}
        for (code, message), names in sources.items()
    ]


def listed(names: Sequence[str]) -> str:
    return some_of([quote(name) for name in names[:_MOST_NAMES]], len(names))
