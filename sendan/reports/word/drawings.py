"""An SVG drawing as a group of Word's own shapes (DrawingML), and an image as a picture."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sendan.reports.word.formatting import run, size, text_width
from sendan.reports.word.markup import Element, xml_text
from sendan.reports.word.outlines import Segment, numbers, outline
from sendan.reports.word.styles import EMUS, Style

_GROUP = "http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"
_PICTURE = "http://schemas.openxmlformats.org/drawingml/2006/picture"
_RECTANGLE = '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
_UNPAINTED = "<a:noFill/><a:ln><a:noFill/></a:ln>"
_ANCHORS = {"middle": (0.5, "center"), "end": (1, "right")}
# The height of a line of text, and how much of that is above the baseline, in font sizes.
_LINE, _ASCENT = 1.3, 1.0


class _Shape(NamedTuple):
    """``corner`` and ``size`` are x + iy, in the drawing's own units."""

    element: Element
    style: Style
    corner: complex
    size: complex
    segments: tuple[Segment, ...] = ()


def _bounds(points: list[complex]) -> tuple[complex, complex]:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))


def _extent(size: complex) -> str:
    return f'cx="{max(round(size.real), 1)}" cy="{max(round(size.imag), 1)}"'


def _place(corner: complex, size: complex) -> str:
    return f'<a:off x="{round(corner.real)}" y="{round(corner.imag)}"/><a:ext {_extent(size)}/>'


def _paint(style: Style, name: str, default: str) -> str:
    colour = style.colour_of(style.get(name) or default)
    if not colour:
        return "<a:noFill/>"
    opacity = int(colour[6:] or "FF", 16) / 255 * float(style.get(f"{name}-opacity") or 1)
    opacity *= float(style.get("opacity") or 1)
    alpha = f'<a:alpha val="{round(opacity * 100000)}"/>' if opacity < 1 else ""
    return f'<a:solidFill><a:srgbClr val="{colour[:6]}">{alpha}</a:srgbClr></a:solidFill>'


def _line(style: Style, scale: float) -> str:
    dashes = numbers(style.get("stroke-dasharray"))
    pattern = f'<a:prstDash val="{"dashDot" if len(dashes) > 2 else "dash"}"/>' if dashes else ""
    width = round((style.length("stroke-width") or 1) * scale)
    return f'<a:ln w="{width}">{_paint(style, "stroke", "none")}{pattern}<a:round/></a:ln>'


def _geometry(shape: _Shape, scale: float) -> str:
    if shape.element.tag in ("circle", "ellipse"):
        return '<a:prstGeom prst="ellipse"><a:avLst/></a:prstGeom>'
    if shape.element.tag == "rect":
        radius, side = float(shape.element.attributes.get("rx", 0)), min(shape.size.real, shape.size.imag)
        rounding = f'<a:gd name="adj" fmla="val {round(min(radius / side, 0.5) * 100000)}"/>'
        return f'<a:prstGeom prst="roundRect"><a:avLst>{rounding}</a:avLst></a:prstGeom>' if radius else _RECTANGLE
    commands = []
    for name, points in shape.segments:
        places = ((point - shape.corner) * scale for point in points)
        inside = "".join(f'<a:pt x="{round(place.real)}" y="{round(place.imag)}"/>' for place in places)
        commands.append(f"<a:{name}>{inside}</a:{name}>")
    box = _extent(shape.size * scale).replace("cx", "w").replace("cy", "h")
    return f"<a:custGeom><a:avLst/><a:pathLst><a:path {box}>{''.join(commands)}</a:path></a:pathLst></a:custGeom>"


def _label_box(element: Element, style: Style, anchor: complex) -> _Shape:
    width, height = (text_width(element.text) * 1.1 + 1) * style.font_size, _LINE * style.font_size
    before, above = _ANCHORS.get(style.get("text-anchor"), (0, ""))[0] * width, _ASCENT * style.font_size
    if "transform" in element.attributes:
        return _Shape(element, style, anchor - complex(above, width - before), complex(height, width))
    return _Shape(element, style, anchor - complex(before, above), complex(width, height))


def _label(shape: _Shape, scale: float) -> str:
    style, pixels = shape.style, shape.style.font_size * scale / EMUS
    colour = style.colour_of(style.get("fill"))[:6] or "000000"
    words = run(
        shape.element.text, f'<w:rPr>{"<w:b/>" * style.is_bold}<w:color w:val="{colour}"/>{size(pixels)}</w:rPr>'
    )
    spacing = f'<w:spacing w:line="{round(pixels * 15 * 1.2)}" w:lineRule="exact"/>'
    alignment = _ANCHORS.get(style.get("text-anchor"), (0, "left"))[1]
    paragraph = f'<w:p><w:pPr>{spacing}<w:jc w:val="{alignment}"/></w:pPr>{words}</w:p>'
    direction = "vert270" if "transform" in shape.element.attributes else "horz"
    return (
        f"<wps:txbx><w:txbxContent>{paragraph}</w:txbxContent></wps:txbx>"
        f'<wps:bodyPr vert="{direction}" wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="t">'
        "<a:noAutofit/></wps:bodyPr>"
    )


