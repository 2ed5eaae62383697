"""Safety factors and load factors, in columns, headers and prose."""

from disguises.draft import Medium, Stage, Unexplained, disguise, need
from disguises.hand import EC2
from disguises.members import Bars


def _factor(draft, field, value):
    """Gives every member one of the JSCE factors."""
    need(draft.code != EC2)
    draft.take("factors")
    for member in draft.members:
        setattr(member.section, field, value)
    return value


def _structure_factor(draft, rng):
    return _factor(draft, "gamma_i", rng.choice([1.1, 1.15, 1.2, 1.2]))


def _add_structure_factor(draft, rng, name):
    gamma_i = _structure_factor(draft, rng)
    draft.add("gamma_i", name, lambda _: gamma_i)
    return gamma_i


def _add_jsce_factors(draft, gamma_c):
    for name, value in {"γc": gamma_c, "γs": 1.0, "γbc": 1.3, "γbs": 1.1}.items():
        draft.add(name, name, lambda _, value=value: value)


@disguise(Stage.MEMBERS, harmless=True)
def structure_factor_column(draft, rng):
    _add_structure_factor(draft, rng, draft.pick(rng, ["γi", "構造物係数", "構造物係数 γi"], ["γi", "gamma_i"]))


@disguise(Stage.MEMBERS, harmless=True)
def all_factors_typed(draft, rng):
    _add_jsce_factors(draft, _factor(draft, "gamma_c", rng.choice([1.3, 1.5])))


@disguise(Stage.MEMBERS, harmless=True)
def structure_factor_is_set(draft, rng):
    draft.set("gamma_i", _structure_factor(draft, rng))


@disguise(Stage.MEMBERS)
def structure_factor_under_another_name(draft, rng):
    japanese = ["重要度係数", "割増係数", "安全率", "γa", "γ1"]
    draft.take("force size")
    _add_structure_factor(
        draft, rng, draft.pick(rng, japanese, ["Consequence factor", "Load factor", "FoS", "γ0", "KFI factor"])
    )


@disguise(Stage.MEMBERS)
def structure_factor_unexplained(draft, rng):
    need(draft.unexplained is None)
    name = draft.pick(rng, ["割増", "重要度"], ["Ampl.", "Kimp"])
    gamma_i = _add_structure_factor(draft, rng, name)
    draft.take("gamma_i")
    draft.unexplained = Unexplained(name, lambda member: member.ratio(draft.code) / gamma_i)


@disguise(Stage.MEMBERS)
def structure_factor_typed_once(draft, rng):
    """Below it stands a mark for "the same" that the manual does not list."""
    gamma_i, same = _structure_factor(draft, rng), draft.pick(rng, ["↓", "同"], ['"', "do."])
    draft.add("gamma_i", "γi", lambda member: gamma_i if member is draft.members[0] else same)
    draft.take("body")


@disguise(Stage.MEMBERS, weight=8)
def gamma_lost_in_saving(draft, rng):
    need(draft.medium is Medium.CSV and not draft.japanese)
    _add_structure_factor(draft, rng, "γi")
    draft.take("encoding", "gamma_i")
    draft.encoding = "cp1252"


@disguise(Stage.MEMBERS)
def structure_factor_in_a_note(draft, rng):
    japanese = ["構造物係数 γi = {} とする", "構造物係数は{}を用いる", "γi={}"]
    english = ["Structure factor γi = {} applies to all members.", "gamma_i = {}", "Use an importance factor of {}"]
    draft.note(draft.pick(rng, japanese, english).format(_structure_factor(draft, rng)))


@disguise(Stage.MEMBERS)
def structure_factor_in_the_title_block(draft, rng):
    draft.title(draft.pick(rng, ["構造物係数", "γi"], ["Structure factor", "γi"]), _structure_factor(draft, rng))


@disguise(Stage.MEMBERS)
def member_factor_raised(draft, rng):
    """As for seismic design, where the member factors are 1.2 times the usual."""
    gamma_bc = _factor(draft, "gamma_bc", 1.56)
    name = draft.pick(rng, ["γb(コンクリート)", "部材係数 γb (Vcd)", "γb,c"], ["γb (concrete)", "Member factor on Vcd"])
    draft.add("gamma_bc", name, lambda _: gamma_bc)


@disguise(Stage.MEMBERS, weight=3)
def alpha_cc_typed(draft, rng):
    """It acts only on the struts, so the links are made heavy."""
    need(draft.code == EC2 and draft.has("Aw"))
    draft.take("factors", "Aw")
    for member in draft.members:
        member.section.alpha_cc = 0.85
        links = member.stirrups
        member.set_stirrups(Bars(4, 13 if links.jis else 12, links.jis, 100))
    draft.add("alpha_cc", rng.choice(["αcc", "alpha_cc", "acc", "α_cc"]), lambda _: 0.85)


@disguise(Stage.MEMBERS, weight=2)
def factors_of_another_code(draft, rng):
    need(draft.code == EC2)
    draft.take("factors")
    _add_jsce_factors(draft, 1.3)


def _unfactored(draft, rng):
    need(not draft.axial and not draft.has("second shear"))
    draft.take("force size")
    factor = rng.choice([1.2, 1.35, 1.5])
    draft["Vd"].scale(1 / factor)
    return factor


@disguise(Stage.UNITS)
def load_factor_in_a_note(draft, rng):
    japanese = ["せん断力は特性値。荷重係数{}を乗じて照査すること", "表中の断面力を{}倍して設計値とする"]
    english = ["Shears are unfactored: multiply by {} for ULS.", "Service loads shown; apply a load factor of {}"]
    draft.note(draft.pick(rng, japanese, english).format(_unfactored(draft, rng)))


@disguise(Stage.UNITS)
def service_shear_in_the_header(draft, rng):
    _unfactored(draft, rng)
    japanese = ["せん断力(荷重係数乗算前)", "せん断力(特性値)", "Vd(割増前)"]
    draft.rename("Vd", draft.pick(rng, japanese, ["Shear (unfactored)", "V (SLS)", "Shear force, service"]))


@disguise(Stage.UNITS)
def load_factor_column(draft, rng):
    factor = _unfactored(draft, rng)
    draft.rename("Vd", draft.say("せん断力", "Shear"))
    name = draft.pick(rng, ["荷重係数", "γf"], ["Load factor", "γf", "ULS factor"])
    draft.add("load factor", name, lambda _: factor, after="Vd", per_load=True)
