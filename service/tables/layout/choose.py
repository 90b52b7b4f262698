"""The options that choose part of a table: value, select and drop."""

from collections.abc import Callable, Sequence

from demoflux.schemas.problems import quote, suggest
from demoflux.service.tables.labels import as_age, as_sex, as_year, is_total
from demoflux.service.tables.layout.frame import ACROSS, Factor, Frame
from demoflux.service.tables.layout.grid import refusal

_READERS: tuple[Callable[[str], object], ...] = (as_sex, as_year, as_age)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def matching(labels: Sequence[str], wanted: str, *, loosely: bool = True) -> list[str]:
    """The labels that `wanted` names: as written, in any case, or as a sex, a year or an age."""
    if wanted in labels:
        return [wanted]
    text = _folded(wanted)
    if (found := [label for label in labels if _folded(label) == text]) or not loosely:
        return found
    if text == "total":
        return [label for label in labels if is_total(label)]
    for read in _READERS:
        if (meant := read(wanted)) is not None and str(meant) == text:
            return [label for label in labels if read(label) == meant]
    return []


def keep_only(frame: Frame, factor: Factor, label: str) -> None:
    frame.keep(factor.side, factor.where(label.__eq__))
    factor.is_selected = True


def choose_value(frame: Frame, value: str) -> None:
    across = frame.on(ACROSS)
    for loosely in (False, True):
        for factor in reversed(across or frame.factors):
            if len(found := matching(frame.labels(factor), value, loosely=loosely)) == 1:
                keep_only(frame, factor, found[0])
                return
    known = dict.fromkeys(label for factor in across for label in frame.labels(factor) if label)
    advice = suggest(value, known) if known else "The table has no header."
    raise refusal(f"No column of values is headed {quote(value)}, as value=... asks. {advice}")


def split_selection(text: str, names: Sequence[str]) -> tuple[str, str]:
    """The dimension and the label in `dimension:label`; either may hold a colon."""
    if ":" not in text:
        raise refusal(f"select={text} should be a dimension and a label, as in select=sex:female.")
    for name in sorted(names, key=len, reverse=True):
        if text.casefold().startswith(f"{name.casefold()}:"):
            return name, text[len(name) + 1 :].strip()
    name, _, label = text.partition(":")
    return name.strip().lower(), label.strip()


def select(frame: Frame, factor: Factor, name: str, label: str) -> None:
    labels = frame.labels(factor)
    found = matching(labels, label)
    if len(found) != 1:
        problem = "several labels that fit" if found else "no label"
        raise refusal(
            f"The dimension {quote(name)} has {problem} {quote(label)}, which select=... asks for. "
            + suggest(label, found or labels)
        )
    keep_only(frame, factor, found[0])


def drop(frame: Frame, unwanted: Sequence[str]) -> None:
    """A label as written goes from every dimension; only failing that, the year or age it means."""
    labels = {factor: frame.labels(factor) for factor in frame.factors}
    for label in unwanted:
        for loosely in (False, True):
            found = {f: matching(known, label, loosely=loosely) for f, known in labels.items()}
            if any(found.values()):
                break
        else:
            known = [text for texts in labels.values() for text in texts[:5000]]
            raise refusal(f"No label is {quote(label)}, as drop=... asks. {suggest(label, known)}")
        for factor, texts in found.items():
            frame.remove(factor, texts)
    if not frame.entries().size:
        raise refusal("Nothing is left of the table after drop=...")
