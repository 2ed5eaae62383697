"""Made-up tables in the layouts of analysis programs, and what the reader makes of them."""

import numpy as np
import pandas as pd

from sendan.fields import member_fields
from sendan.schedules.formats.files import open_source
from sendan.schedules.options import Options
from sendan.schedules.reader import read_members

# The beam of cases/built/sections.csv. It carries 314 kN in 120 kN of tension, and 341 kN in 200 kN of compression.
BEAM = {"bw": 400, "h": 700, "d": 640, "As": "4-D25", "Aw": "2-D13@200", "fck": 24, "fy": 345, "fwy": 345}
MIDAS = ["Elem", "Load", "Part", "Axial (kN)", "Shear-y (kN)", "Shear-z (kN)", "Torsion (kN*m)"]
MIDAS += ["Moment-y (kN*m)", "Moment-z (kN*m)"]


def beams(*ids, **columns):
    return pd.DataFrame({"id": ids, **BEAM, **columns})


def etabs(*rows):
    """Each row is a label, a case, its type, a step, and P, V2 and M3."""
    return [
        ["TABLE:  Element Forces - Beams"],
        ["Story", "Beam", "Output Case", "Case Type", "Step Type", "Station", "P", "V2", "V3", "T", "M2", "M3"],
        [None, None, None, None, None, "m", "kN", "kN", "kN", "kN-m", "kN-m", "kN-m"],
        *(["L1", label, case, kind, step, 0, P, V2, 0, 0, 0, M3] for label, case, kind, step, P, V2, M3 in rows),
    ]


def text_file(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def read(sections, forces=None, **options):
    loads = None if forces is None else open_source(forces)
    return read_members(open_source(sections), loads, member_fields(), Options(**options))


def forces_of(values, name):
    """A column in kN or kN·m, with None where it is empty."""
    scale = 1e6 if name.startswith("M") else 1e3
    return [None if np.isnan(value) else round(value / scale, 6) for value in values[name]]
