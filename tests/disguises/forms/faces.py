"""Beams and slabs with steel at the top and at the bottom."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.members import Kind, fit_loads
from disguises.plain import FIELDS, main_bars, notation

USUAL = [("上端筋", "下端筋")], [("As_top", "As_bottom"), ("As top", "As (bottom)"), ("Top bars", "Bottom bars")]
OTHER = (
    [
        ("上側鉄筋", "下側鉄筋"),
        ("上筋", "下筋"),
        ("主筋(上)", "主筋(下)"),
        ("上面鉄筋", "下面鉄筋"),
        ("上縁側主筋", "下縁側主筋"),
    ],
    [
        ("Top rft", "Btm rft"),
        ("Upper bars", "Lower bars"),
        ("Hogging steel", "Sagging steel"),
        ("As,sup", "As,inf"),
        ("Reinf. (T)", "Reinf. (B)"),
        ("TOP REO", "BOT REO"),
    ],
)


def add_top_bars(member, rng):
    """One face has much less steel than the other, and it may be either."""
    heavy = member.bars
    if heavy.spacing:
        light = replace(heavy, size=13 if heavy.jis else 12)
    else:
        smaller = rng.choice([19, 22] if heavy.jis else [16, 20])
        light = replace(heavy, count=max(2, heavy.count // 2), size=smaller)
    top, bottom = rng.sample([heavy, light], 2)
    member.set_bars(bottom)
    member.set_top_bars(top)
    member.section.dc_top = member.section.h - member.section.d


def two_faces(draft, rng, names=USUAL, as_areas=False):
    """Gives the members their top bars and a sagging moment each, and the schedule its columns for them."""
    need(draft.kind in (Kind.BEAM, Kind.SLAB))
    draft.leaves("case")
    draft.take("Md", "second shear")
    top, bottom = draft.pick(rng, *names)
    if as_areas:
        draft.rewrite("As", lambda member: member.section.As, "mm²", bottom)
        draft.add("As_top", top, lambda member: member.section.As_top, "mm²", after="As")
    else:
        draft.rewrite("As", main_bars, name=bottom)
        draft.add("As_top", top, lambda member: notation(member.top_bars), after="As")
    if draft.japanese or rng.random() < 0.5:
        at = draft.columns.index(draft["As"])
        draft.columns[at : at + 2] = draft["As_top"], draft["As"]
    for member in draft.members:
        add_top_bars(member, rng)
        fit_loads(rng, member.loads, hand.faces(member.section))
    add_moments(draft, rng)


def add_moments(draft, rng):
    if not draft.has("Md"):
        name = rng.choice(["M", "Md", draft.say(*FIELDS["Md"][2:])])
        draft.add("Md", name, lambda load: load.Md, "kN·m", per_load=True)


def sign_moments(draft, rng):
    """The first and last members have a hogging moment, so that each half of the table shows that they are signed."""
    sure = [rng.choice(member.loads) for member in (draft.members[0], draft.members[-1])]
    for load in draft.loads:
        load.Md *= -1 if load in sure else rng.choice([1, 1, -1])


def signed_faces(draft, rng, names=USUAL, as_areas=False):
    two_faces(draft, rng, names, as_areas)
    sign_moments(draft, rng)


def _drop_moments(draft, loads):
    """In 2002 an axial force needs its moment."""
    need(not (draft.axial and draft.code == hand.JSCE_2002))
    draft.take("moment sign")
    for load in loads:
        load.Md = 0


@disguise(Stage.FORMS, harmless=True)
def top_and_bottom(draft, rng):
    signed_faces(draft, rng, as_areas=rng.random() < 0.25)


@disguise(Stage.FORMS, weight=1.5)
def top_and_bottom_under_other_names(draft, rng):
    signed_faces(draft, rng, OTHER, as_areas=rng.random() < 0.25)


@disguise(Stage.FORMS)
def top_and_bottom_under_one_heading(draft, rng):
    draft.take("head")
    signed_faces(draft, rng, ([("上端", "下端"), ("上", "下")], [("Top", "Bottom"), ("Top", "Btm")]))
    draft["As"].group = draft["As_top"].group = draft.pick(rng, ["主筋", "主鉄筋"], ["Main bars", "Reinforcement"])


@disguise(Stage.FORMS, weight=0.5)
def top_and_bottom_in_one_cell(draft, rng):
    signed_faces(draft, rng)
    draft.remove("As_top")
    draft["As"].name = draft.pick(rng, ["主筋(上端/下端)", "上端筋/下端筋"], ["Bars (top / bottom)", "Top/Btm bars"])
    draft["As"].source = lambda member: f"{notation(member.top_bars)} / {main_bars(member)}"


@disguise(Stage.FORMS, harmless=True, weight=0.5)
def top_and_bottom_with_no_moment(draft, rng):
    two_faces(draft, rng)
    _drop_moments(draft, draft.loads)
    draft.columns.remove(draft["Md"])


@disguise(Stage.FORMS, harmless=True, weight=0.5)
def top_and_bottom_with_some_moments_empty(draft, rng):
    signed_faces(draft, rng)
    sagging = [load for load in draft.loads if load.Md > 0]
    need(sagging)
    _drop_moments(draft, rng.sample(sagging, rng.randint(1, len(sagging))))
    empty = rng.choice([None, None, 0])
    draft["Md"].source = lambda load: load.Md or empty


@disguise(Stage.FORMS, harmless=True, weight=0.7)
def top_and_bottom_with_magnitudes(draft, rng):
    """No moment is negative, so either face may be in tension."""
    two_faces(draft, rng)
    draft.take("moment sign", "sign")
    for member in draft.members:
        member.signed = False


@disguise(Stage.FORMS)
def hogging_is_positive(draft, rng):
    signed_faces(draft, rng)
    draft.take("moment sign", "sign")
    for load in draft.loads:
        load.Md = -load.Md
    draft["Md"].source = lambda load: -load.Md
    if rng.random() < 0.5:
        draft["Md"].name = draft.pick(
            rng, ["M(上端引張+)", "曲げ(上側引張が正)"], ["M (hogging +)", "Moment (top tension +ve)"]
        )
    else:
        japanese = ["曲げモーメントは上側引張を正とする", "Mの符号：上端引張(+)、下端引張(-)"]
        draft.note(draft.pick(rng, japanese, ["Hogging moments are positive.", "A negative moment is sagging."]))


@disguise(Stage.FORMS)
def each_face_has_its_own_depth(draft, rng):
    signed_faces(draft, rng)
    japanese = [("dt上", "dt下"), ("上端dt", "下端dt"), ("芯かぶり(上)", "芯かぶり(下)")]
    top, bottom = draft.pick(
        rng, japanese, [("dc_top", "dc_bottom"), ("dc top", "dc btm"), ("Top axis dist.", "Bottom axis dist.")]
    )
    draft.rewrite("d", lambda member: member.section.h - member.section.d, "mm", bottom).key = "dc"
    draft.add("dc_top", top, lambda member: member.section.dc_top, "mm", after="dc")
    for member in draft.members:
        member.section.dc_top += rng.choice([-10, 20, 30, 40])


@disguise(Stage.FORMS, weight=2)
def inner_and_outer_faces_of_a_wall(draft, rng):
    """Nothing says which face a positive moment pulls."""
    need(draft.kind is Kind.SLAB)
    japanese = [("外側鉄筋", "内側鉄筋"), ("背面側主筋", "前面側主筋")]
    two_faces(draft, rng, (japanese, [("Outer face bars", "Inner face bars"), ("Bars FF", "Bars NF")]))
    _drop_moments(draft, draft.loads)
    draft.columns.remove(draft["Md"])
