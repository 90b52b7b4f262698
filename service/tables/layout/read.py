"""From the bytes of a file to a labelled array."""

from collections.abc import Callable, Sequence

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.schemas.arrays.forms import Axes
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import quote, suggest
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.files.load import load
from demoflux.service.tables.labels import kind_of_name
from demoflux.service.tables.layout import assemble, choose, naming, prune, words
from demoflux.service.tables.layout.frame import DOWN, Factor, Frame
from demoflux.service.tables.layout.grid import Grid, refusal
from demoflux.service.tables.layout.sheet import find_table
from demoflux.service.tables.layout.totals import named_totals
from demoflux.service.tables.layout.values import decimal_mark, read_values
from demoflux.service.tables.types import Sheet, Table


def read_table(
    data: bytes, options: ReadOptions, limits: Limits, *, expected: Sequence[str] = ()
) -> Table:
    """`expected` are the dimensions of the field that the table is for; they are only a hint."""
    loaded = load(data, options, limits)
    if isinstance(loaded, Table):
        return _from_array(loaded, options, limits)
    # Telling labels from values takes differences of any numbers, which may overflow.
    with np.errstate(over="ignore", invalid="ignore"):
        return _from_sheet(*loaded, options, limits, expected)


def _from_sheet(
    sheet: Sheet, notes: list[str], options: ReadOptions, limits: Limits, expected: Sequence[str]
) -> Table:
    grid = Grid(sheet)
    found = find_table(grid, options.value, notes)
    frame = found.frame
    assemble.merge_spellings(frame)
    prune.pass_on_captions(frame)
    names = _narrow(frame, options, notes, expected, is_sheet=True)
    mark = options.decimal or decimal_mark(grid, found.rows, found.columns, notes)
    entries = frame.entries()
    values = read_values(grid, found.rows[entries], found.columns[entries], mark, notes)
    rows, columns, place = found.rows, found.columns, Sheet(sheet.name, [], *_corner(sheet))

    def source(entry: int) -> str:
        return place.cell_name(int(rows[entry]), int(columns[entry]))

    return _finish(frame, names, values, source, options, limits, notes)


def _corner(sheet: Sheet) -> tuple[int, int]:
    return sheet.first_row, sheet.first_column


def _from_array(table: Table, options: ReadOptions, limits: Limits) -> Table:
    array, notes = table.array, list(table.notes)
    shape, lines = array.data.shape, np.arange(array.data.size)
    factors, stride = [], array.data.size
    for name, size in zip(array.dims, shape, strict=True):
        if not size:
            raise refusal(f"The dimension {quote(name)} has no labels, so there are no values.")
        stride //= size
        labels = [str(label) for label in array.coords[name]]
        codes = lines // stride % size if size > 1 else np.broadcast_to(np.intp(0), lines.shape)
        factors.append(Factor(name, DOWN, labels, codes))
    live = (np.ones(len(lines), bool), np.ones(1, bool))
    frame = Frame(factors, (lines, np.zeros_like(lines)), live)
    names = _narrow(frame, options, notes, (), is_sheet=False)

    def source(entry: int) -> str | None:
        return table.locate([int(place) for place in np.unravel_index(entry, shape)])

    values = array.data.ravel()[frame.entries()]
    return _finish(frame, names, values, source, options, limits, notes)


def _narrow(
    frame: Frame, options: ReadOptions, notes: list[str], expected: Sequence[str], is_sheet: bool
) -> dict[Factor, str]:
    """Takes out of the frame what is not wanted, and names the dimensions that remain."""
    dims = [name.strip() for name in options.dims or ()]
    if len(set(dims)) < len(dims):
        raise refusal("dims=... has a name twice.")
    if options.value is not None:
        choose.choose_value(frame, options.value)
    if options.drop:
        choose.drop(frame, options.drop)
    # A selection by the file's own name comes first, so that it may pick a total or a margin.
    own = {name: factor for factor, name in naming.own_names(frame, frame.factors).items()}
    later = []
    for text in options.select or ():
        name, label = choose.split_selection(text, [*own, *dims])
        factor = own.get(name) or _of_kind(frame, name)
        if factor and not (name in dims and name not in words.MEASURED):
            choose.select(frame, factor, name, label)
        else:
            later.append((name, label))
    prune.drop_margins(frame, notes)
    prune.isolate_matrix(frame, notes)
    if options.totals == "drop":
        _drop_totals(frame, {label.casefold() for _, label in later}, notes)
    prune.join_ragged(frame)
    named = {name.lower() for name in dims}
    spare = prune.spare_factors(frame, named, notes) if is_sheet else []
    frame.texts += [text for f in frame.factors for text in _unit_texts(frame, f)]
    kept = [f for f in frame.factors if f not in spare and not f.is_selected]
    if dims:
        names = naming.given_names(frame, kept, spare, dims)
    else:
        names = naming.own_names(frame, kept)
        naming.orient(frame, names)
        naming.apply_hint(frame, names, expected)
    by_name = {name: factor for factor, name in names.items()}
    for name, label in later:
        if name not in by_name:
            raise refusal(
                f"No dimension is named {quote(name)}, as select=... asks. {suggest(name, by_name)}"
            )
        choose.select(frame, by_name[name], name, label)
    if later and options.totals == "drop":
        _drop_totals(frame, set(), notes)
    if not frame.entries().size:
        raise refusal("Nothing is left of the table after value=..., select=... and drop=...")
    return {factor: name for factor, name in names.items() if not factor.is_selected}


