"""How each button and menu changes the user's choices."""

import re
from collections.abc import Callable
from dataclasses import replace

from starlette.datastructures import QueryParams

from sendan.app.earlier_meanings import confirmed_meanings
from sendan.app.screen.menus import amendments_for, base_codes
from sendan.app.session import State
from sendan.app.user_choices import GivenAnswer, UserChoices
from sendan.checks.design.office_lists import OfficeLists
from sendan.errors import SendanError
from sendan.language import LANGUAGES, say
from sendan.schedules.doubt import Answer
from sendan.schedules.forces.envelopes import CONCURRENT
from sendan.schedules.layout.chosen_lines import PREFIX, Wish, line_text


def _answer(state: State, sent: QueryParams) -> UserChoices:
    question = (state.results.questions if state.results else [])[int(sent["question"])]
    choice = question.choices[int(sent["choice"])]
    if not choice.answers:
        raise SendanError(choice.remedy)
    words = {state.choices.lang: f"{question.place}: {choice.meaning}"}
    return state.choices.with_answer(GivenAnswer(choice.answers, words))


def _undo_answer(state: State, sent: QueryParams) -> UserChoices:
    answered = list(state.choices.answered)
    del answered[int(sent["answer"])]
    return replace(state.choices, answered=tuple(answered))


def _column(state: State, sent: QueryParams) -> UserChoices:
    unit = sent.get("unit", "")
    words = sent["field"], unit if unit in ("", "size") else f"[{unit}]", sent.get("sign", "")
    return state.choices.with_answer(GivenAnswer((Answer("map", sent["header"], " ".join(filter(None, words))),)))


def _setting(state: State, sent: QueryParams) -> UserChoices:
    return state.choices.with_answer(GivenAnswer((Answer("set", sent["field"], sent["value"]),)))


def _missing(state: State, sent: QueryParams) -> UserChoices:
    return state.missing(int(sent["sheet"])).filled(state.choices, sent.getlist("header"), sent.getlist("value"))


def _concurrent(state: State, sent: QueryParams) -> UserChoices:
    return state.choices.with_answer(GivenAnswer((CONCURRENT,), {state.choices.lang: say("app.concurrent")}))


def _export_units(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, export_units=sent["units"])


def _output_units(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, output_units=sent["system"])


def _without_logo(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, logo=None)


def _line(state: State, sent: QueryParams) -> UserChoices:
    """Read a line or leave it out. If the user has already chosen for this line, undo that choice."""
    layout, row, choices = state.layouts[int(sent["sheet"])], int(sent["row"]), state.choices
    if text := layout.left_out.get(row) or layout.brought_back.get(row):
        kept = (each for each in choices.answered if each.line != text)
        return replace(choices, answered=tuple(kept))
    answer = Answer("answer", PREFIX + line_text(layout.grid, row), Wish(sent["wish"]).value)
    return choices.with_answer(GivenAnswer((answer,)))


def _sheet(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, sheets_left_out=state.choices.sheets_left_out ^ {sent["sheet"]})


def _decimal(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, decimal=sent["decimal"] or None)


def _codes(state: State, sent: QueryParams) -> UserChoices:
    """Set the codes from the form.

    A code with no base is dropped, and so is an amendment that does not suit its base.
    """
    choices, codes = state.choices, []
    for place, base in enumerate(sent.getlist("base")):
        if base in base_codes(choices):
            ticked = [name for name in amendments_for(choices, base) if name in sent.getlist(f"over{place}")]
            earlier = choices.codes[place][1:] if place < len(choices.codes) else ()
            ordered = [name for name in dict.fromkeys([*earlier, *ticked]) if name in ticked]
            codes.append(
                (base, *sorted(ordered, key=[pack.name for pack in choices.packs].__contains__))
            )  # a user's pack has the last word
    return replace(choices, codes=tuple(codes) or choices.codes, strict="strict" in sent, code_is_guess=False)


def _confirm(state: State, sent: QueryParams) -> UserChoices:
    if not (name := sent["name"].strip()):
        raise SendanError(say("unread.needs_name"))
    items = state.results.members.unread.unconfirmed if state.results else []
    return replace(state.choices, confirmed={**state.choices.confirmed, **{item.digest: name for item in items}})


def _without_forces(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, forces=None)


def _undo_edits(state: State, sent: QueryParams) -> UserChoices:
    """``which`` is an edit's place in the list, or ``lapsed``, or ``all``."""
    edits, which = list(state.choices.edits), sent["which"]
    if which in ("all", "lapsed"):
        edits = [edit for edit in edits if which == "lapsed" and edit in state.edits_in_use]
    else:
        del edits[int(which)]
    return replace(state.choices, edits=tuple(edits))


def _design(state: State, sent: QueryParams) -> UserChoices:
    lists = {name: sent.get(name, "").strip() for name in ("bars", "spacings", "legs")}
    try:
        OfficeLists.read(*(text or None for text in lists.values()))
    except SendanError as error:
        raise SendanError(re.sub(r"^--(bars|spacings|legs): ", "", str(error))) from None
    return replace(state.choices, design_lists=lists, is_designing=True)


def _hide_design(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, is_designing=False)


def _use_meanings(state: State, sent: QueryParams) -> UserChoices:
    """Take the offered meanings that are ticked, and decline the rest."""
    choices, offers = state.choices, state.offered_meanings
    taken = {offer.header: offer.meaning for place, offer in enumerate(offers) if str(place) in sent.getlist("use")}
    declined = (*choices.declined_meanings, *(offer.header for offer in offers if offer.header not in taken))
    return replace(choices, earlier_meanings={**choices.earlier_meanings, **taken}, declined_meanings=declined)


def _undo_meanings(state: State, sent: QueryParams) -> UserChoices:
    return replace(state.choices, earlier_meanings={})


def _loosen_job_file(state: State, sent: QueryParams) -> UserChoices:
    """Keep a job file's meanings, as ``--like`` does, and let Sendan read the other columns and tables."""
    meanings = {**state.choices.earlier_meanings, **confirmed_meanings(state.results)}
    return replace(state.choices, job_file=None, earlier_meanings=meanings)


def _language(state: State, sent: QueryParams) -> UserChoices:
    if sent["lang"] not in LANGUAGES:
        raise SendanError(say("commands.bad_language", lang=sent["lang"]))
    return replace(state.choices, lang=sent["lang"])


def _start_again(state: State, sent: QueryParams) -> UserChoices:
    return UserChoices(state.choices.lang, state.choices.home, design_lists=state.choices.design_lists)


ACTIONS: dict[str, Callable[[State, QueryParams], UserChoices]] = {
    "answer": _answer,
    "take-back": _undo_answer,
    "column": _column,
    "setting": _setting,
    "missing": _missing,
    "concurrent": _concurrent,
    "export-units": _export_units,
    "output-units": _output_units,
    "without-logo": _without_logo,
    "line": _line,
    "sheet": _sheet,
    "decimal": _decimal,
    "codes": _codes,
    "confirm": _confirm,
    "without-forces": _without_forces,
    "undo-edits": _undo_edits,
    "design": _design,
    "hide-design": _hide_design,
    "use-meanings": _use_meanings,
    "undo-meanings": _undo_meanings,
    "loosen-job-file": _loosen_job_file,
    "language": _language,
    "start-again": _start_again,
}
