"""Reading the rules of a style sheet that apply on paper.

A selector may use tags, classes, the names of attributes, ``:is``, ``:first-child``, ``:last-child``, ``:empty``,
``::before``, ``::after``, the page's ``:lang``, descendants, children, and ``tag + …``. Any other selector matches
nothing, so it hides nothing.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

SIDES = ("top", "right", "bottom", "left")
_STRING = r'"[^"]*"'
_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
_FEATURE = re.compile(r"\[[^\]]*\]|:lang\(\w+\)|(?:::|[.:#+])?[\w-]+|[^*]")
_LINE_STYLES = ("none", "solid", "dashed", "dotted", "double")

#: What a selector can ask of one element, such as ``td``, ``.n`` and ``:first-child``.
Features = frozenset[str]


class Rule(NamedTuple):
    #: From the outermost element to the one that is styled. The flag says that the one before must be its parent.
    steps: tuple[tuple[Features, bool], ...]
    declarations: dict[str, str]
    weight: tuple[bool, int, int]

    def matches(self, path: Sequence[Features]) -> bool:
        """``path`` leads from the root to an element."""

        def fits(step: int, place: int) -> bool:
            features, is_child = self.steps[step]
            if place < 0 or not features <= path[place]:
                return False
            return step == 0 or any(fits(step - 1, before) for before in ([place - 1] if is_child else range(place)))

        return fits(len(self.steps) - 1, len(path) - 1)


def split(text: str, separator: str = r"\s") -> list[str]:
    """Split at each separator that is outside brackets and strings."""
    return [part.strip() for part in re.findall(rf"(?:{_STRING}|{_BRACKETS}|[^{separator}])+", text) if part.strip()]


def _by_side(value: str) -> Iterator[tuple[str, str]]:
    values = split(value)
    top, right = values[0], values[min(1, len(values) - 1)]
    return zip(SIDES, (top, right, (values[2:] or [top])[0], (values[3:] or [right])[0]), strict=True)


def _longhands(name: str, value: str) -> dict[str, str]:
    words = name.split("-")
    if name in ("margin", "padding"):
        return {f"{name}-{side}": each for side, each in _by_side(value)}
    if name in ("border-width", "border-style", "border-color"):
        return {f"border-{side}-{words[1]}": each for side, each in _by_side(value)}
    if words[0] == "border" and (len(words) == 1 or (len(words) == 2 and words[1] in SIDES)):
        parts = {"width": "1px", "style": "none", "color": "currentColor"}
        for each in split(value):
            parts["style" if each in _LINE_STYLES else "width" if each[0] in ".0123456789" else "color"] = each
        return {f"border-{side}-{part}": each for side in words[1:] or SIDES for part, each in parts.items()}
    if name == "font" and (size := re.search(r"([\d.]+(?:px|pt|em))\S* (.*)", value)):
        return {"font-size": size[1], "font-family": size[2]}
    if name == "grid-template":
        rows, _, columns = value.partition("/")
        return {"grid-template-areas": " ".join(re.findall(_STRING, rows)), "grid-template-columns": columns}
    return {"background" if name == "background-color" else name: value}


def declarations(text: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, _, value in (declaration.partition(":") for declaration in split(text, ";")):
        if value.strip():
            found |= _longhands(name.strip(), value.strip())
    return found


def _selectors(text: str) -> Iterator[str]:
    for selector in split(text, ","):
        if choice := re.search(r":is\(([^()]*)\)", selector):
            for each in split(choice[1], ","):
                yield from _selectors(selector[: choice.start()] + each + selector[choice.end() :])
        else:
            yield selector


def _steps(selector: str) -> tuple[tuple[Features, bool], ...]:
    """``::before`` and ``::after`` count as children of their element."""
    selector = re.sub(r"(?<!\S)(\w+) \+ ([^\s:]+)", r"\2+\1", selector)  # the tag before is a feature of the element
    words = split(selector.replace(">", " > ").replace("::", " > ::"))
    pairs = zip(["", *words], words, strict=False)
    return tuple((frozenset(_FEATURE.findall(word)), before == ">") for before, word in pairs if word != ">")


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """The heading and the contents of each outermost pair of braces."""
    depth = start = opening = 0
    for brace in re.finditer(rf"{_STRING}|[{{}}]", text):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if brace[0] == "{" and depth == 1:
            opening = brace.start()
        elif brace[0] == "}" and depth == 0:
            yield text[start:opening].strip(), text[opening + 1 : brace.start()]
            start = brace.end()


def _rules(text: str) -> Iterator[Rule]:
    for heading, contents in _blocks(text):
        if heading == "@media print":
            yield from _rules(contents)
        elif not heading.startswith("@"):
            declared = declarations(contents.replace("!important", ""))
            for steps in map(_steps, _selectors(heading)):
                marks = [feature[0] in ".:[#" for features, _ in steps for feature in features]
                yield Rule(steps, declared, ("!important" in contents, sum(marks), marks.count(False)))


def printed_rules(text: str) -> list[Rule]:
    """In order, so that a later rule overrides an earlier one."""
    return sorted(_rules(re.sub(r"/\*.*?\*/", "", text, flags=re.S)), key=lambda rule: rule.weight)
