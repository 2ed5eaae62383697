"""What each button and menu does to the decisions."""

from collections.abc import Callable
from dataclasses import replace

from starlette.datastructures import QueryParams

from sendan.app.screen.menus import amendments_for, bases
from sendan.app.session import State
from sendan.app.user_choices import Answered, Decisions
from sendan.errors import SendanError
from sendan.language import LANGUAGES, say
from sendan.schedules.doubt import Answer
from sendan.schedules.layout.chosen_lines import PREFIX, Wish, line_text


def _answer(state: State, sent: QueryParams) -> Decisions:
    question = (state.outcome.questions if state.outcome else [])[int(sent["question"])]
    choice = question.choices[int(sent["choice"])]
    if not choice.answers:
        raise SendanError(choice.remedy)
    words = {state.decisions.lang: f"{question.place}: {choice.meaning}"}
    return state.decisions.with_answer(Answered(choice.answers, words))


def _take_back(state: State, sent: QueryParams) -> Decisions:
    answered = list(state.decisions.answered)
    del answered[int(sent["answer"])]
    return replace(state.decisions, answered=tuple(answered))


def _column(state: State, sent: QueryParams) -> Decisions:
    unit = sent.get("unit", "")
    words = sent["field"], unit if unit in ("", "size") else f"[{unit}]", sent.get("sign", "")
    return state.decisions.with_answer(Answered((Answer("map", sent["header"], " ".join(filter(None, words))),)))


def _setting(state: State, sent: QueryParams) -> Decisions:
    return state.decisions.with_answer(Answered((Answer("set", sent["field"], sent["value"]),)))


def _line(state: State, sent: QueryParams) -> Decisions:
    """A line that the user has already decided goes back to how it was found."""
    layout, row, decisions = state.layouts[int(sent["sheet"])], int(sent["row"]), state.decisions
    if text := layout.left_out.get(row) or layout.brought_back.get(row):
        kept = (each for each in decisions.answered if each.line != text)
        return replace(decisions, answered=tuple(kept))
    answer = Answer("answer", PREFIX + line_text(layout.grid, row), Wish(sent["wish"]).value)
    return decisions.with_answer(Answered((answer,)))


def _sheet(state: State, sent: QueryParams) -> Decisions:
    return replace(state.decisions, sheets_left_out=state.decisions.sheets_left_out ^ {sent["sheet"]})


def _decimal(state: State, sent: QueryParams) -> Decisions:
    return replace(state.decisions, decimal=sent["decimal"] or None)


def _codes(state: State, sent: QueryParams) -> Decisions:
    """A code with no base is dropped, and so is an amendment that is not for its base."""
    decisions, codes = state.decisions, []
    for place, base in enumerate(sent.getlist("base")):
        if base in bases(decisions):
            ticked = [name for name in amendments_for(decisions, base) if name in sent.getlist(f"over{place}")]
            earlier = decisions.codes[place][1:] if place < len(decisions.codes) else ()
            ordered = [name for name in dict.fromkeys([*earlier, *ticked]) if name in ticked]
            codes.append(
                (base, *sorted(ordered, key=[pack.name for pack in decisions.packs].__contains__))
            )  # a user's pack has the last word
    return replace(decisions, codes=tuple(codes) or decisions.codes, strict="strict" in sent)


def _confirm(state: State, sent: QueryParams) -> Decisions:
    if not (name := sent["name"].strip()):
        raise SendanError(say("unread.needs_name"))
    items = state.outcome.members.unread.unconfirmed if state.outcome else []
    return replace(state.decisions, confirmed={**state.decisions.confirmed, **{item.digest: name for item in items}})


def _without_forces(state: State, sent: QueryParams) -> Decisions:
    return replace(state.decisions, forces=None)


def _language(state: State, sent: QueryParams) -> Decisions:
    if sent["lang"] not in LANGUAGES:
        raise SendanError(say("commands.bad_language", lang=sent["lang"]))
    return replace(state.decisions, lang=sent["lang"])


def _start_again(state: State, sent: QueryParams) -> Decisions:
    return Decisions(state.decisions.lang, state.decisions.home)


ACTIONS: dict[str, Callable[[State, QueryParams], Decisions]] = {
    "answer": _answer,
    "take-back": _take_back,
    "column": _column,
    "setting": _setting,
    "line": _line,
    "sheet": _sheet,
    "decimal": _decimal,
    "codes": _codes,
    "confirm": _confirm,
    "without-forces": _without_forces,
    "language": _language,
    "start-again": _start_again,
}
