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