def _of_kind(frame: Frame, name: str) -> Factor | None:
    found = [f for f in frame.factors if name in words.MEASURED and kind_of_name(f.header) == name]
    return found[0] if found else None


def _unit_texts(frame: Frame, factor: Factor) -> list[str]:
    """The labels of a constant or of an attribute, which is where long files state their unit."""
    labels = frame.labels(factor)
    if factor.header.lower() == "unit_mult":
        return [f"in {10 ** int(label)}" for label in labels if label in ("3", "6")]
    return labels[:20] if len(labels) == 1 or words.ATTRIBUTE.fullmatch(factor.header) else []


def _drop_totals(frame: Frame, wanted: set[str], notes: list[str]) -> None:
    dropped: list[str] = []
    for factor in frame.factors:
        totals = [t for t in named_totals(frame, factor) if t.casefold() not in wanted]
        if totals and not words.ATTRIBUTE.fullmatch(factor.header):
            frame.remove(factor, totals)
            dropped += totals
    if dropped:
        notes.append(
            f"Totals were left out: {words.some(dict.fromkeys(dropped))}. totals=keep keeps them."
        )


def _finish(
    frame: Frame,
    names: dict[Factor, str],
    values: Floats,
    source: Callable[[int], str | None],
    options: ReadOptions,
    limits: Limits,
    notes: list[str],
) -> Table:
    cube = assemble.build(frame, names, values, source, limits)
    is_given = options.dims is not None
    if options.totals == "drop":
        assemble.drop_sums(cube, names, is_given, notes)
    coords = assemble.coordinates(cube, frame, names, is_given, notes)
    data, entries = cube.data, cube.entries
    if options.fill is None and (unlisted := _unlisted(entries, coords)):
        notes.append(f"Cells that the file does not list are missing, not zero ({unlisted:,}).")
    if options.scale is not None:
        data = _scaled(data, options.scale, entries, source)
    if options.fill is not None:
        data = np.where(np.isnan(data), options.fill, data)
    if not any(note.startswith("The file states a unit") for note in notes):
        notes += words.unit_note(frame.texts, options.scale)

    def locate(index: Sequence[int]) -> str | None:
        entry = int(entries[tuple(index)])
        return None if entry < 0 else source(entry)

    return Table(Labelled(list(coords), coords, np.asarray(data, order="C")), notes, locate)


def _unlisted(entries: Indices, coords: Axes) -> int:
    """A list of flows needs no row from a place to itself."""
    absent, dims = entries < 0, list(coords)
    if "origin" in dims and coords["origin"] == coords.get("destination"):
        pairs = np.moveaxis(absent, [dims.index("origin"), dims.index("destination")], [0, 1])
        same = np.arange(len(pairs))
        pairs[same, same] = False
    return int(np.count_nonzero(absent))


def _scaled(
    data: Floats, scale: float, entries: Indices, source: Callable[[int], str | None]
) -> Floats:
    with np.errstate(over="ignore", invalid="ignore", under="ignore"):
        scaled = np.asarray(data * scale)
        if (huge := np.isinf(scaled)).any():
            cell = source(int(entries[huge][0])) or "a value"
            raise refusal(f"{cell} is too large to multiply by scale={quote(scale)}.")
        # 385.8 thousand is 385,800, not the float next to it.
        whole = np.rint(scaled)
        return np.where(np.abs(scaled - whole) <= 4e-16 * np.abs(whole), whole, scaled)
