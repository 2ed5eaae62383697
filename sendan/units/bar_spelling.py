"""Bar notation in one spelling: Φ for a diameter, @ before a spacing, and L after a number of legs."""

import re
from functools import lru_cache

from sendan.units.numbers import in_inches
from sendan.units.spelling import narrow

_DIAMETER = "[ØϕФ⌀∅Φ]"
_LEGS = r"脚|肢|LEGGED|LEGS?|SCHNITTIGE?|BRACCIA?|RAMAS?|RAMOS?|BRINS?|SNEDIGE?|CIĘTE"
_BARS = r"VARILLAS?|VARS?|VS|BARRAS?|BARRES?|FERRI|STÄBE|STK|SZT|PCS|REBARS?|BARS?|根"
_BEFORE_SPACING = r"(?:AT|CTC|C\.T\.C\.?|(?<![A-Z])(?:C/C|C/|CADA|A(?= )|[ES] ?=|ESP\.? ?=?|PASSO))"
_SIZE = r"(?:(?:[Φ#]|(?<![A-Z])(?:HA|[DR]B|[DHTRNY]))\d\d?(?: ?MM)?|\d(?:Φ| ?MM))"
# Between a size and a number, even a letter that elsewhere marks a bar, as in S13, can only announce a spacing.
_SPACING_AFTER_SIZE = re.compile(
    rf"({_SIZE}(?: \dL)?),? ?(?:[ACEKPSÀÁ]|T=|CC|C-C|CO|ST|H\.?O\.?H|ALLE|EVERY|TOUS LES|A CADA|ШАГ|间距|間隔|ピッチ|/)"
    r"[./=]? ?(?=\d+(?:[.,]\d+)?(?![\d@L本]| ?-))(?!.*@)"
)
_GRADE = re.compile(r"[AS](?:220|240|400|420|500)|C[2-5][05](?!\d)")
# In this order. Each is a pattern and what stands for it.
_SPELLINGS = [
    (re.compile(form), plain)
    for form, plain in (
        (rf"{_DIAMETER}|(?<![A-Z])(?:FI|PHI)(?= ?\d)", "Φ"),
        (r"(?<![ァ-ン])ー", "-"),
        (r"''", '"'),
        (r"#(?=.*(?:\d ?CO ?\d|SZT))|(?<=SZT\. )#|(?<=SZT )#", "Φ"),  # in Poland, # marks a ribbed bar in mm
        (r"^N(?:O\.?|\.) ?(?=\d+ ?(?:Φ|HA|STAFF))", ""),
        (rf"(?<![A-Z])(?:{_BARS})(?![A-Z])\.?(?: DE\b| OF\b)?", "BARS"),
        (r"(?<=\d) ?(?:MM)? ?Φ(?= \d ?-?L)|(?<=\d) Φ(?= \D)", "Φ"),
        (r"ZWEI(?=-?SCHN)|双(?=肢)", "2"),
        (r"VIER(?=-?SCHN)|四(?=肢)", "4"),
        (rf"(?<=\d) ?-?(?:{_LEGS})", "L"),
        (r"(?<=\dL)(?!INK|AYER)(?=[A-Z])", " "),
        (rf"(?<=.){_BEFORE_SPACING} ?(?=\.?\d)(?!\d\d? ?[L本])", "@"),
        (r"(?<=\d) ?(?:MM)? ?(?:DIA\b\.?|Φ(?= ?(?:@|$)))", "Φ"),
        (r"\bDIA\.? ?(?=\d)", "Φ"),
        (r"NO\.? ?(?=\d\d?(?![\dΦL]| ?MM))", "#"),  # 4 No. 8, but not 4 No. 20mm
        (r"(?<=NOS)\.? ?(\d\d?)(?![\dΦL]| ?MM)", r" \1Φ"),
        (r"(?<![A-Z])(HA|[DR]B|[SU]?HD|[DΦHTRNY#]) (?=\d)(?!\d+L)|-(?=@)", r"\1"),
        (r"(?:^|(?<=\+)) ?\((\d+)\) ?-? ?", r"\1-"),
        (r"(?<=[ABD-ZΦ#])(\d\d?) ?/ ?(?=\.?\d)", r"\1@"),  # C25/30 is concrete
        (rf"({_SIZE}) BARS", r"\1"),
        (r"(?<=[@ ])(?=\.\d)", "0"),
        (r" ?,? ?@ ?", "@"),
    )
]
_NAMED_SIZE = re.compile(r"[Φ#]|(?<![A-Z])(?!X)[A-Z]{1,3}(?<!NOS)(?<!NO)(?<!L)\d")
_SIZE_IN_MM = re.compile(r"(?<![@\d.,/])(\d\d?) ?MM")
_SIZE_IN_INCHES = re.compile(rf'(?:{_DIAMETER} ?|(?<=DE )(?=\d/))([1357]/[248]"|1")')
_MIXED_INCHES = re.compile(r'(?<=@)\d+[- ]\d/\d"|(?<=@)\d\' ?-? ?\d\d?"')


@lru_cache(maxsize=1024)
def standard_spelling(typed: str) -> str:
    text = " ".join(narrow(typed).upper().split())
    text = _SIZE_IN_INCHES.sub(lambda size: f"#{8 * (in_inches(size[1]) or 1):g}", text)
    for form, plain in _SPELLINGS:
        text = form.sub(plain, text)
    if not _GRADE.search(typed):  # Ø8 A240 names the steel, and Ø8 a240 a spacing
        text = _SPACING_AFTER_SIZE.sub(r"\1@", text)
    if not _SIZE_IN_MM.fullmatch(text):
        text = "+".join(part if _NAMED_SIZE.search(part) else _SIZE_IN_MM.sub(r"\1Φ", part) for part in text.split("+"))
    return _MIXED_INCHES.sub(lambda spacing: f'{in_inches(spacing[0]) or 0:g}"', text)
