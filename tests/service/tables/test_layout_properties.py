"""A random table in random dress reads back as it was; a random jumble is read or refused."""

import csv
import io
import random
from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from demoflux.schemas.problems import ProblemError
from tests.service.tables.test_layout import cell, read


def random_axes(rng):
    """For each dimension, its labels as read and as written."""
    ages = range(0, 5 * rng.randint(2, 5), 5)
    spell = rng.choice(["{}-{}", "{} to {} years", "{} bis {} Jahre"])
    regions = rng.choice(
        [["Zürich", "Bern", "São Tomé", "North, East"], ["01001", "01003", "02010"]]
    )
    year = rng.choice(["{}", "31.12.{}", "{}-07-01"])
    axes = {
        "region": {name: name for name in regions},
        "sex": dict(
            zip(["male", "female"], rng.choice([["Males", "Females"], ["M", "F"]]), strict=True)
        ),
        "age": {a: f"{a}+" if a == ages[-1] else spell.format(a, a + 4) for a in ages},
        "year": {y: year.format(y) for y in range(2018, rng.randint(2020, 2023))},
    }
    return {name: axes[name] for name in rng.sample(list(axes), rng.randint(1, 4))}


def render(rng, axes, data):
    decimal, thousands = rng.choice([".,", ",.", ", ", ".'", (".", ""), (",", "")])
    marker = rng.choice(["-", "..", "N/A", ":"])

    def number(value):
        text = f"{value:,.1f}".translate({44: thousands, 46: decimal})
        return marker if np.isnan(value) else text

    names, written = list(axes), [list(axis.values()) for axis in axes.values()]
    split = rng.randint(max(1, len(names) - 2), len(names))
    columns = list(product(*written[split:]))
    rows = [[""] * split + list(level) for level in zip(*columns, strict=True)] or [[*names, "n"]]
    rows[-1][:split] = [rng.choice([str.title, str.upper, str.lower])(n) for n in names[:split]]
    if len(rows) == 2 and rng.random() < 0.5:
        rows[0] = [b if a != b else "" for a, b in zip(["", *rows[0]], rows[0], strict=False)]
    table, is_outline, previous = data.reshape(-1, len(columns)), rng.random() < 0.3, ()
    for labels, values in zip(product(*written[:split]), table, strict=True):
        same = [is_outline and labels[: n + 1] == previous[: n + 1] for n in range(split)]
        shown = ["" if is_same else label for label, is_same in zip(labels, same, strict=True)]
        rows += [[]] * (rng.random() < 0.1) + [[*shown, *map(number, values)]]
        previous = labels
    if rng.random() < 0.4:
        rows.append(["Total", *[""] * (split - 1), *map(number, np.nansum(table, axis=0))])
    titles = [["Table 3: Residents"], ["Reference date:", "30 June"], []][: rng.randint(0, 3)]
    footer = [[], ["Source: the office"], ["1) Provisional"]][rng.randint(0, 3) :]
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(titles + rows + footer)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(10))
def test_a_table_survives_its_dress(seed):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    for _ in range(30):
        axes = random_axes(rng)
        data = (10 ** numbers.uniform(0, 7, [len(axis) for axis in axes.values()])).round(1)
        data.flat[rng.randrange(data.size)] = rng.choice([np.nan, 0.0])
        file = render(rng, axes, data)
        table = read(file)
        assert table.array.data.shape == data.shape, file
        names = [dim if dim != "region" else table.array.dims[n] for n, dim in enumerate(axes)]
        assert table.array.dims == names, file
        found = [cell(table, *labels) for labels in product(*axes.values())]
        np.testing.assert_array_equal(found, data.ravel(), err_msg=repr(file))


@pytest.mark.parametrize("seed", range(5))
def test_a_jumble_is_read_or_refused(seed):
    rng = random.Random(seed)
    cells = ["", "", "", "A", "B", "age", "year", "value", "Total", "male", "-", "x", "0-4", "MOE"]
    cells += ["0", "1", "5", "7", "2019", "2020", "1.5", "Source:", "origin", "unit"]
    choices = [{}, {}, {"dims": ["a", "b"]}, {"value": "A"}, {"drop": ["A"]}, {"select": ["row:A"]}]
    for _ in range(200):
        width, pool = rng.randint(1, 5), rng.sample(cells, rng.randint(3, 12))
        text = "|".join(",".join(rng.choices(pool, k=width)) for _ in range(rng.randint(1, 6)))
        with suppress(ProblemError):
            array = read(text, **rng.choice(choices)).array
            assert array.data.shape == tuple(len(array.coords[dim]) for dim in array.dims), text
