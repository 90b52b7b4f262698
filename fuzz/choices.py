"""Odd values, and small changes to valid input."""

import copy
import random

NUMBERS = [0, 1, -1, 2, 5, 0.5, -0.0, 1e-9, 1e-300, 5e-324, 150, 2020, 1e6, 1e15, 1e30, 1e308]
NUMBERS += [-1e308, 2**31, 2**53 + 1, 2**63, 2**64 - 1]
TEXTS = [
    *["", " ", "\t", "\n", "\r\n", "\0", "\x1b", "\x85", "\ufeff", "\uffff", "\u202e", "\u0301"],
    *["²", "①", "٣", "\uff11\uff12", "½", "İ", "ß", "ǅ", "😀", "0세", "Süd", "x" * 200, "9" * 199],
    *["9" * 400, "9" * 5000, "0" * 12, "0000000009", "-0", "01", "1e999", "1e308", "-1e308"],
    *["nan", "inf", "NaN", "null", "true", "1_000", "1,234", "1.234", "1 234,5", "5 %", "123 p"],
    *["=1+1", "'=1", "'", '"', '""', '"\\ud800"', '"a', "\\", "/", "~", "~1", ".", ",", ";", ":"],
    *["-", "..", "#N/A", "# note", "[1]", "{}", "[]", "[[]]", "a/b", "a\\b", "a:b", "*", "{=1}"],
    *["<r>x</r>", "<r>&</r>", "_x0000_", "&amp;", "http://x", "History", "Summary", "Request"],
    *["Total", "All ages", "0-4", "5-9", "85+", "under 1", "over 84", "Y_OPEN", "2020-12-31"],
    *["2020", "2021", "0", "1", "5", "male", "female", "M", "F", "both sexes", "(1000)", "MOE"],
    *["year", "age", "sex", "region", "origin", "destination", "group", "value", "measure", "row"],
    *["dims", "coords", "data", "records", "fill", "between", "linear", "step", "from", "to"],
    *["quantile", "scenario", "warnings", "figures", "name", "unit", "base", "metric", "real"],
    *["origin \\ destination", "sex,age,geo\\TIME", "OBS_VALUE", "STATUS", "sep=;"],
    "[0," * 1010 + "0" + "]" * 1010,
]


class Choices(random.Random):
    """Takes its choices from `data` while that lasts, so that a guided fuzzer can steer them."""

    def __init__(self, data, seed=None):
        super().__init__(data if seed is None else seed)
        self._data = iter(data)

    def below(self, count):
        if count > 256 or (byte := next(self._data, None)) is None:
            return self.randrange(count)
        return byte % count

    def pick(self, items):
        items = list(items)
        return items[self.below(len(items))]

    def one_in(self, count):
        return self.below(count) == count - 1

    def times(self, most):
        return range(1 + min(self.below(most), self.below(most)))

    def text(self):
        return self.pick(TEXTS) + (self.pick(TEXTS) if self.one_in(5) else "")

    def value(self, depth=0):
        match self.below(7 if depth < 2 else 5):
            case 0 | 1:
                return self.pick(NUMBERS)
            case 2 | 3:
                return self.text()
            case 4:
                return self.pick([None, True, False, [], {}])
            case 5:
                return [self.value(depth + 1) for _ in self.times(3)]
        return {self.pick(TEXTS): self.value(depth + 1) for _ in self.times(3)}


def slots(node):
    """Every (container, key) of a JSON document, but only the ends of a long list."""
    if isinstance(node, dict | list):
        keys = list(node) if isinstance(node, dict) else list(range(len(node)))
        for key in keys if isinstance(node, dict) or len(keys) < 4 else (0, 1, len(keys) - 1):
            yield node, key
            yield from slots(node[key])


def mutated(choices, document, most=3):
    holder = [copy.deepcopy(document)]
    for _ in choices.times(most):
        if not (places := list(slots(holder[0]))):
            break
        node, key = choices.pick(places)
        match choices.below(7), node[key]:
            case 0, _:
                del node[key]
            case 1, old if isinstance(node, list):
                node.insert(key, copy.deepcopy(old))
            case 1, _:
                node[choices.text()] = node.pop(key)
            case 2, _:
                other, its_key = choices.pick(places)
                node[key] = copy.deepcopy(other[its_key])
            case 3 | 4 | 5, int() | float():
                node[key] = choices.pick(NUMBERS)
            case 3 | 4, str():
                node[key] = choices.text()
            case _:
                node[key] = choices.value()
    return holder[0]


def mutated_grid(choices, rows, cell, most=4):
    """`cell` makes a new cell. The grid stays a rectangle."""
    rows = [list(row) for row in rows]
    for _ in choices.times(most):
        if not rows or not rows[0]:
            break
        down, across = choices.below(len(rows)), choices.below(len(rows[0]))
        match choices.below(12):
            case 0:
                del rows[down]
            case 1:
                rows.insert(down, list(choices.pick(rows)))
            case 2:
                rows.insert(down, [cell(), *[None] * (len(rows[0]) - 1)])
            case 3:
                rows = [list(column) for column in zip(*rows, strict=True)]
            case 4:
                rows = [row[:across] + row[across + 1 :] for row in rows]
            case 5:
                rows = [row[: across + 1] + row[across:] for row in rows]
            case 6:
                rows[down][across] = choices.pick(choices.pick(rows))
            case 7:
                rows[down][across] = None
            case 8:
                same = cell()
                for row in rows[down:]:
                    row[across] = same
            case _:
                rows[down][across] = cell()
    return rows


def mutated_bytes(choices, data):
    for _ in choices.times(3):
        start = choices.below(len(data) + 1)
        end = start + choices.pick([0, 1, 1, 2, 10, len(data)])
        new = [b"", bytes([choices.below(256)]), choices.text().encode(), data[start:end] * 2]
        data = data[:start] + choices.pick(new) + data[end:]
    return data
