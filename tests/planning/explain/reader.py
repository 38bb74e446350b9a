"""A buyer with a calculator, who reads what `planner explain` prints and nothing else."""

import math
import re
from dataclasses import dataclass, field
from statistics import NormalDist

NUMBER = r"-?\d[\d,]*(?<!,)(?:\.\d+)?"
FUNCTIONS = ("up", "down", "max", "min", "sqrt", "quantile")
NAME = re.compile(rf"\b(?!(?:{'|'.join(FUNCTIONS)})\()[A-Za-z]\w*(?: [A-Za-z]\w*)*")
SUM = "the sum of these"


def number(text):
    return float(text.replace(",", ""))


@dataclass
class Line:
    section: str
    label: str
    sides: list
    """What stands between its equals signs, without the last."""
    result: str | None
    """The number that the last begins with."""

    @property
    def name(self):
        """Its symbol, if it has one."""
        return re.sub(r".*\((\w+)\)$", r"\1", self.label)


@dataclass
class Page:
    lines: list = field(default_factory=list)

    def figures(self):
        return {line.name: number(line.result) for line in self.lines if line.result}

    def settings(self):
        given = {line.label: number(line.result) for line in self.lines if self._is_set(line)}
        spelt_out = {key.replace("_", " "): value for key, value in given.items()}
        return spelt_out | {f"the setting {key}": value for key, value in given.items()}

    @staticmethod
    def _is_set(line):
        return line.section == "Settings" and line.result


def read(printed):
    """The pages by SKU@location."""
    pages = {}
    for text in printed.splitlines():
        if title := re.fullmatch(r"(\S+) at (\S+), planned for .*", text):
            page = pages["@".join(title.groups())] = Page()
        elif not text.startswith(" "):
            section = text
        elif found := re.fullmatch(r"  (\S.*?)  +(\S.*)", text):
            *sides, last = found[2].split(" = ")
            result = re.match(rf"(?:times )?({NUMBER})", last)
            page.lines.append(Line(section, found[1], sides, result and result[1]))
    return pages


def calculate(working, look_up, rounding):
    """Key in one side of a step. `look_up` gives the figure that a name stands for."""
    working = re.sub(r"normal quantile of (.*)", r"quantile(\1)", working)
    working, _, pack = working.partition(" to packs of ")
    size = calculate(pack, look_up, rounding) if pack else rounding
    keys = re.sub(r"(?<=\d),(?=\d)", "", working).replace("^", "**")
    keys = NAME.sub(lambda name: f"({look_up(name[0])})", keys)
    functions = {
        "up": lambda value: math.ceil(round(value / size, 9)) * size,
        "down": lambda value: math.floor(round(value / size, 9)) * size,
        "sqrt": math.sqrt,
        "quantile": NormalDist().inv_cdf,
    }
    return eval(keys, functions)


def operands(working):
    """The names and the numbers of one side, in order, as text."""
    working = working.replace("normal quantile of ", "").replace(" to packs of ", ", ")
    return re.findall(rf"{NAME.pattern}|{NUMBER}", working)
