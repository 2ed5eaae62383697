"""Words that no reader could act on. They change no member here, and must be put before the engineer."""

from disguises.draft import Medium, Stage, disguise, need

JAPANESE = ["現地で補修跡を確認", "施工記録と一部相違あり", "配筋は後日再調査"]
ENGLISH = ["patched during the site visit", "differs from the record drawings", "to be surveyed again"]


def words(draft, rng):
    draft.unread.append(draft.pick(rng, JAPANESE, ENGLISH))
    return draft.unread[-1]


@disguise(Stage.HEADERS, harmless=True, weight=2)
def unread_note(draft, rng):
    draft.note(f"※{words(draft, rng)}" if draft.japanese else f"Note: {words(draft, rng)}.")


@disguise(Stage.COLUMNS, harmless=True, weight=2)
def unread_remark(draft, rng):
    text, member = words(draft, rng), rng.choice(draft.members)
    draft.add("finding", draft.say("所見", "Findings"), lambda each: text if each is member else "")


@disguise(Stage.CELLS, harmless=True, weight=2)
def unread_comment(draft, rng):
    need(draft.medium is Medium.XLSX)
    cell = draft["fck"].cells[0]
    draft.take("fck")
    cell.comment = words(draft, rng)
