"""The strain and the stress over a section's depth. Compression is drawn to the right."""

from markupsafe import Markup

from sendan.language import say
from sendan.reports.graphics.svg import path, picture, text

_TOP, _HEIGHT, _HALF_WIDTH = 16, 92, 30
_STRAIN_AXIS, _STRESS_AXIS = 48, 120


def strain_and_stress(
    depth: float,
    x: float,
    strains: tuple[float, float] | None,
    concrete: list[tuple[float, float]],
    bars: list[tuple[float, float]],
) -> Markup:
    """``strains`` are those of the two faces. ``concrete`` and ``bars`` are depths with stresses, each to its scale."""
    scale, bottom, parts = _HEIGHT / depth, _TOP + _HEIGHT, []
    if strains:
        near, far = (_STRAIN_AXIS + _HALF_WIDTH * each / (max(map(abs, strains)) or 1) for each in strains)
        parts.append(path("filled", f"M{_STRAIN_AXIS} {_TOP}H{near:.1f}L{far:.1f} {bottom}H{_STRAIN_AXIS}z"))
        parts.append(text(_STRAIN_AXIS, _TOP - 5, say("section.strain")))
    if (greatest := max(stress for _, stress in concrete)) > 0:
        across = 0.7 * _HALF_WIDTH / greatest
        outline = "".join(f"L{_STRESS_AXIS + stress * across:.1f} {_TOP + at * scale:.1f}" for at, stress in concrete)
        parts.append(path("filled", f"M{_STRESS_AXIS} {_TOP + concrete[0][0] * scale:.1f}{outline}H{_STRESS_AXIS}z"))
    across = _HALF_WIDTH / (max((abs(stress) for _, stress in bars), default=0) or 1)
    outline = "".join(f"M{_STRESS_AXIS} {_TOP + at * scale:.1f}h{stress * across:.1f}" for at, stress in bars)
    parts += [path("steel", outline), path("axis", f"M{_STRESS_AXIS} {_TOP}V{bottom}")]
    parts.append(text(_STRESS_AXIS, _TOP - 5, say("section.stress")))
    if 0 <= x <= depth:
        level, left = _TOP + x * scale, (_STRAIN_AXIS if strains else _STRESS_AXIS) - _HALF_WIDTH - 4
        parts += [path("neutral", f"M{left} {level:.1f}H{_STRESS_AXIS + _HALF_WIDTH}"), text(left - 7, level + 3, "x")]
    return picture("strains", f"0 0 {_STRESS_AXIS + _HALF_WIDTH + 4} {bottom + 3}", say("section.stress"), parts)
