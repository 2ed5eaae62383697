"""A code's rules as a typeset page."""

from markupsafe import Markup

from sendan.reports.mathml import Typesetter, math
from sendan.reports.notation import for_display
from sendan.reports.pages import render
from sendan.rules.code import Code
from sendan.rules.tree import Node
from sendan.units.registry import reported


def reference_page(code: Code) -> str:
    def typeset(tree: Node) -> Markup:
        return math(Typesetter(code)(for_display(tree, code)))

    return render("reference", code=code, typeset=typeset, reported=reported, packs=code.described)