def _can_transform(element: Element) -> bool:
    """Only text that is turned upright about its own anchor."""
    said = element.attributes.get
    upright = [-90, float(said("x", 0)), float(said("y", 0))]
    return (
        element.tag == "text"
        and said("transform", "").startswith("rotate")
        and numbers(said("transform", "")) == upright
    )


class Drawings:
    """The drawings of one document. ``unknown`` gains the name of whatever could not be drawn."""

    def __init__(self, unknown: set[str]) -> None:
        self._unknown, self._last_id = unknown, 0

    def svg(self, element: Element, style: Style, room: float) -> str:
        """A run that holds the drawing, no wider than ``room``. Its frame grows to hold labels that stick out."""
        left, top, width, height = numbers(element.attributes.get("viewBox", "0 0 300 150"))
        shapes = list(self._shapes(element, style))
        corners = [point for shape in shapes for point in (shape.corner, shape.corner + shape.size)]
        origin, whole = _bounds([complex(left, top), complex(left + width, top + height), *corners])
        wanted = min(style.length("width", room) or room, style.length("max-width", room) or room)
        scale = EMUS * min(wanted / width, room / whole.real)
        frame = _place(0, whole * scale)
        inside = [self._shape(f"<a:xfrm>{frame}</a:xfrm>{_RECTANGLE}{_UNPAINTED}")]
        for shape in shapes:
            place = f"<a:xfrm>{_place((shape.corner - origin) * scale, shape.size * scale)}</a:xfrm>"
            if shape.element.tag == "text":
                inside.append(self._shape(place + _RECTANGLE + _UNPAINTED, _label(shape, scale)))
            else:
                paint = _paint(shape.style, "fill", "black") + _line(shape.style, scale)
                inside.append(self._shape(place + _geometry(shape, scale) + paint))
        own_frame = frame.replace("a:off", "a:chOff").replace("a:ext", "a:chExt")
        properties = f"<wpg:cNvGrpSpPr/><wpg:grpSpPr><a:xfrm>{frame}{own_frame}</a:xfrm></wpg:grpSpPr>"
        group = f"<wpg:wgp>{properties}{''.join(inside)}</wpg:wgp>"
        return self._inline(_GROUP, group, whole * scale, element.attributes.get("aria-label", ""))

    def picture(self, relation: str, pixels: complex, description: str) -> str:
        """A run that holds an image. ``relation`` is the image's id in the document."""
        picture = (
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {self._identity()}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f"<pic:spPr><a:xfrm>{_place(0, pixels * EMUS)}</a:xfrm>{_RECTANGLE}</pic:spPr></pic:pic>"
        )
        return self._inline(_PICTURE, picture, pixels * EMUS, description)

    def _identity(self) -> str:
        self._last_id += 1
        return f'id="{self._last_id}" name="Shape {self._last_id}"'

    def _inline(self, kind: str, contents: str, size: complex, description: str) -> str:
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {_extent(size)}/>'
            f'<wp:docPr {self._identity()} descr="{xml_text(description)}"/>'
            f'<a:graphic><a:graphicData uri="{kind}">{contents}</a:graphicData></a:graphic>'
            "</wp:inline></w:drawing></w:r>"
        )

    def _shape(self, properties: str, label: str = "<wps:bodyPr/>") -> str:
        return (
            f"<wps:wsp><wps:cNvPr {self._identity()}/><wps:cNvSpPr/><wps:spPr>{properties}</wps:spPr>{label}</wps:wsp>"
        )

    def _shapes(self, parent: Element, parent_style: Style) -> Iterator[_Shape]:
        for element, style in parent_style.shown_elements(parent):
            if "transform" in element.attributes and not _can_transform(element):
                self._unknown.add(f"{element.tag} transform")
            elif element.tag in ("g", "a"):
                yield from self._shapes(element, style)
            elif element.tag not in ("title", "desc"):  # a browser does not print these either
                yield from self._drawn(element, style)

    def _drawn(self, element: Element, style: Style) -> Iterator[_Shape]:
        said = element.attributes.get

        def point(x: str, y: str) -> complex:
            return complex(float(said(x, 0)), float(said(y, 0)))

        match element.tag:
            case "text":
                yield _label_box(element, style, point("x", "y"))
            case "rect":
                sides = point("width", "height")
                if sides.real and sides.imag:
                    yield _Shape(element, style, point("x", "y"), sides)
            case "circle" | "ellipse":
                radii = point("r", "r") or point("rx", "ry")
                yield _Shape(element, style, point("cx", "cy") - radii, 2 * radii)
            case "path" | "line" | "polyline" | "polygon":
                ends = " ".join(said(name, "0") for name in ("x1", "y1", "x2", "y2"))
                segments = outline(said("d", "M" + said("points", ends) + "z" * (element.tag == "polygon")))
                if segments is None:
                    self._unknown.add("path " + "".join(sorted(set(re.findall("[A-Za-z]", said("d", ""))))))
                elif corners := [each for _, points in segments for each in points]:
                    yield _Shape(element, style, *_bounds(corners), tuple(segments))
            case _:
                self._unknown.add(element.tag)
