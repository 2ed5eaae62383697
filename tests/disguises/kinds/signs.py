"""Which axial force is positive, and where the schedule says so."""

from dataclasses import replace

from disguises.draft import Medium, Stage, Unexplained, disguise, need
from disguises.members import tension


def _tension_positive(draft):
    draft.take("sign")
    draft["Nd"].scale(-1)


@disguise(Stage.UNITS, harmless=True)
def tension_positive_by_option(draft, rng):
    _tension_positive(draft)
    draft.options["tension_positive"] = True


@disguise(Stage.UNITS, harmless=True)
def tension_positive_in_a_known_header(draft, rng):
    _tension_positive(draft)
    draft.rename("Nd", draft.pick(rng, ["軸力(引張+)", "軸力(引張を正)"], ["Nd (tension +)", "N (tension positive)"]))


@disguise(Stage.UNITS, weight=3)
def tension_positive_in_a_remark(draft, rng):
    _tension_positive(draft)
    japanese = [
        "軸力(引抜き)",
        "軸力(引抜側が正)",
        "軸力(押込み－)",
        "N(引き+)",
        "軸力(＋:引 －:圧)",
        "軸力 (伸び方向)",
    ]
    english = ["Axial (uplift)", "N (T+)", "Axial (+ve = pull)", "N (comp. -ve)", "Axial force (tie)", "N (tens.)"]
    draft.rename("Nd", draft.pick(rng, japanese, english))


@disguise(Stage.UNITS, weight=2)
def tension_under_another_name(draft, rng):
    _tension_positive(draft)
    draft.take("force unit")
    name = draft.pick(rng, ["引抜力", "引抜き荷重", "張力", "軸引張力"], ["Tie force", "Pull", "Uplift", "Zugkraft"])
    draft.rename("Nd", name).shows_unit = True


@disguise(Stage.UNITS, weight=4)
def tension_positive_in_a_note(draft, rng):
    _tension_positive(draft)
    japanese = [
        "軸力は引張を正とする",
        "軸力の符号：(+)引張、(-)圧縮",
        "軸力はマイナスが圧縮",
        "Nは引抜き側をプラスで表示",
        "負の軸力は押込みを示す",
        "軸力は圧縮を正としていない（解析出力のまま）",
        "曲げは下側引張を正、軸力は引張を正とする",
    ]
    english = [
        "Tension is positive.",
        "Axial: +ve = tension, -ve = compression",
        "Negative axial forces are compressive.",
        "Sign convention: T (+), C (-)",
        "A positive N pulls on the member.",
        "Compression is shown with a minus sign",
        "Sagging moments and tensile forces are positive.",
    ]
    draft.note(draft.pick(rng, japanese, english))


@disguise(Stage.UNITS, weight=2)
def tension_positive_in_a_comment(draft, rng):
    need(draft.medium is Medium.XLSX)
    _tension_positive(draft)
    draft["Nd"].cells[0].comment = draft.say("この列は引張が正", "Tension is positive in this column")


def _magnitudes(draft, words):
    """Drops the signs. Gives the word for each load, from those for compression and tension."""
    draft.take("sign", "numbers")
    for cell in draft["Nd"].numbers:
        cell.value = abs(cell.value)
    return lambda load: words[load.Nd < 0]


@disguise(Stage.CELLS, weight=2)
def sign_as_a_word_in_the_cell(draft, rng):
    word = _magnitudes(draft, draft.pick(rng, [("(圧縮)", "(引張)"), (" 圧", " 引")], [(" C", " T"), (" (C)", " (T)")]))
    for cell, load in zip(draft["Nd"].cells, draft.loads, strict=True):
        need(cell.is_number and cell.number_format == "General")
        cell.value = f"{cell.value}{word(load)}"


@disguise(Stage.UNITS, weight=2)
def sign_in_its_own_column(draft, rng):
    japanese = [("区分", "圧縮", "引張"), ("向き", "押込み", "引抜き"), ("圧/引", "圧", "引")]
    english = [("T/C", "C", "T"), ("Sense", "Compression", "Tension"), ("Type", "Strut", "Tie")]
    name, *words = draft.pick(rng, japanese, english)
    draft.add("sense", name, _magnitudes(draft, words), after="Nd", per_load=True)


@disguise(Stage.COLUMNS)
def compression_and_tension_columns(draft, rng):
    draft.take("sign")
    japanese = [("軸圧縮力", "軸引張力"), ("軸力", "引抜力")]
    names = draft.pick(rng, japanese, [("Axial compression", "Axial tension"), ("Axial load", "Uplift")])
    draft.rewrite("Nd", lambda load: max(load.Nd, 0), "kN", names[0])
    draft.add("tension", names[1], lambda load: max(-load.Nd, 0), "kN", after="Nd", per_load=True)


@disguise(Stage.MEMBERS)
def tension_unexplained(draft, rng):
    need(draft.unexplained is None)
    draft.take("sign", "force unit")
    name = draft.pick(rng, ["温度拘束", "乾燥収縮"], ["Thermal", "Restraint", "Diaphragm"])
    draft.rewrite("Nd", lambda load: load.Nd, name=name).key = "unexplained"
    for member in draft.members:
        for load in member.loads:
            load.Nd = tension(rng, member.section)

    def ratio_without(member):
        return replace(member, loads=[replace(load, Nd=0) for load in member.loads]).ratio(draft.code)

    draft.unexplained = Unexplained(name, ratio_without)
