"""Several places along a member, or several load sets, on one line."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.forms.faces import add_moments, add_top_bars, sign_moments
from disguises.members import Kind, fit_loads
from disguises.plain import main_bars, notation, stirrups

USUAL_PLACES = [("左端", "中央", "右端"), ("端部", "中央")], [("Left", "Middle", "Right"), ("End", "Mid")]
OTHER_PLACES = (
    [("i端", "中央", "j端"), ("外端", "中央", "内端"), ("始端", "中間", "終端"), ("支点部", "支間中央")],
    [("Start", "Midspan", "End"), ("End I", "Centre", "End J"), ("LHS", "Span", "RHS"), ("Support", "Span")],
)
SETS = (
    [
        ("常時", "温度時", "地震時"),
        ("ケース1", "ケース2", "ケース3"),
        ("組合せA", "組合せB", "組合せC"),
        ("満水時", "空虚時", "施工時"),
    ],
    [("ULS1", "ULS2", "ULS3"), ("LC1", "LC2", "LC3"), ("Gravity", "Wind", "Seismic"), ("Comb A", "Comb B", "Comb C")],
)


def _places(draft, rng, count, both_faces=False):
    """Each member gets a section and a load at each place. The second is the middle, which has the least steel."""
    need(draft.kind is Kind.BEAM and not draft.has("case"))
    draft.leaves("case")
    draft.take("As", "Aw", "Md", "second shear")
    for member in draft.members:
        (load,), places = member.loads, [replace(member, section=replace(member.section)) for _ in range(count)]
        bars, links = member.bars, member.stirrups
        places[0].set_stirrups(replace(links, spacing=100))
        places[1].set_stirrups(replace(links, spacing=max(links.spacing, 150)))
        places[1].set_bars(replace(bars, count=max(2, bars.count - 2)))
        for place in places if both_faces else []:
            add_top_bars(place, rng)
        uses = [load.use, *(min(load.use, 1) * rng.uniform(0.6, 0.95) for _ in places[1:])]
        rng.shuffle(uses)
        member.loads = [replace(load, use=uses[i], station=i, places=(place,)) for i, place in enumerate(places)]
        fit_loads(rng, member.loads, [face for place in places for face in hand.faces(place.section)])
        for each in member.loads:
            each.Nd = member.loads[0].Nd


def _at_its_place(source):
    return lambda load: source(load.places[0])


def _steel_by_load(draft, rng):
    """The steel's columns come to hold a cell for each load."""
    if rng.random() < 0.7:
        draft["As"].name, draft["Aw"].name = draft.say(("主筋", "あばら筋"), ("Bars", "Links"))
    for key, source in (("As", main_bars), ("Aw", stirrups)):
        draft[key].source, draft[key].per_load = _at_its_place(source), True


def _spread(draft, rng, columns, labels, headings, loads_of=lambda member: member.loads):
    """Writes each of these columns once for each label: under headings, or with the label in its name."""
    by_label = rng.random() < 0.7
    form = draft.pick(
        rng,
        ["{label} {name}", "{name}({label})", "{label}_{name}"],
        ["{label} {name}", "{name} ({label})", "{name}_{label}"],
    )
    if headings:
        draft.take("head")
    pairs = [(i, column) for i in range(len(labels)) for column in columns]
    for i, column in pairs if by_label else sorted(pairs, key=lambda pair: columns.index(pair[1])):
        group, name = (labels[i], column.name) if by_label else (column.name, labels[i])
        if not headings:
            group, name = "", form.format(label=labels[i], name=column.name)
        added = draft.add(
            f"{column.key} {i}",
            name,
            lambda member, i=i, column=column: column.source(loads_of(member)[i]),
            column.unit,
        )
        added.group = group


def _places_on_one_line(draft, rng, names, headings):
    labels = draft.pick(rng, *names)
    _places(draft, rng, len(labels))
    _steel_by_load(draft, rng)
    _spread(draft, rng, draft.remove_loads(), labels, headings)


@disguise(Stage.LOADS, harmless=True, weight=3)
def ends_and_middle(draft, rng):
    _places_on_one_line(draft, rng, USUAL_PLACES, headings=True)


@disguise(Stage.LOADS, weight=8)
def ends_and_middle_under_other_names(draft, rng):
    _places_on_one_line(draft, rng, OTHER_PLACES, headings=True)


@disguise(Stage.LOADS, weight=8)
def ends_and_middle_in_one_header_row(draft, rng):
    _places_on_one_line(draft, rng, rng.choice([USUAL_PLACES, OTHER_PLACES]), headings=False)


@disguise(Stage.LOADS, weight=8)
def ends_and_middle_with_both_faces(draft, rng):
    labels = draft.pick(rng, *rng.choice([USUAL_PLACES, OTHER_PLACES]))
    _places(draft, rng, len(labels), both_faces=True)
    _steel_by_load(draft, rng)
    top, draft["As"].name = draft.say(("上端筋", "下端筋"), ("Top bars", "Bottom bars"))
    draft.add("As_top", top, _at_its_place(lambda place: notation(place.top_bars)), after="As", per_load=True)
    add_moments(draft, rng)
    sign_moments(draft, rng)
    _spread(draft, rng, draft.remove_loads(), labels, headings=rng.random() < 0.7)


@disguise(Stage.LOADS, weight=6)
def one_shear_for_every_place(draft, rng):
    """Nothing says where the shear acts, so it is checked at each place."""
    labels = draft.pick(rng, *USUAL_PLACES)
    _places(draft, rng, len(labels))
    _steel_by_load(draft, rng)
    draft.take("case")
    steel, at_places = [draft["As"], draft["Aw"]], {member: member.loads for member in draft.members}
    draft.columns = [column for column in draft.columns if column not in steel]
    _spread(draft, rng, steel, labels, rng.random() < 0.7, at_places.get)
    for member, loads in at_places.items():
        worst = max(loads, key=lambda load: load.use)
        member.loads = [replace(worst, places=tuple(load.places[0] for load in loads))]


@disguise(Stage.LOADS, harmless=True, weight=2)
def a_line_for_each_place(draft, rng):
    labels = draft.pick(rng, *USUAL_PLACES)
    _places(draft, rng, len(labels))
    _steel_by_load(draft, rng)
    draft.take("apart", "case")
    draft.add("station", draft.say("位置", "Station"), lambda load: labels[load.station], after="id", per_load=True)


def _load_sets(draft, rng, headings):
    need(draft.has("case"))
    labels = draft.pick(rng, *SETS)[: len(draft.members[0].loads)]
    _spread(draft, rng, draft.remove_loads(), labels, headings)


@disguise(Stage.LOADS, weight=3)
def load_sets_under_headings(draft, rng):
    _load_sets(draft, rng, headings=True)


@disguise(Stage.LOADS, weight=3)
def load_sets_in_one_header_row(draft, rng):
    _load_sets(draft, rng, headings=False)
