"""The headings that steps are printed under."""

import pytest

from sendan.errors import SendanError
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names
from sendan.rules.second_direction.two_directions import with_second_direction
from sendan.rules.steps_by_heading import grouped


def headings(code):
    return {step.name: heading.en for heading, steps in grouped(code) for step in steps}


def test_an_engineers_order():
    under = headings(load_code("jsce-2007"))
    names = ["fcd", "pw", "beta_d", "beta_p", "M0", "beta_n", "Vcd", "Vsd", "Vyd", "Vwcd", "x_u", "Mu"]
    assert [name for name in under if name in names] == names
    assert [under[name] for name in ("fcd", "pw", "M0", "z", "Vwcd", "x_u")] == [
        "Materials", "Section", "Concrete", "Stirrups", "Crushing", "Bending capacity"
    ]  # fmt: skip


@pytest.mark.sweep(5)
@pytest.mark.parametrize("name", [*bundled_names(), "jsce-2017+tamura-1995+deep-beam+qiu-1999"])
def test_the_main_line_reads_nothing_that_comes_later_in_it(name):
    for code in (load_code(name), with_second_direction(load_code(name))):
        assert sorted(step.name for _, steps in grouped(code) for step in steps) == sorted(code.steps)
        main = [step for _, steps in grouped(code, aside=False) for step in steps]
        place = {step.name: i for i, step in enumerate(main)}
        assert [(s.name, read) for s in main for read in s.reads if place.get(read, -1) > place[s.name]] == []


def test_the_second_direction_follows_the_first_and_precedes_side_calculations():
    under = headings(with_second_direction(load_code("jsce-2007")))
    names = ["Vcd", "Vcd.2", "ratio.both", "Mu", "Mu.2"]
    assert [name for name in under if name in names] == names
    assert under["Vcd.2"] == "Concrete, second direction"


def test_an_override_keeps_its_group_and_a_new_step_joins_its_reader(pack):
    body = '[steps.wear]\nvalue = "0.9"\n[steps.Vsd]\nvalue = "wear * base(Vsd)"\n'
    body += '[steps.most]\nunit = "mm"\nvalue = "d / 3"\n[checks.own]\ndemand = "s"\ncapacity = "most"\n'
    body += '[steps.least]\nunit = "mm"\nvalue = "d / 9"\n'
    body += '[checks.fine]\nkind = "detailing"\ndemand = "least"\ncapacity = "s"'
    under = headings(load_code(pack(body)))
    assert [under[name] for name in ("Vsd", "wear", "most", "least")] == [
        "Stirrups", "Stirrups", "Values for the checks", "Values for the detailing"
    ]  # fmt: skip


def test_a_pack_declares_a_group_and_its_place(pack):
    body = '[groups.wear]\nlabel = "Corrosion"\nbefore = "stirrups"\n'
    body += '[steps.left]\ngroup = "wear"\nvalue = "0.9"\n[steps.Vsd]\nvalue = "left * base(Vsd)"'
    order = [heading.en for heading, _ in grouped(load_code(pack(body)))]
    assert order[order.index("Concrete") :][:3] == ["Concrete", "Corrosion", "Stirrups"]


@pytest.mark.parametrize("body", ['[steps.z]\ngroup = "stirups"', '[groups.mine]\nbefore = "stirups"'])
def test_a_misspelt_group(pack, body):
    with pytest.raises(SendanError, match=r"office\.toml, .*no group stirups.*stirrups"):
        load_code(pack(body))
