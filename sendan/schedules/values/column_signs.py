"""Which way the sign of a column of axial forces runs."""

from typing import NamedTuple

from sendan.language import brief, say
from sendan.schedules.exports.export_detection import is_like_output
from sendan.schedules.exports.recognition import is_unknown, layout_of
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.analysis_programs import Unknown
from sendan.schedules.meaning.axial_sign import MOST_NOTES, mentions_tension, noted_signs
from sendan.schedules.meaning.heading import Given, Heading, Sign
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.options import Options


class Convention(NamedTuple):
    """The likelier sign. ``doubt`` says why the other is plausible too, and is empty where it is not."""

    sign: Sign
    doubt: str = ""


def convention(block: Block, heading: Heading, options: Options, has_negatives: bool) -> Convention:
    """A mapping comes first, then the header's own word, an option, the export, and the notes."""
    option = Sign.TENSION if options.tension_positive else Sign.COMPRESSION if options.compression_positive else None
    if heading.sign and heading.sign != Sign.UNCLEAR:
        contradicted = option not in (None, heading.sign) and Given.SIGN not in heading.given
        return Convention(heading.sign, say("doubts.sign_against_option") if contradicted else "")
    if option:
        return Convention(option)
    return _unstated(block, heading, has_negatives)


def _unstated(block: Block, heading: Heading, has_negatives: bool) -> Convention:
    """Where neither the header nor an option gives the sign, it comes from the exporting program or from the notes."""
    layout = layout_of(block)
    usual = Sign.COMPRESSION if not heading.of_export else layout.positive if layout else Sign.TENSION
    is_known = heading.of_export and block.export and not is_unknown(block, Unknown.SIGN)
    if heading.sign == Sign.UNCLEAR:
        return Convention(usual, say("doubts.sign_in_header"))
    noted = noted_signs(block.notes)
    against = {sign: note for sign, note in noted.items() if sign != usual}
    if against and (heading.of_export or len(noted) > 1 or Sign.UNCLEAR in noted):
        return Convention(usual, _note(*against.values()))
    if noted:
        return Convention(next(iter(noted)))
    return Convention(usual, "" if is_known else _hint(block, heading, has_negatives))


def _note(note: str, *_: str) -> str:
    return say("doubts.sign_in_note", note=brief(note, 80))


def _hint(block: Block, heading: Heading, has_negatives: bool) -> str:
    """Why a column that says nothing of its sign may have tension positive."""
    notes = block.notes[:MOST_NOTES]
    elsewhere = noted_signs(block.other_notes)
    if against := [note for sign, note in elsewhere.items() if sign != Sign.COMPRESSION]:
        return _note(*against)
    if heading.remarks:
        return say("doubts.remark", remark=brief(heading.remarks[0]))
    if block.export:
        return say("exports.sign_unknown" if heading.of_export else "doubts.sign_of_export", export=block.export)
    if heading.of_export or layout_of(block):
        return say("exports.sign_resembles")
    if Sign.COMPRESSION in elsewhere:
        return ""
    if named := [note for note in (*notes, block.grid.sheet) if pattern("program").search(note)]:
        return _note(*named)
    general = [note for note in (*notes, block.grid.sheet) if note not in block.row_remarks]
    if not has_negatives and (tensile := list(filter(mentions_tension, general))):
        return _note(*tensile)
    return say("exports.sign_of_output") if is_like_output(block) else ""
