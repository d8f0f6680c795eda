"""Reads units as docstrings spell them, and finds other units of the same dimension."""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    spellings: list[str]
    others: dict[str, float]
    by_hand: list[str]


def read_table() -> dict[str, Row]:
    table = {}
    for line in Path(__file__).with_name("units.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            (symbol,), spellings, others, by_hand = (cell.split() for cell in line.split("|"))
            pairs = (other.split("=") for other in others)
            table[symbol] = Row(spellings, {name: float(size) for name, size in pairs}, by_hand)
    return table


TABLE = read_table()
SYMBOLS = {word: symbol for symbol, row in TABLE.items() for word in (symbol, *row.spellings)}
# A reading, as another scale gives it: (scale, factor, offset).
READINGS = {
    "K": [("degC", 1.0, -273.15), ("degR", 1.8, 0.0)],
    "degC": [("degF", 1.8, 32.0), ("K", 1.0, 273.15)],
    "degF": [("degC", 1 / 1.8, -32 / 1.8)],
}
REWRITES = [
    (r":math:|`|\\text|\\mathrm|^units: ", ""),
    (r"(?:\bdeg(?:rees?)?[ _]?|° ?)(C|F)(?:elsius|ahrenheit)?\b", r"deg\1"),
    (r"\bdeg(?:rees?)? ?K(?:elvin)?\b", "K"),
    (r"\bdecimal degrees\b", "deg"),
    (r"\b(?:mole|mass) fraction\b", "1"),
    (r"\bdB\(A\)", "dB"),
    (r" per ", "/"),
    (r"\*\*", "^"),
    (r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0> "),
    # Symbols that are run together. `mK` is no millikelvin in a docstring, nor `ms-1` a rate.
    (r"\b(W|N|kN|K)(m)(?![a-zA-Z])", r"\1 \2"),
    (r"\b(m|kg|mol)(K)\b", r"\1 \2"),
    (r"\bms(?=\^?[-⁻])", "m s"),
    (r"(?<=[a-zA-Z\d])-(?=[a-zA-Z])", " "),
]
PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−{}", "-0123456789-()")
NAME = re.compile(r"[^\W\d]+|[%°]|1(?!\d)")
POWER = re.compile(r"\s*\^\s*\((-?\d+(?:[./]\d+)?)\)|(?:\s*\^\s*)?(-?\d+(?:\.\d+)?)")


class Other(NamedTuple):
    """Another unit, in which the same quantity is `value * factor + offset`."""

    unit: str
    factor: float
    offset: float = 0.0


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[str, Fraction], ...]

    def __str__(self) -> str:
        above = [spell(symbol, power) for symbol, power in self.powers if power > 0]
        below = [spell(symbol, -power) for symbol, power in self.powers if power < 0]
        top, bottom = "*".join(above) or "1", "*".join(below)
        return top if not below else f"{top}/{bottom}" if len(below) == 1 else f"{top}/({bottom})"

    @property
    def is_reading(self) -> bool:
        return str(self) in READINGS

    def others(self) -> list[Other]:
        """A temperature on other scales; else the unit with its first symbol replaced."""
        if self.is_reading:
            return [Other(*scale) for scale in READINGS[str(self)]]
        (symbol, power), *rest = self.powers or [("1", Fraction(1))]
        return [
            Other(str(product([(other, power), *rest])), size ** float(power))
            for other, size in TABLE[symbol].others.items()
        ]


def spell(symbol: str, power: Fraction) -> str:
    if power == 1:
        return symbol
    return f"{symbol}^{power}" if power.denominator == 1 else f"{symbol}^({power})"


def product(factors: list[tuple[str, Fraction]]) -> Unit:
    powers: dict[str, Fraction] = {}
    for symbol, power in factors:
        powers[symbol] = powers.get(symbol, Fraction(0)) + power
    return Unit(tuple(item for item in powers.items() if item[1] and item[0] != "1"))


def parse(text: str) -> Unit | None:
    """All that follows a slash is divided by: `J/kg K` and `W/m/K` are as their writers meant."""
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    text = text.translate(PLAIN).strip()
    try:
        factors, rest = read_factors("1" if text == "-" else text)
    except (ValueError, ZeroDivisionError):
        return None
    if rest or text == "g":  # alone, it is as often an acceleration as a mass
        return None
    unit = product(factors)
    if unit.is_reading:
        return unit
    return product([(f"delta_{s}" if s in ("degC", "degF") else s, p) for s, p in unit.powers])


def read_factors(text: str) -> tuple[list[tuple[str, Fraction]], str]:
    """Reads up to a closing bracket, and gives the text from there on too."""
    factors: list[tuple[str, Fraction]] = []
    sign = 1
    while (text := text.lstrip(" *·⋅･.")) and text[0] != ")":
        if text[0] == "/" and factors:
            sign, text = -1, text[1:].lstrip()
        if text.startswith("("):
            inner, text = read_factors(text[1:])
            if not text:
                raise ValueError("unclosed bracket")
            text = text[1:]
        elif name := NAME.match(text):
            inner, text = [(symbol_of(name[0]), Fraction(1))], text[name.end() :]
            if name[0] == "1" and text[:1] not in ("", "/", " ", ")"):
                raise ValueError("a number or a range")
        else:
            raise ValueError(f"no unit at {text!r}")
        power = Fraction(sign)
        if exponent := POWER.match(text):
            power, text = power * Fraction(exponent[1] or exponent[2]), text[exponent.end() :]
        factors += [(symbol, own * power) for symbol, own in inner]
    if not factors:
        raise ValueError("empty")
    return factors, text


def symbol_of(word: str) -> str:
    names = [word.lower(), word.lower().removesuffix("s")] if len(word) > 3 else []
    for spelling in (word, *names):
        if spelling in SYMBOLS:
            return SYMBOLS[spelling]
    raise ValueError(f"unknown unit {word!r}")
