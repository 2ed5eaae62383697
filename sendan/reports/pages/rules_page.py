"""A code's rules as a typeset page."""

from markupsafe import Markup

from sendan.reports.formulas.mathml import Typesetter, math
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.tables import ends, typed
from sendan.reports.pages.rendering import render
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node
from sendan.units.registry import reported


def reference_page(code: Code) -> str:
    def typeset(tree: Node) -> Markup:
        return math(Typesetter(code)(for_display(tree, code)))

    return render("rules", code=code, typeset=typeset, reported=reported, packs=code.described, typed=typed, ends=ends)
