"""A code's rules as a typeset page."""

from markupsafe import Markup

from sendan.reports.formulas.limits import with_limits
from sendan.reports.formulas.mathml import Typesetter, math
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.tables import end_rules, typed
from sendan.reports.pages.rendering import render
from sendan.reports.topic_text import classes_note
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node
from sendan.rules.steps_by_heading import grouped


def reference_page(code: Code) -> str:
    def typeset(tree: Node) -> Markup:
        return math(Typesetter(code)(for_display(tree, code)))

    def formula(tree: Node) -> Markup:
        return Markup(" ").join(map(math, with_limits(tree, code)))

    setters = {"typeset": typeset, "formula": formula, "typed": typed, "ends": end_rules, "classes_note": classes_note}
    return render("rules", code=code, groups=grouped(code), packs=code.described, **setters)
