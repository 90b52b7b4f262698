"""What can be fuzzed."""

from collections.abc import Callable
from typing import NamedTuple

from fuzz import files, requests


class Target(NamedTuple):
    """`make` gives the arguments of `check`. Coverage of `modules` guides the search."""

    make: Callable
    check: Callable
    modules: tuple[str, ...]


_TABLES = "demoflux.service.tables"
_FORMS = tuple(f"{_TABLES}.{name}" for name in ("form", "matching", "parts", "options", "labels"))

TARGETS = {
    "arrays": Target(requests.make_arrays, requests.check_arrays, ("demoflux.schemas.arrays",)),
    "pointers": Target(requests.make_pointers, requests.run, ("demoflux.schemas.studies",)),
    "requests": Target(requests.make_requests, requests.run, ("demoflux.schemas",)),
    "tables": Target(files.make_tables, files.check_tables, (_TABLES,)),
    "forms": Target(files.make_forms, files.check_intake, ("demoflux.service.intake", *_FORMS)),
    "workbooks": Target(files.make_workbooks, files.check_workbooks, (f"{_TABLES}.workbook",)),
    "archives": Target(files.make_archives, files.check_intake, (f"{_TABLES}.files",)),
    "exports": Target(requests.make_exports, requests.check_exports, (f"{_TABLES}.writing",)),
}
