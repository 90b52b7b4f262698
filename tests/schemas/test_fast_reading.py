"""The short cuts in reading a request give what the careful ways give."""

import numpy as np
import pytest
from pydantic import BaseModel

from demoflux.schemas.arrays.forms import ArrayInput, ArraySpec, array_fields
from demoflux.schemas.arrays.labelled import number_labels
from demoflux.schemas.arrays.nested import read_nested
from demoflux.schemas.arrays.resolve import resolve
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import FAMILIES
from demoflux.schemas.validation import validate


def read(data, shape):
    axes = {f"d{axis}": list(range(length)) for axis, length in enumerate(shape)}
    return read_nested(data, tuple(axes), axes, "").values


@pytest.mark.parametrize("shape", [(), (1,), (5000,), (3, 3000), (3000, 1), (50, 2, 101)])
def test_nested_lists_are_read_exactly_across_chunks(shape):
    numbers = np.random.default_rng(0).normal(size=shape)
    np.testing.assert_array_equal(read(numbers.tolist(), shape), numbers, strict=True)


def test_whole_numbers_of_any_size_round_as_floats_do():
    numbers = [0, -3, 2**53 + 1, 2**64 + 1, 10**300]
    assert read(numbers, (5,)).tolist() == list(map(float, numbers))


@pytest.mark.parametrize("odd", [True, "1", [1.0], {}, 10**400])
def test_an_odd_cell_in_a_late_chunk_is_named(odd):
    data = np.ones((100, 100)).tolist()
    data[98][7] = odd
    with pytest.raises(ProblemError, match=r"^/98/7: Expected a number"):
        read(data, (100, 100))


def test_a_full_array_is_read_only_and_leaves_its_request_alone():
    spec, data = ArraySpec("", dims=("origin", "destination")), [[1, 2], [3, 4]]
    axes = dict.fromkeys(spec.dims, ("N", "S"))
    values = resolve(ArrayInput(data), spec, axes, "").timeline.values
    assert values.tolist() == [[[0, 2], [3, 0]]]
    assert not values.flags.writeable
    assert data == [[1, 2], [3, 4]]


def test_number_labels_are_whole_where_they_can_be():
    assert repr(number_labels(np.array([1.0, 2.0]))) == "[1, 2]"
    assert repr(number_labels(np.array([0.1 + 0.2, 1 + 1e-12, 2.0]))) == "[0.3, 1, 2]"


def every_array(node, path=""):
    if isinstance(node, ArrayInput):
        yield path, node
    elif isinstance(node, BaseModel | list):
        for key, value in enumerate(node) if isinstance(node, list) else node:
            yield from every_array(value, f"{path}/{key}")


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_the_search_for_arrays_misses_none(family):
    actions = {action.name: action for action in family.actions}
    for example in family.examples:
        if example.action in actions:
            request = validate(actions[example.action].request, dict(example.request))
            found = [(path, given) for path, _, given in array_fields(request)]
            assert found == list(every_array(request))
