"""Reading and writing tables: ten times the cells should take ten times the time and memory."""

import io
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import xlsxwriter

from benchmarks.timing import best_times, report_ratio
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.layout.read import read_table
from demoflux.service.tables.writing.export import export

SMALL, LARGE = 100_000, 1_000_000
YEARS = list(range(1950, 2050))
MOST_GROWTH = 15


def population(values: int) -> Labelled:
    regions = [f"Region {number}" for number in range(values // len(YEARS))]
    data = np.random.default_rng(0).uniform(0, 1e6, (len(regions), len(YEARS))).round(1)
    return Labelled(["region", "year"], {"region": regions, "year": YEARS}, data)


def wide_rows(values: int) -> list[list[object]]:
    array = population(values)
    rows = zip(array.coords["region"], array.data.tolist(), strict=True)
    return [["region", *YEARS], *([region, *numbers] for region, numbers in rows)]


def tidy_rows(cells: int) -> list[list[object]]:
    """Each value takes three cells."""
    return [["region", "year", "value"]] + [
        [region, year, number]
        for region, *numbers in wide_rows(cells // 3)[1:]
        for year, number in zip(YEARS, numbers, strict=True)
    ]


def as_csv(rows: list[list[object]]) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def as_xlsx(rows: list[list[object]]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return buffer.getvalue()


def reading(data: bytes) -> Callable[[], object]:
    return partial(read_table, data, ReadOptions(), Limits())


def writing(kind: str, values: int) -> Callable[[], object]:
    response = {"population": population(values), "warnings": []}
    table = "population" if kind == "csv" else None
    action = "redistribution/projection"
    return partial(export, response, kind, action=action, request={}, table=table, limits=Limits())


def peak_bytes(work: Callable[[], object]) -> int:
    """Of Python and NumPy in this process: a workbook's parser runs in another."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def run() -> None:
    print(f"  {LARGE:,} cells against {SMALL:,}")
    for what, prepare in {
        "read tidy CSV": lambda cells: reading(as_csv(tidy_rows(cells))),
        "read wide CSV": lambda cells: reading(as_csv(wide_rows(cells))),
        "read wide xlsx": lambda cells: reading(as_xlsx(wide_rows(cells))),
        "write CSV": partial(writing, "csv"),
        "write xlsx": partial(writing, "xlsx"),
    }.items():
        works = prepare(LARGE), prepare(SMALL)
        report_ratio(f"{what}, time", *best_times(*works, rounds=2), at_most=MOST_GROWTH)
        large, small = (peak_bytes(work) / 1e6 for work in works)
        verdict = "met" if large <= MOST_GROWTH * small else "MISSED"
        print(
            f"  {what}, peak memory: {large:,.1f} MB / {small:,.1f} MB = {large / small:.2f}; "
            f"goal at most {MOST_GROWTH}: {verdict}"
        )
