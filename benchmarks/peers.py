"""The same work done with other tools."""

import math

import efficalc as ec
import pandas as pd
from efficalc.report_builder import ReportBuilder
from structuralcodes.codes import ec2_2004

IMPORTS = "import pandas, pint, pydantic, jinja2, openpyxl; pint.UnitRegistry()"
EC2_COLUMNS = ["bw [mm]", "h [mm]", "d [mm]", "As [mm2]", "Aw [mm2]", "s [mm]", "fck [N/mm2]", "fwy [N/mm2]", "Nd [kN]"]


def ec2_loop(table: pd.DataFrame) -> list[float]:
    """Each member's capacity in kN, at the best strut angle."""
    capacities = []
    for bw, h, d, As, Aw, s, fck, fwy, Nd in table[EC2_COLUMNS].to_numpy().tolist():
        fcd, z = fck / 1.5, 0.9 * d
        balance = bw * s * 0.6 * (1 - fck / 250) * fcd / (Aw * fwy / 1.15)
        theta = math.degrees(math.atan(1 / min(math.sqrt(max(balance - 1, 1)), 2.5)))
        concrete = ec2_2004.VRdc(fck, d, As, bw, Nd * 1000, bw * h, fcd)
        links = ec2_2004.VRds(Aw, s, z, theta, fwy)
        struts = ec2_2004.VRdmax(bw, z, fck, theta, 0, bw * h, fcd)
        capacities.append(max(concrete, min(links, struts)) / 1000)
    return capacities


def ec2_loop_with_theta(table: pd.DataFrame) -> list[float]:
    """Each member's capacity in kN, at the strut angle that its row gives."""
    capacities = []
    for bw, h, d, As, Aw, s, fck, fwy, Nd, theta in table[[*EC2_COLUMNS, "theta [deg]"]].to_numpy().tolist():
        fcd, z = fck / 1.5, 0.9 * d
        concrete = ec2_2004.VRdc(fck, d, As, bw, Nd * 1000, bw * h, fcd)
        links = ec2_2004.VRds(Aw, s, z, theta, fwy)
        struts = ec2_2004.VRdmax(bw, z, fck, theta, 0, bw * h, fcd)
        capacities.append(max(concrete, min(links, struts)) / 1000)
    return capacities


def efficalc_sheet(row: dict[str, float]) -> tuple[float, str]:
    """Vyd in kN and an HTML sheet, for a rectangle in compression under JSCE 2007, with Mu calculated."""
    found = []

    def calculation() -> None:
        def step(name: str, formula: object, unit: str = "") -> ec.Calculation:
            return ec.Calculation(name, formula, unit, description=name, reference="JSCE")

        ec.Title("Shear check")
        ec.Heading("Inputs")
        names = ("bw", "h", "d", "As", "Aw", "s", "fck", "fy", "fwy", "Vd", "Nd")
        bw, h, d, As, Aw, s, fck, fy, fwy, Vd, Nd = (ec.Input(name, row[name], description=name) for name in names)
        gc, gs, gbc, gbs, gi = (ec.Input(rf"\gamma_{i}", v) for i, v in enumerate((1.3, 1.0, 1.3, 1.1, 1.0)))
        ec.Heading("Calculation")
        fcd, fyd, pw = step("f_{cd}", fck / gc), step("f_{yd}", fy / gs), step("p_w", As / (bw * d))
        beta_d = step(r"\beta_d", ec.minimum(ec.brackets(1000 / d) ** 0.25, 1.5))
        beta_p = step(r"\beta_p", ec.minimum(ec.brackets(100 * pw) ** (1 / 3), 1.5))
        M0, k1 = step("M_0", Nd * 1000 * h / 6), step("k_1", ec.minimum(1 - 0.003 * fck, 0.85))
        eps = step(r"\epsilon", ec.minimum(ec.maximum(ec.brackets(155 - fck) / 30000, 0.0025), 0.0035))
        beta = step(r"\beta", 0.52 + 80 * eps)
        c = step("c", k1 * fcd * beta * bw)
        step("x_b", eps * d / ec.brackets(eps + fyd / 200000))
        x = step("x", As * fyd / c)
        Mu = step("M_u", c * x * ec.brackets(d - beta * x / 2))
        beta_n = step(r"\beta_n", ec.minimum(1 + 2 * M0 / Mu, 2))
        fvcd = step("f_{vcd}", ec.minimum(0.2 * fcd ** (1 / 3), 0.72))
        Vcd = step("V_{cd}", beta_d * beta_p * beta_n * fvcd * bw * d / gbc / 1000, "kN")
        fwyd, z = step("f_{wyd}", ec.minimum(fwy / gs, 400)), step("z", d / 1.15)
        Vyd = step("V_{yd}", Vcd + step("V_{sd}", Aw * fwyd / s * z / gbs / 1000, "kN"), "kN")
        Vwcd = step("V_{wcd}", step("f_{wcd}", ec.minimum(1.25 * ec.sqrt(fcd), 7.8)) * bw * d / gbc / 1000, "kN")
        ec.Heading("Checks")
        for ratio in (gi * Vd / Vyd, gi * Vd / Vwcd, 0.0015 * bw * s / Aw, s / ec.minimum(3 * d / 4, 400)):
            ec.Comparison(step("r", ratio), "<=", 1)
        found.append(Vyd.result())

    html = ReportBuilder(calculation).get_html_as_str()
    return found[-1], html
