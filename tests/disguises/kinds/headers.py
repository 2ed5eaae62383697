"""Other names for columns and members, and remarks in headers."""

from disguises.draft import Medium, Stage, disguise, need
from disguises.members import Kind

# Japanese and overseas names that the reader's list did not hold when they were chosen.
SYNONYMS = {
    "bw": (["梁巾", "ウェブ厚", "腹板厚", "部材巾"], ["Web thk", "Wd", "Breite", "Ancho"]),
    "h": (["部材せい", "総高", "全せい"], ["O/A depth", "Ht", "Höhe", "Peralte total"]),
    "d": (["有効丈", "有効梁せい", "有効部材高"], ["Depth to steel", "Eff. dep", "Nutzhöhe", "d_ef"]),
    "diameter": (["杭直径", "設計径", "公称径"], ["Shaft dia", "Pile size", "OD"]),
    "As": (["引張側鉄筋", "引張側配筋"], ["Tension rebar", "Tens. reinf.", "Flexural steel"]),
    "Aw": (["横補強筋", "腹鉄筋", "ST筋", "横方向鉄筋"], ["Transverse steel", "Ligatures", "Bügel", "Estribos"]),
    "fck": (["呼び強度", "コン強度", "基準強度"], ["Conc. str.", "Cylinder strength", "Beton"]),
    "fwy": (["ST降伏点", "横筋強度"], ["fy,link", "Lig. yield"]),
    "Vd": (["設計用せん断力", "発生せん断力", "Smax", "作用力S"], ["V*", "Applied shear", "Querkraft", "Cortante"]),
}


def _synonym(draft, rng):
    key = rng.choice([key for key in SYNONYMS if draft.has(key)])
    return draft.rename(key, draft.pick(rng, *SYNONYMS[key]))


@disguise(Stage.HEADERS, weight=2)
def unlisted_name(draft, rng):
    _synonym(draft, rng)


@disguise(Stage.HEADERS, harmless=True)
def unlisted_name_is_mapped(draft, rng):
    need(not any(column.group for column in draft.columns))
    column = _synonym(draft, rng)
    column.mapped_to = column.key


@disguise(Stage.HEADERS, weight=2)
def unlisted_name_for_the_axial_force(draft, rng):
    draft.take("force unit")
    japanese = ["軸荷重", "鉛直力", "材軸方向力", "作用力N", "部材軸応力"]
    english = ["N*", "Longitudinal force", "Effort normal", "Esfuerzo axil", "Direct load", "Längskraft"]
    draft.rename("Nd", draft.pick(rng, japanese, english)).shows_unit = True


@disguise(Stage.HEADERS)
def unlisted_name_for_the_id(draft, rng):
    draft.take("body")
    draft.rename("id", draft.pick(rng, ["検討箇所", "部位", "対象"], ["Ref", "Item", "Pos.", "Tag"]))


@disguise(Stage.HEADERS, harmless=True)
def names_of_building_practice(draft, rng):
    need(draft.japanese and draft.kind is Kind.BEAM)
    names = {
        "id": "符号",
        "bw": "b",
        "h": "D",
        "As": "主筋",
        "Aw": "あばら筋",
        "fck": "Fc",
        "Vd": "Q",
        "Nd": "N",
        "Md": "M",
    }
    for key, name in names.items():
        if draft.has(key) and key not in draft.taken:
            draft.rename(key, name)


@disguise(Stage.HEADERS, weight=8)
def symbols_in_brackets(draft, rng):
    """(N) is the symbol, as (V) is."""
    need(not draft.shows_units and draft.has("Nd"))
    draft.take("force unit")
    names = {"Vd": ("せん断力(V)", "Shear (V)"), "Nd": ("軸力(N)", "Axial force (N)"), "Md": ("曲げ(M)", "Moment (M)")}
    for key in filter(draft.has, names):
        draft.rename(key, draft.say(*names[key]))


@disguise(Stage.HEADERS, harmless=True, weight=2)
def idle_remark_in_a_header(draft, rng):
    remarks = {
        "bw": (["(設計値)", "(図面より)"], [" (as drawn)", " (nominal)"]),
        "fck": (["(材齢28日)"], [" (28 days)", " (cylinder)"]),
        "Vd": (["(終局時)", "(解析値)", "(絶対値)"], [" (ULS)", " (factored)", " (from analysis)"]),
    }
    key = rng.choice(list(remarks))
    need(key != "Vd" or "force size" not in draft.taken)
    draft.rename(key, draft[key].name + draft.pick(rng, *remarks[key]))


@disguise(Stage.TABLE, harmless=True)
def unit_on_a_second_line(draft, rng):
    need(draft.shows_units and draft.medium is not Medium.FRAME)
    draft.take("head")
    draft.header_form = "{}\n({})"


@disguise(Stage.MEMBERS, harmless=True)
def members_named_in_words(draft, rng):
    draft.take("id")
    japanese = ["{} 起点側", "{}(既設)", "2F-{}", "【A棟】{}", "{} 設計変更後"]
    form = draft.pick(rng, japanese, ["End span {}", "Level 2 {}", "{} on grid A", "{} (typ.)", "Roof/{}"])
    for member in draft.members:
        member.id = form.format(member.id)
