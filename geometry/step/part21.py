"""The text of a STEP file (ISO 10303-21): entities, parsed only when they are asked for.

An entity is written as #12=KIND(values). Its number is its "label". A complex entity has several
kinds, each with its own values, as in #12=(A(values)B(values)). Values are asked for by their
position, in the order that the standard gives for that kind.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...inertia.errors import InputError

_STRING = r"'[^']*+'"
_COMMENT = re.compile(rf"({_STRING})|/\*.*?(?:\*/|\Z)", re.S)
_STATEMENT = re.compile(rf"\s*+(?:#(\d{{1,9}})\s*+=\s*+)?((\w*+)(?:[^;']++|{_STRING})*+);", re.A)
_TOKEN = re.compile(rf"(?:{_STRING})++|[(),]|[^\s(),']++|'")
_NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?", re.A)
_REFERENCE = re.compile(rf"{_STRING}|#(\d{{1,9}})", re.A)
_LABEL = re.compile(r"#(\d{1,9})", re.A)
_KIND = re.compile(rf"{_STRING}|([A-Za-z_]\w*+)\s*+\(", re.A)
_ESCAPE = re.compile(
    r"\\\\|\\X\\[0-9A-Fa-f]{2}|\\X[24]\\[0-9A-Fa-f]*+\\X0\\|\\S\\[ -~]|\\P[A-I]\\|\\[NT]\\"
)


class Ref(int):
    """A reference to another entity, such as #12."""


@dataclass(frozen=True)
class Typed:
    """A value with a type, such as LENGTH_MEASURE(25.4); or an enumeration, such as .MILLI."""

    kind: str
    values: list[Any]


class Entity:
    """One instance. A complex one has a list of values for each of its kinds."""

    def __init__(self, file: "Exchange", label: int, parts: dict[str, list[Any]]) -> None:
        self.file = file
        self.label = label
        self.parts = parts

    def is_a(self, *kinds: str) -> bool:
        return any(kind in self.parts for kind in kinds)

    def part(self, kind: str) -> "Entity":
        """Returns a view of the values that `kind` contributes to a complex entity.

        A simple entity is returned whole, since the values that it inherits come first in it.
        """
        if kind not in self.parts:
            return self
        return Entity(self.file, self.label, {kind: self.parts[kind]})

    def value(self, index: int) -> Any:
        values = next(iter(self.parts.values()))
        if not -len(values) <= index < len(values):
            raise self.error("has too few values")
        return values[index]

    def text(self, index: int) -> str:
        value = self.value(index)
        return value if isinstance(value, str) else ""

    def number(self, index: int) -> float:
        value = self.value(index)
        if isinstance(value, Typed) and len(value.values) == 1:
            value = value.values[0]
        if not isinstance(value, float):
            raise self.error("lacks a number")
        return value

    def flag(self, index: int) -> bool:
        value = self.value(index)
        if not isinstance(value, Typed) or value.kind not in ("T", "F", "TRUE", "FALSE"):
            raise self.error("lacks .T. or .F.")
        return value.kind[0] == "T"

    def triple(self, index: int) -> tuple[float, float, float]:
        match self.value(index):
            case [float(x), float(y), float(z)]:
                return x, y, z
        raise self.error("lacks three coordinates")

    def label_at(self, index: int) -> int:
        value = self.value(index)
        if not isinstance(value, Ref):
            raise self.error("lacks a reference")
        return value

    def labels(self, index: int) -> list[int]:
        values = self.value(index)
        if not isinstance(values, list) or not all(isinstance(value, Ref) for value in values):
            raise self.error("lacks a list of references")
        return values

    def ref(self, index: int) -> "Entity":
        return self.file[self.label_at(index)]

    def refs(self, index: int) -> list["Entity"]:
        return [self.file[label] for label in self.labels(index)]

    def error(self, cause: str) -> InputError:
        return InputError(f"entity #{self.label} ({next(iter(self.parts))[:60]}) {cause}")


