"""What the words around a table say."""

import re
from collections.abc import Iterable
from itertools import islice

from demoflux.schemas.problems import quote
from demoflux.service.tables.labels import as_age, as_sex, as_year, kind_of_name

MEASURED = ("year", "age", "sex")
SIDES = ("origin", "destination", "birthplace", "residence")


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


VALUE = _pattern(r"value|obs[_ ]?value|valeur|valor|valore|wert|waarde|värde|verdi")
CODE = _pattern(r"(?<![a-z])(?:codes?|ids?|fips|iso\d?|geoid|locid|ags|nuts\d?|nr|codgeo|código)\b")
NAME = _pattern(r"(?<![a-z])(?:name|label|nom|nombre|libellé|libgeo|bezeichnung|description)\b")
BIRTH_YEAR = _pattern(
    r"year.of.birth|birth.?year|cohort|geburtsjahr|jahrgang|ann[ée]e de naissance"
    r"|a[ñn]o de nacimiento|anno di nascita|geboortejaar|födelseår"
)
ROW_NUMBER = _pattern(r"|#|x|no\.?|nr\.?|index|id|row|unnamed: 0|\.\.\.1")
# Columns that describe an observation and do not classify it.
ATTRIBUTE = _pattern(
    r"(?:obs|conf)[_ ].*|observation (?:status|value)|status|symbols?|flags?(?: codes)?|decimals"
    r"|(?:foot)?notes?|comments?|remarks?|source|terminated|vector|coordinate|dguid|uom(?:_id)?"
    r"|scalar_(?:factor|id)|units?(?:[_ ](?:mult|multiplier|measure|of measure|code))?|dataflow"
    r"|structure(?:_id|_name)?|action|last[_ ]update|freq(?:uency)?|powercode(?: code)?"
    r"|reference period(?: code)?|time_format|sortorder|value footnotes"
)
MEASURE = _pattern(r"measure|indic|variable|component|series|statistic|item|contents")
MARGIN = _pattern(r"moe|margins? of error.*|standard errors?|std\.? ?err(?:or)?\.?|rse")
METADATA = _pattern(
    r".*:|(?:important |foot)?notes?|sources?|quelle|fuente|stand|title|copyright|contact"
    r"|(?:next )?release(?: date)?|last update.*|(?:data )?extracted.*|(?:generated|exported).*"
)
FOOTNOTE = _pattern(
    r"[*†‡©#_=¹²³⁴-⁹]|--|\(?[a-z0-9]{1,2}\)|\[|.*: |.*:$|.{70}|.*https?:"
    r"|(?:(?:foot)?notes?|sources?|quelle|fuente|fonte|champ|copyright|end of|generated)\b"
)
CONTINUED = _pattern(r"[ ,–—-]*\(?\b(?:continued|cont'd|cont\.|contd\.?|fortsetzung)\)?$")
_LARGE = (
    r"thousands?|millions?|tausend|tsd|millionen|mio|milliers?|millares|millones|migliaia"
    r"|milioni|milhares|duizend|tusen|tusental|tuhat|tys|тыс|тысяч|ths"
)
_THOUSAND = r"1[ ,.'’]?000(?:[ ,.'’]?000)?|10{1,2}[ ,.'’]?000"  # noqa: RUF001
_UNIT = _pattern(
    rf"(?<!\d )(?<!\d)\b(?:{_LARGE}|en miles|miles de|per ?cent(?:ages?)?|prozent|pourcentage"
    r"|porcentaje|per mille|promille)\b"
    rf"|(?:\(|\b(?:in|en|x|per|je|pro|pour|por|unit:) ?|× ?)(?:{_THOUSAND})\b"
    rf"|^(?:{_THOUSAND}) (?:pers|einw|inhab)"
    r"|(?<!\d)['’‘]000|\(000s?\)|\b000s\b|(?<!\d)(?<!\d )[%‰]|千人|万人|천 ?명"  # noqa: RUF001
)


def some(labels: Iterable[object], most: int = 6) -> str:
    first = list(islice(labels, most + 1))
    return ", ".join(map(quote, first[:most])) + (", ..." if len(first) > most else "")


def names_dimension(text: str) -> bool:
    """Whether a cell reads as the header of a column of labels."""
    if any(character.isdigit() for character in text) and not CODE.search(text):
        return False
    return bool(kind_of_name(text) or CODE.search(text) or NAME.search(text) or "\\" in text)


def is_label(text: str) -> bool:
    """Whether a header is a year, an age or a sex, and so stands over values."""
    return as_year(text) is not None or as_age(text) is not None or as_sex(text) is not None


def states_unit(text: str) -> bool:
    return _UNIT.search(text[:500].replace("_", " ")) is not None


def unit_note(texts: Iterable[str], scale: float | None) -> list[str]:
    stated = [text for text in dict.fromkeys(texts) if states_unit(text)]
    if not stated:
        return []
    outcome = (
        "Values are as written; scale=... multiplies them."
        if scale is None
        else f"Values were multiplied by scale={quote(scale)}."
    )
    # The unit may lie beyond the part of a long title that a quotation shows.
    ends = (_UNIT.search(text[:500].replace("_", " ")) for text in stated)
    shown = (text[max(0, end.end() - 70) :] for text, end in zip(stated, ends, strict=True) if end)
    return [f"The file states a unit: {some(shown, 3)}. {outcome}"]
