"""Sizes that the cost estimates of several families need."""

from collections.abc import Mapping

from demoflux.schemas.arrays.forms import ArrayInput
from demoflux.schemas.limits import Shape
from demoflux.schemas.responses import ActionResponse, outputs_of


def shapes_of(
    response: type[ActionResponse], wanted: frozenset[str], **lengths: float
) -> list[Shape]:
    """The shape of each wanted field, from the `lengths` of its dimensions."""
    outputs = outputs_of(response)
    return [_shape(outputs[name].dims, lengths) for name in wanted if name in outputs]


def _shape(dims: tuple[str, ...], lengths: Mapping[str, float]) -> Shape:
    return tuple([lengths[dim] for dim in dims if lengths.get(dim)])


def changes(steps: float, *fields: ArrayInput | None) -> float:
    """In how many of `steps` steps one of `fields` can take a new value."""
    count = 0.0
    for field in fields:
        if field is not None and field.year_count > 1:
            gradual = getattr(field.form, "between", None) == "linear"
            count += steps if gradual else field.year_count
    return min(count, steps)
