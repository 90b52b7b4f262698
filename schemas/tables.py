"""The options for reading a table, and the answer."""

from typing import Annotated, Any, Literal

from pydantic import Field

from demoflux.schemas.arrays.labelled import DATA, LabelledArray
from demoflux.schemas.fields import FAIL_FAST, RATIO, UNIQUE, Doc, Label, Schema
from demoflux.schemas.responses import ResultWarning

_SHORT_LIST = Field(min_length=1, max_length=100)


class ReadOptions(Schema):
    """What a file does not tell by itself."""

    sheet: Annotated[
        Label | None, Doc("The sheet of a workbook: its name, or its place counted from 1.")
    ] = None
    dims: Annotated[
        Annotated[list[Label], _SHORT_LIST, FAIL_FAST, UNIQUE] | None,
        Doc("Names for the dimensions: the columns of labels first, then the header rows."),
    ] = None
    value: Annotated[Label | None, Doc("The header of the column that holds the values.")] = None
    decimal: Annotated[Literal[".", ","] | None, Doc("The decimal mark of numbers in text.")] = None
    encoding: Annotated[Label | None, Doc("The encoding of a text file, such as cp1250.")] = None
    range: Annotated[
        Label | None, Doc("The cells to read, with their headers and labels, such as A6:F108.")
    ] = None
    select: Annotated[
        Annotated[list[Label], _SHORT_LIST, FAIL_FAST] | None,
        Doc("Each as dimension:label. Only that label is kept, and the dimension goes."),
    ] = None
    drop: Annotated[
        Annotated[list[Label], _SHORT_LIST, FAIL_FAST] | None,
        Doc("Labels whose rows and columns are left out."),
    ] = None
    totals: Annotated[
        Literal["drop", "keep"], Doc("Whether rows and columns of totals stay in the table.")
    ] = "drop"
    scale: Annotated[
        Annotated[float, Field(gt=0, le=1e15)] | None,
        Doc("Multiplies every value: 1000 for a table in thousands.", RATIO),
    ] = None
    fill: Annotated[
        float | None, Doc("The value of every missing cell, after scale.", "that of the table")
    ] = None


class TableArray(LabelledArray):
    """A labelled array of any number of dimensions."""

    data: Annotated[float | list[Any] | None, DATA]


class TableResponse(Schema):
    """A file as a labelled array."""

    table: Annotated[TableArray, Doc("Fit for an array field of a request.")]
    notes: Annotated[list[str], Doc("What was skipped or assumed, and any unit that is stated.")]


class RequestRead(Schema):
    """A workbook or a form as the JSON request that it means."""

    route: Annotated[str, Doc("Where to POST the request.")]
    request: Annotated[dict[str, Any], Doc("The request. It has not been validated.")]
    warnings: Annotated[list[ResultWarning], Doc("What was skipped or assumed in its tables.")]
