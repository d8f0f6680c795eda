"""Files in which one thing is repeated, to show how the cost grows with it."""

import json

UNITS = 'ground: "m" = 1\nheight: "ft" = 1\n'


def findings_on_one_line(count: int) -> str:
    """The first item makes characters and bytes differ."""
    return UNITS + 'x = ["é", ' + "ground + height, " * count + "]\n"


def notebook_of_one_line(count: int) -> str:
    cell = {"cell_type": "code", "source": findings_on_one_line(count)}
    return json.dumps({"cells": [cell]})


def findings_on_many_lines(count: int) -> str:
    return UNITS + "ground + height\n" * count


def attributes_of_one_class(count: int) -> str:
    stores = "".join(f"        self.a{number} = x\n" for number in range(count))
    use = '    def first(self) -> "m":\n        return self.a0\n'
    return f'class Record:\n    def __init__(self, x: "m"):\n{stores}\n{use}'


def reads_of_attributes(count: int) -> str:
    reads = "".join(f"        total = total + self.a{number}\n" for number in range(count))
    return f'{attributes_of_one_class(count)}\n    def total(self, total: "m"):\n{reads}'


def fields_of_one_class(count: int) -> str:
    """Every other field declares a unit, and each is read."""
    kinds = ('"m"', "float")
    fields = "".join(f"    a{number}: {kinds[number % 2]} = 0\n" for number in range(count))
    reads = "".join(f"    print(record.a{number})\n" for number in range(count))
    head = "from dataclasses import dataclass\n\n@dataclass\nclass Record:\n"
    return f"{head}{fields}\ndef show(record: Record):\n{reads}"
