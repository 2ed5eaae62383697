"""Titles and notes that change nothing, though their words may look like units, signs or factors."""

from disguises.draft import Stage, disguise, need


@disguise(Stage.HEADERS, harmless=True, weight=5)
def title(draft, rng):
    japanese = [
        "せん断照査一覧表",
        "表-4.2 部材断面諸元",
        "第3高架橋 耐震補強設計",
        "N工区 T型橋脚 照査表",
        "令和6年度 点検業務",
    ]
    english = [
        "Shear check schedule",
        "Table 4.2 Member sizes",
        "Block N, Level 3",
        "Job 2417 - Rev C",
        "MN Depot Extension",
    ]
    draft.title(draft.pick(rng, japanese, english))


@disguise(Stage.HEADERS, harmless=True, weight=2)
def title_block(draft, rng):
    draft.title(*draft.say(("工事名", "北浜水門改築工事"), ("Project", "Harbour Road Depot")))
    draft.title(*draft.say(("作成", "佐藤", "照査", "T.F"), ("By", "KN", "Checked", "TF")))
    draft.title(*draft.say(("日付", "2024/3/15", "版", 2), ("Date", "15/03/2024", "Rev", 2)))


@disguise(Stage.HEADERS, harmless=True, weight=3)
def note_with_unit_like_words(draft, rng):
    japanese = [
        "単位セメント量 300 kg以上",
        "単位水量は175kg/m3以下とする",
        "鉄筋コンクリートの単位重量 24.5 kN/m3",
        "設計活荷重はT-25（総重量25t）",
        "25 t ラフタークレーンの作業荷重を考慮",
        "N値50以上の砂礫層を支持層とする",
        "舗装厚 t=80mm",
        "上載荷重 10 kN/m2（1.0 tf/m2）を含む",
        "施工単位は1ブロック 10 m とする",
    ]
    english = [
        "Unit weight of concrete 25 kN/m3",
        "Minimum cement content 340 kg per cubic metre",
        "Loads in Zone N include a 40 t crane.",
        "Precast units are in Block T.",
        "Values in brackets on drawing S-12 are superseded.",
        "Levels are in m above datum.",
        "Bearing capacity confirmed by SPT, N > 30",
        "Forces in member MN are reported separately.",
        "Units 3 and 4: max lifting weight 8 t",
    ]
    draft.note(draft.pick(rng, japanese, english))


@disguise(Stage.HEADERS, harmless=True, weight=3)
def note_with_sign_like_words(draft, rng):
    draft.leaves("moment sign")
    japanese = [
        "曲げモーメントは下側引張を正とする",
        "引張鉄筋の継手位置は正面図を参照",
        "圧縮強度は材齢28日の値",
        "負の周面摩擦力は考慮しない",
        "引張試験の結果により数量を修正した",
        "正負交番載荷の影響は別途検討",
        "標高はT.P.+3.5mを基準とする",
    ]
    english = [
        "Sagging moments are positive (tension at the bottom).",
        "Tension laps are 40 diameters plus 150.",
        "Compression tests gave positive results.",
        "Negative skin friction is ignored.",
        "Post-tensioned members are on a separate sheet.",
        "Tolerance on cover: +10 / -5",
        "Tension steel is curtailed past the negative moment region.",
    ]
    draft.note(draft.pick(rng, japanese, english))


@disguise(Stage.HEADERS, harmless=True, weight=2)
def note_with_factor_like_words(draft, rng):
    draft.take("force size")
    japanese = [
        "断面力は荷重係数を考慮済み",
        "設計水平震度 kh=0.25",
        "土の単位体積重量 γ=19kN/m3",
        "地域別補正係数 1.0（A地域）",
    ]
    english = [
        "Forces already include load factors (1.35G + 1.5Q).",
        "Soil density γ = 19 kN/m3",
        "Drawn at a scale factor of 1:50",
        "See section 1.2 of the design basis.",
    ]
    draft.note(draft.pick(rng, japanese, english))


@disguise(Stage.HEADERS, harmless=True, weight=3)
def note_that_confirms_the_defaults(draft, rng):
    need(draft.has("Nd"))
    draft.take("sign", "length unit")
    japanese = ["単位：mm　※Nは圧縮を正とする", "軸力は圧縮を正、引張を負とする", "寸法はmm。N：圧縮(+)"]
    english = [
        "Dimensions in mm. N is positive in compression.",
        "Compression is positive and tension is negative.",
        "Sizes are in mm; N denotes axial force",
    ]
    draft.note(draft.pick(rng, japanese, english))


@disguise(Stage.HEADERS, harmless=True)
def note_that_confirms_the_units(draft, rng):
    draft.take("force unit", "length unit")
    draft.note(
        draft.pick(rng, ["単位：kN, mm", "力はkN、寸法はmmで示す"], ["Units: kN, mm", "Forces in kN and sizes in mm."])
    )
