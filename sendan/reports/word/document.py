"""One Word file: its styles, its paper, its images and the heads of its pages.

python-docx makes the file. The text of the body is then streamed into it, because the tree of a long book would take
gigabytes.
"""

import base64
import datetime
import io
import shutil
import zipfile
from typing import IO

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsmap
from docx.oxml.parser import parse_xml

from sendan.errors import SendanError
from sendan.reports.logo import logo_from
from sendan.reports.word.formatting import run
from sendan.reports.word.markup import printable
from sendan.reports.word.styles import TWIPS
from sendan.version import __version__

# In twips, of which an inch has 1440.
_PAPERS = {"a4": (11906, 16838), "letter": (12240, 15840)}
_LEFT, _RIGHT, _TOP, _BOTTOM, _HEAD = 1020, 680, 1020, 740, 560
_PREFIXES = {prefix: nsmap[prefix] for prefix in ("w", "m", "r", "a", "wp", "pic")} | {
    "wpg": "http://schemas.microsoft.com/office/word/2010/wordprocessingGroup",
    "wps": "http://schemas.microsoft.com/office/word/2010/wordprocessingShape",
}
_NAMESPACES = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in _PREFIXES.items())
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BODY = "word/document.xml"


def _styles() -> list[str]:
    """The same in both languages, since a user's text may be Japanese in either. Figures are set as English."""
    text = (
        '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="Yu Gothic" w:cs="Arial"/><w:sz w:val="16"/>'
        '<w:lang w:val="en-GB" w:eastAsia="ja-JP"/>'
    )
    paragraph = '<w:style {} w:type="paragraph" w:styleId="{}"><w:name w:val="{}"/>{}</w:style>'
    heading = (
        '<w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>'
        '<w:pPr><w:keepNext/><w:outlineLvl w:val="{}"/></w:pPr><w:rPr><w:b/></w:rPr>'
    )
    return [
        f"<w:docDefaults {_NAMESPACES}><w:rPrDefault><w:rPr>{text}</w:rPr></w:rPrDefault></w:docDefaults>",
        paragraph.format(f'{_NAMESPACES} w:default="1"', "Normal", "Normal", "<w:qFormat/>"),
        paragraph.format(_NAMESPACES, "Header", "header", '<w:basedOn w:val="Normal"/>'),
        *(paragraph.format(_NAMESPACES, f"Heading{n}", f"heading {n}", heading.format(n - 1)) for n in range(1, 7)),
    ]


def _settings() -> list[str]:
    """Without the first, Word opens the file as one of Word 2007, which has no such shapes."""
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    return [
        f"<w:compat {_NAMESPACES}><w:compatSetting {mode}/></w:compat>",
        f'<m:mathPr {_NAMESPACES}><m:mathFont m:val="Cambria Math"/><m:dispDef/><m:defJc m:val="left"/></m:mathPr>',
    ]


class WordFile:
    def __init__(self, title: str, author: str, paper: str) -> None:
        self._document, self._paper = docx.Document(), _PAPERS[paper]
        self._images: dict[str, tuple[str, complex]] = {}
        self._head_count = 0
        #: The width of the text, in pixels.
        self.room = (self._paper[0] - _LEFT - _RIGHT) / TWIPS
        self._document.styles.element[:] = [parse_xml(xml) for xml in _styles()]
        self._document.settings.element[:] = [parse_xml(xml) for xml in _settings()]
        self._drop_unused_parts()
        properties = self._document.core_properties
        properties.title, properties.author = printable(title)[:255], printable(author)[:255]
        properties.comments, properties.last_modified_by = f"Sendan {__version__}", ""
        properties.created = properties.modified = datetime.datetime.combine(datetime.date.today(), datetime.time())

    def _drop_unused_parts(self) -> None:
        """python-docx's template has lists, a second copy of its styles, and a thumbnail of another document."""
        for relations in (self._document.part.rels, self._document.part.package.rels):
            for key, relation in list(relations.items()):
                if relation.reltype.endswith(("/numbering", "/stylesWithEffects", "/thumbnail", "/customXml")):
                    del relations[key]

    def _add_part(self, name: str, media_type: str, contents: bytes, relation_type: str) -> str:
        """Returns the part's id in the document."""
        main = self._document.part
        return main.relate_to(Part(PackURI(f"/word/{name}"), media_type, contents, main.package), relation_type)

    def add_image(self, address: str) -> tuple[str, complex] | None:
        """The image's id and its size in pixels. None unless the address itself holds a PNG or JPEG image."""
        if address not in self._images:
            try:
                image = logo_from(base64.b64decode(address.partition(";base64,")[2]), "")
            except (SendanError, ValueError):
                return None
            name = f"media/image{len(self._images) + 1}.{image.kind}"
            relation = self._add_part(name, image.media_type, image.data, RELATIONSHIP_TYPE.IMAGE)
            self._images[address] = relation, complex(image.width, image.height)
        return self._images[address]

    def section(self, left: str, right: str, number_format: str) -> str:
        """The properties of a section that counts its pages from 1. The page's number follows ``right`` in its head."""
        self._head_count += 1
        width, height = self._paper
        tabs = f'<w:tabs><w:tab w:val="right" w:pos="{width - _LEFT - _RIGHT}"/></w:tabs>'
        page = f'<w:fldSimple w:instr="PAGE">{run("1")}</w:fldSimple>'
        line = f'<w:pPr><w:pStyle w:val="Header"/>{tabs}</w:pPr>{run(left)}<w:r><w:tab/></w:r>{run(right)}{page}'
        head = f"{_DECLARATION}<w:hdr {_NAMESPACES}><w:p>{line}</w:p></w:hdr>".encode()
        name = f"header{self._head_count}.xml"
        relation = self._add_part(name, CONTENT_TYPE.WML_HEADER, head, RELATIONSHIP_TYPE.HEADER)
        margins = f'w:top="{_TOP}" w:right="{_RIGHT}" w:bottom="{_BOTTOM}" w:left="{_LEFT}" w:header="{_HEAD}"'
        return (
            f'<w:sectPr><w:headerReference w:type="default" r:id="{relation}"/>'
            f'<w:pgSz w:w="{width}" w:h="{height}"/><w:pgMar {margins} w:footer="{_HEAD}" w:gutter="0"/>'
            f'<w:pgNumType w:fmt="{number_format}" w:start="1"/></w:sectPr>'
        )

    def save(self, body: IO[bytes], target: IO[bytes]) -> None:
        """``body`` holds the paragraphs and tables, and ends with the last section's properties."""
        empty = io.BytesIO()
        self._document.save(empty)
        with zipfile.ZipFile(empty) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in source.namelist():
                with archive.open(name, "w") as part:
                    if name == _BODY:
                        part.write(f"{_DECLARATION}<w:document {_NAMESPACES}><w:body>".encode())
                        shutil.copyfileobj(body, part)
                        part.write(b"</w:body></w:document>")
                    else:
                        part.write(source.read(name))