class Exchange:
    """The entities of a file, by label and by kind."""

    def __init__(self, text: str) -> None:
        self.sources: dict[int, str] = {}  # each entity as written, between "=" and ";"
        self.complex: dict[int, list[str]] = {}  # the kinds of each complex entity, as written
        self.header = ""
        self._kinds: dict[str, list[int]] = defaultdict(list)
        self._parsed: dict[int, Entity] = {}
        # Line ends mean nothing, even inside a name or a number.
        text = text.replace("\r", "").replace("\n", "")
        if "/*" in text:
            text = _COMMENT.sub(lambda match: match[1] or " ", text)
        if not text.lstrip().upper().startswith("ISO-10303-21"):
            raise InputError("not a STEP file: it does not begin with ISO-10303-21")
        self._scan(text)

    def _scan(self, text: str) -> None:
        """Splits the text into statements, and files each entity under its label and its kinds."""
        sources = self.sources
        kinds = self._kinds
        label = 0
        in_data = False
        position = 0
        while match := _STATEMENT.match(text, position):
            position = match.end()
            digits, source, word = match.groups()
            if not word.isupper():
                word = word.upper()
                source = word + source[len(word) :]
            if digits:
                label = int(digits)
                if label in sources:
                    raise InputError(f"damaged: entity #{label} is defined twice")
                sources[label] = source
                if word:
                    kinds[word].append(label)
                else:
                    self._add_complex(label, source)
            elif source.upper().startswith("END-ISO-10303-21"):
                return
            elif word in ("DATA", "ENDSEC"):
                in_data = word == "DATA"
            elif in_data and source.strip():
                raise InputError(f"damaged: what follows entity #{label} is not STEP")
            elif word == "FILE_NAME":
                self.header = source[len(word) :]
        after = f", after entity #{label}" if label else ""
        raise InputError(f"cut short or damaged: END-ISO-10303-21 is missing{after}")

    def _add_complex(self, label: int, source: str) -> None:
        self.complex[label] = [kind.upper() for kind in _KIND.findall(source) if kind]
        for kind in self.complex[label]:
            self._kinds[kind].append(label)

    def __getitem__(self, label: int) -> Entity:
        if label not in self._parsed:
            if label not in self.sources:
                raise InputError(f"entity #{label} is used but is not in the file")
            try:
                self._parsed[label] = Entity(self, label, _parts(self.sources[label]))
            except ValueError:
                raise InputError(f"entity #{label} cannot be parsed") from None
        return self._parsed[label]

    def labels(self, *kinds: str) -> list[int]:
        """Returns the labels of all entities of these kinds, in rising order."""
        return sorted({label for kind in kinds for label in self._kinds.get(kind, ())})

    def each(self, *kinds: str) -> Iterator[Entity]:
        return (self[label] for label in self.labels(*kinds))

    def uses(self, label: int) -> list[int]:
        """Returns the labels that an entity refers to, in order, without parsing it."""
        return [int(n) for n in _REFERENCE.findall(self.sources.get(label, "")) if n]

    def reached_from(self, labels: Iterable[int]) -> set[int]:
        """Returns these labels and all that they use, whether or not the file defines them."""
        found = set()
        fresh = set(labels)
        while fresh:  # one level at a time, so that each search is over much text
            found |= fresh
            text = "".join(filter(None, map(self.sources.get, fresh)))
            text = "".join(text.split("'")[::2])  # Drop the strings, which may hold a # too.
            fresh = set(map(int, _LABEL.findall(text))) - found
        return found


