"""Haunches and bent-up bars, which only the JSCE codes count."""

import math

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.forms.faces import add_moments
from disguises.members import Bars, Kind, fit_loads


def _haunches(draft, rng, angles):
    """Each member gets one of these pairs of slopes, or none. They carry or add under half of any shear."""
    need(draft.code != hand.EC2 and draft.kind in (Kind.BEAM, Kind.SLAB) and not draft.has("As_top"))
    draft.leaves("case")
    draft.take("force size", "second shear", "Md", "As")
    add_moments(draft, rng)
    for member in draft.members:
        section = member.section
        fit_loads(rng, member.loads, [section])
        shears = {load: load.use / hand.ratio(draft.code, section, 1, load.Nd, load.Md) for load in member.loads}
        for section.theta_c, section.theta_t in [*rng.sample(angles, len(angles)), (0, 0)]:
            if all(abs(hand.haunch_share(section, load.Md)) < Vd / 2 for load, Vd in shears.items()):
                break
    need(any(member.section.theta_c or member.section.theta_t for member in draft.members))


def _two_slopes(draft, rng, names):
    _haunches(draft, rng, [(10, 0), (0, 8), (5, 4), (-8, 0), (0, -6), (-4, -3), (3, -9)])
    for key, name in zip(("theta_c", "theta_t"), names, strict=True):
        draft.add(key, name, lambda member, key=key: getattr(member.section, key), "°")


@disguise(Stage.FORMS, harmless=True)
def haunch(draft, rng):
    _two_slopes(draft, rng, ("theta_c", "theta_t"))


@disguise(Stage.FORMS)
def haunch_under_other_names(draft, rng):
    japanese = [("圧縮縁の傾斜角", "引張縁の傾斜角"), ("ハンチ角(圧縮側)", "ハンチ角(引張側)"), ("θc", "θt")]
    english = [("Compression edge slope", "Tension edge slope"), ("Haunch angle (comp.)", "Haunch angle (tens.)")]
    _two_slopes(draft, rng, draft.pick(rng, japanese, english))
    draft["theta_c"].shows_unit = draft["theta_t"].shows_unit = True


@disguise(Stage.FORMS)
def haunch_as_a_gradient(draft, rng):
    runs = {math.degrees(math.atan(1 / run)): run for run in (3, 4, 6, 10)}
    _haunches(draft, rng, [(angle, 0) for angle in runs])
    form = draft.pick(rng, ["1:{}"], ["1:{}", "1 in {}"])

    def written(member):
        return form.format(runs[member.section.theta_c]) if member.section.theta_c else None

    draft.add("theta_c", draft.say("ハンチ勾配(圧縮縁)", "Haunch slope (compression edge)"), written)


def _bent_up(draft, rng, names, as_area):
    """The bars have the stirrups' grade. Some are heavier than the stirrups, and so do not count in full."""
    need(draft.code != hand.EC2 and draft.kind is Kind.BEAM and draft.has("fy"))
    draft.take("fy", "fwy")
    bent = {}
    for member in draft.members:
        section, jis = member.section, member.bars.jis
        bent[member] = Bars(rng.choice([1, 2]), rng.choice([16, 19, 22] if jis else [16, 20]), jis)
        section.fwy, section.Ab = section.fy, bent[member].area
        section.sb, section.alpha_b = rng.randrange(200, int(0.8 * section.d), 50), rng.choice([45, 45, 60, 30])
    bars, spacing, angle = names
    draft.add("alpha_b", angle, lambda member: member.section.alpha_b, "°", after="Aw")
    draft.add("sb", spacing, lambda member: member.section.sb, "mm", after="Aw")
    if as_area:
        draft.add("Ab", bars, lambda member: member.section.Ab, "mm²", after="Aw")
    else:
        draft.add("Ab", bars, lambda member: bent[member].counted, after="Aw")


@disguise(Stage.FORMS, harmless=True)
def bent_up_bars(draft, rng):
    _bent_up(draft, rng, ("Ab", "sb", "alpha_b"), as_area=rng.random() < 0.5)


@disguise(Stage.FORMS, weight=2)
def bent_up_bars_under_other_names(draft, rng):
    japanese = [
        ("折曲げ鉄筋", "折曲げ鉄筋間隔", "折曲げ角度"),
        ("折曲筋", "折曲筋ピッチ", "折曲筋角度"),
        ("ベンド筋", "ベンド筋間隔", "ベンド角"),
    ]
    english = [("Bent-up bars", "Bent-up spacing", "Bent-up angle"), ("Cranked bars", "Crank pitch", "Crank angle")]
    _bent_up(draft, rng, draft.pick(rng, japanese, english), as_area=False)
