"""The fill colour of each style of an xlsx."""

import colorsys
import re
from contextlib import suppress
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring

from sendan.schedules.formats.appearance.fills import AUTOMATIC, WHITE, colour_name, first_colour, pattern_colour
from sendan.schedules.formats.archives import DAMAGE
from sendan.schedules.formats.xlsx_xml import Parts

_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
_RGB = re.compile(r"(?:[0-9A-Fa-f]{2})?([0-9A-Fa-f]{6})")
_BASIC_COLOURS = 8


def fill_colours(parts: Parts) -> dict[int, str]:
    """Only the styles that have a colour."""
    fills = {str(index): fill for index, fill in enumerate(parts.styles.iterfind("{*}fills/{*}fill"))}
    used = [xf.get("fillId", "0") for xf in parts.styles.iterfind("{*}cellXfs/{*}xf")]
    palette, names = _Palette(parts), {}
    for key in fills.keys() & used:
        with suppress(ValueError, OverflowError):
            names[key] = palette.of_fill(fills[key])
    return {index: names[key] for index, key in enumerate(used) if names.get(key)}


class _Palette:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts

    def of_fill(self, fill: Element) -> str:
        pattern = fill.find("{*}patternFill")
        if pattern is None:
            return first_colour(*map(self._name, fill.iterfind("{*}gradientFill/{*}stop/{*}color")))
        kind = pattern.get("patternType", "none")
        if kind == "none":
            return ""
        front, back = (self._name(pattern.find("{*}" + tag)) for tag in ("fgColor", "bgColor"))
        return pattern_colour(kind == "solid", front, back)

    def _name(self, colour: Element | None) -> str:
        if colour is None:
            return ""
        tint = float(colour.get("tint", 0))
        if theme := colour.get("theme"):
            plain = WHITE if theme == "0" and tint >= 0 else f"theme {theme}" + (f" {tint:+.0%}" if tint else "")
            return _tinted(self._theme.get(int(theme), ""), tint) or plain
        if indexed := colour.get("indexed"):
            return AUTOMATIC.get(int(indexed)) or _tinted(self._indexed.get(int(indexed), ""), tint)
        return _tinted(colour.get("rgb", ""), tint)

    @cached_property
    def _theme(self) -> dict[int, str]:
        with suppress(*DAMAGE):
            theme = fromstring(self._parts.read("theme"))
            found = (theme.find(f"{{*}}themeElements/{{*}}clrScheme/{{*}}{name}/*") for name in _THEME_ORDER)
            return {i: each.get("lastClr") or each.get("val", "") for i, each in enumerate(found) if each is not None}
        return {}

    @cached_property
    def _indexed(self) -> dict[int, str]:
        if own := self._parts.styles.findall("{*}colors/{*}indexedColors/{*}rgbColor"):
            return {index: colour.get("rgb", "") for index, colour in enumerate(own)}
        from xlrd.formatting import excel_default_palette_b8 as usual  # rarely needed, and slow to load

        return {index: bytes(rgb).hex() for index, rgb in enumerate(usual[:_BASIC_COLOURS] + usual)}


def _tinted(code: str, tint: float) -> str:
    if not (rgb := _RGB.fullmatch(code)):
        return ""
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(rgb[1])))
    light += tint * (light if tint < 0 else 1 - light)
    return colour_name(round(part * 255) for part in colorsys.hls_to_rgb(hue, light, saturation))