def _parts(source: str) -> dict[str, list[Any]]:
    """Parses an entity into the values of each of its kinds. It raises ValueError if malformed."""
    # The stack has an entry for each open bracket: the word before it, and the values so far.
    stack: list[tuple[str, list[Any]]] = [("", [])]
    word = ""
    for token in _TOKEN.findall(source):
        if token == "(":
            stack.append((word, []))
            word = ""
        elif word or len(stack) > 32:
            raise ValueError
        elif token == ")":
            if len(stack) < 2:
                raise ValueError
            kind, values = stack.pop()
            stack[-1][1].append(Typed(kind, values) if kind else values)
        elif token[0].isalpha() or token[0] in "!_":
            word = token.upper()
        elif token != ",":
            stack[-1][1].append(_simple(token))
    if word or len(stack) != 1 or len(stack[0][1]) != 1:
        raise ValueError
    whole = stack[0][1][0]
    parts = whole if isinstance(whole, list) else [whole]
    if not parts or not all(isinstance(part, Typed) for part in parts):
        raise ValueError
    return {part.kind: part.values for part in parts}


def _simple(token: str) -> Any:
    """Returns the value of one token: a string, a reference, None, an enumeration or a number."""
    if token[0] == "'":
        return unquoted(token)
    if token[0] == "#":
        return Ref(token[1:])
    if token in ("$", "*") or token[0] == '"':
        return None
    if token[0] == "." == token[-1]:
        return Typed(token.strip(".").upper(), [])
    if not _NUMBER.fullmatch(token) or not math.isfinite(float(token)):
        raise ValueError
    return float(token)


def unquoted(token: str) -> str:
    """Returns the text of a string token, with its escapes for other scripts undone.

    The escape P chooses a code page, and S is a character from its upper half. X is one byte in
    hexadecimal, X2 is UTF-16 and X4 is UTF-32.
    """
    page = "iso8859-1"

    def undo(match: re.Match[str]) -> str:
        nonlocal page
        code = match[0]
        if code[1] == "P":
            page = f"iso8859-{ord(code[2]) - ord('A') + 1}"
            return ""
        if code[1] == "S":
            return bytes([ord(code[3]) + 128]).decode(page, "replace")
        if code[1] != "X":
            return "\\" if code[1] == "\\" else " "
        if code[2] == "\\":
            return chr(int(code[3:], 16))
        digits = code[4:-4]
        data = bytes.fromhex(digits[: len(digits) // 2 * 2])
        return data.decode("utf-16-be" if code[2] == "2" else "utf-32-be", "replace")

    text = token[1:-1].replace("''", "'")
    with suppress(UnicodeError):  # CadQuery encodes names as UTF-8 twice
        text = text.encode("latin-1").decode()
    return _ESCAPE.sub(undo, text)


def quoted(text: str) -> str:
    """Returns text as a string token in plain ASCII."""

    def escape(match: re.Match[str]) -> str:
        wide = ord(match[0][0]) > 0xFFFF
        data = match[0].encode("utf-32-be" if wide else "utf-16-be", "replace")
        return f"\\X{4 if wide else 2}\\{data.hex().upper()}\\X0\\"

    # OpenCASCADE's reader ends a string at a quote that is followed by a comma or a bracket.
    text = re.sub(r"'(?!\s*[,)])", "''", text.replace("\\", "\\\\"))
    text = re.sub(r"'+", lambda m: m[0] if len(m[0]) % 2 == 0 else m[0][1:] + "\\X\\27", text)
    return (
        "'" + re.sub(r"[^ -~\U00010000-\U0010ffff]+|[\U00010000-\U0010ffff]+", escape, text) + "'"
    )


def real(value: float) -> str:
    """Returns a number token with every digit of `value`."""
    mantissa, _, exponent = repr(float(value) + 0.0).partition("e")
    if "." not in mantissa:
        mantissa += "."
    if exponent:
        return f"{mantissa}E{exponent}"
    return mantissa


def renumbered(source: str, labels: dict[int, int]) -> str:
    """Returns an entity's text with each reference changed to its new label."""
    return _REFERENCE.sub(lambda m: f"#{labels[int(m[1])]}" if m[1] else m[0], source)
