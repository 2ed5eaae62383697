"""Judging whether a schedule is read rightly with no option but its code."""

import shlex
from typing import NamedTuple

import numpy as np
import pandas as pd

import sendan

# A ratio may be this much below the true one, or above it.
LOW, HIGH = 0.98, 1.08


class Try(NamedTuple):
    """``fault`` is empty where the file is right."""

    name: str
    fault: str = ""
    wrong_ok: bool = False


def truths(folder):
    """Each file's name, its code, and the true ratio of each of its sections under its worst load."""
    if (folder / "expected.csv").exists():
        for arguments, rows in pd.read_csv(folder / "expected.csv").groupby("arguments", sort=False):
            name, _, code = shlex.split(arguments)
            yield name, code, rows["ratio"].to_numpy()
        return
    for (name, code), rows in pd.read_csv(folder / "meant.csv").groupby(["file", "code"], sort=False):
        inputs = rows.drop(columns=["file", "code"]).dropna(axis=1, how="all").reset_index(drop=True)
        yield name, code, sendan.check(inputs, code).table["ratio"].to_numpy()


def first_try(path, code, true_ratios):
    """Right where each true ratio is matched, none is higher, and no row is stopped that the code can check."""
    try:
        table = sendan.check(path, code).table
    except sendan.SendanError as error:
        return Try(path.name, str(error))
    ratios, stopped = table["ratio"].to_numpy(), table[table["status"] == "NOT CHECKED"]
    wrong_ok = bool((table["status"] != "OK").sum() < (true_ratios > 1 / LOW).sum())
    if len(stopped) > np.isnan(true_ratios).sum():
        return Try(path.name, f"{len(stopped)} of {len(table)} stopped. {stopped['message'].iloc[0]}", wrong_ok)
    true_ratios, ratios = (each[~np.isnan(each)] for each in (true_ratios, ratios))
    missed = [true for true in true_ratios if not ((ratios >= LOW * true) & (ratios <= HIGH * true)).any()]
    if missed or ratios.max(initial=0) > HIGH * true_ratios.max(initial=0):
        return Try(path.name, f"ratios {np.round(ratios, 2)}, true {np.round(true_ratios, 2)}", wrong_ok)
    return Try(path.name, "", wrong_ok)
