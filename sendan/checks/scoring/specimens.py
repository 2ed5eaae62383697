"""The papers' tables, recast as schedules with a ``Vtest`` column."""

import numpy as np
import pandas as pd

from sendan import datasets
from sendan.fields import CIRCLE
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.compose import load_code

# Qiu's table gives only ratios and stresses. These sizes stand in, and the paper's own formula does not depend on them.
QIU_RM, QIU_DC, QIU_S = 130.0, 30.0, 100.0


def tamura_schedule() -> pd.DataFrame:
    table = datasets.load("tamura1995")
    columns = table[["id", "bw [cm]", "h [cm]", "d [cm]", "a [cm]", "fc [kgf/cm2]", "Mu [kgf*cm]", "failure"]]
    return columns.assign(
        **{
            "As [cm2]": table["pw"] * table["bw [cm]"] * table["d [cm]"],
            "Nd [tf]": -table["axial tension [tf]"],
            "Md [kgf*cm]": table["Mb [kgf*cm]"],
            "Vtest [tf]": table["Vb [tf]"],
        }
    )


def qiu_schedule() -> pd.DataFrame:
    """Each ratio in the table is turned back into an input by asking the pack what one unit of that input gives."""
    table = datasets.load("qiu1999")
    D, fc = table["diameter [mm]"].to_numpy(float), table["fc [MPa]"].to_numpy()
    As = table["pt [%]"].to_numpy() / 100 * np.pi * D**2 / 4
    fixed = {"shape": CIRCLE, "Rm": QIU_RM, "s": QIU_S, "Aw": 1, "Nd": 1, "fy": 426, "fwy": 493}
    inputs = {name: np.float64(value) for name, value in fixed.items()} | {"diameter": D, "fck": fc, "As": As}
    per_unit = Evaluation(load_code("qiu-1999"), inputs, len(table))
    area = per_unit.step("Vyd") / per_unit.step("tau_u")
    return table[["id", "diameter [mm]", "fc [MPa]", "fy [MPa]", "fwy [MPa]"]].assign(
        **{
            "Rm [mm]": QIU_RM,
            "dc [mm]": QIU_DC,
            "s [mm]": QIU_S,
            "a [mm]": table["M/QD"] * D,
            "As [mm2]": As,
            "Aw [mm2]": table["pw [%]"] / 100 / per_unit.step("pw_hoop"),
            "Nd [kN]": table["sigma_N [MPa]"] / per_unit.step("sigma_N") / 1e3,
            "Vtest [kN]": table["tau/fc test"] * fc * area / 1e3,
        }
    )
