"""Reading a sheet as a reviewer would: its MathML back into arithmetic, with nothing of the product's."""

import math
import re
from xml.etree import ElementTree

_OPERATORS = {"×": "*", "−": "-", "=": "", "|": ""}
_NAMES = {
    "min": min,
    "max": max,
    "abs": abs,
    "π": math.pi,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "cot": lambda angle: 1 / math.tan(math.radians(angle)),
    "acos": lambda x: math.degrees(math.acos(x)),
}


def arithmetic(element):
    """Only what is printed counts: an mrow adds no brackets, except round a number with its power of ten."""
    inner = [arithmetic(child) for child in element]
    match element.tag:
        case "mn":
            return element.text.replace("−", "-").rstrip("°")
        case "mi" | "mo":
            return _OPERATORS.get(element.text, element.text)
        case "mfrac":
            return f"(({inner[0]})/({inner[1]}))"
        case "msup":
            return f"{inner[0]}**({inner[1]})"
        case "msqrt":
            return f"(({''.join(inner)})**0.5)"
        case "mroot":
            return f"(({inner[0]})**(1/{inner[1]}))"
        case "mrow" if element[0].text == "|":
            return f"abs({''.join(inner)})"
        case "mrow" if element.find("mspace") is not None:
            return f"{inner[0]}({inner[2]})"
    return "".join(inner)


def worked_out(element):
    return eval(arithmetic(element), {"__builtins__": {}}, _NAMES)


def last_place(value):
    return 10 ** (math.floor(math.log10(abs(value))) - 3) if value else 1e-9


def lines(page):
    """Each step's and check's name, its substituted lines, its result in the sheet's units, and in those of the CSV."""
    for name, body in re.findall(r'data-(?:step|check)="([^"]+)">.*?<div class="work">(.*?)<div class="source">', page):
        pieces = [ElementTree.fromstring(markup) for markup in re.findall(r"<math.*?</math>", body)]
        numbers = [piece for piece in pieces if "numbers" in piece.get("class", "")]
        results = [piece for piece in pieces if piece.get("class") in ("value", "result")]
        if "∞" not in body:
            yield (
                name,
                [line for line in numbers if "_moment" not in arithmetic(line)],
                worked_out(results[0]),
                worked_out(results[-1]),
            )
