"""``book.docx``, and a Word file for each volume.

Only Word knows where its pages end. So each sheet counts its own pages: 12-1 and 12-2 are those of the twelfth sheet.
The contents are then right as they are written, and stay right when a user adds to a sheet.
"""

import tempfile
from collections.abc import Iterator

from sendan import progress
from sendan.language import brief, current, say
from sendan.reports.pages.book.book_page import Book
from sendan.reports.pages.book.volumes import Volume
from sendan.reports.pages.rendering import SLOT
from sendan.reports.results_folder import Output
from sendan.reports.title_block import Project
from sendan.reports.word.converter import Converter
from sendan.reports.word.document import WordFile
from sendan.reports.word.formatting import run, thin_paragraph
from sendan.reports.word.markup import Element, parse
from sendan.reports.word.styles import Style

_IN_MEMORY = 16_000_000


def write_docx(output: Output, book: Book, project: Project) -> bool:
    """Whether all of the book could be converted. If not, a warning says what could not."""
    unknown: set[str] = set()
    for volume in (book.whole, *book.volumes):
        unknown |= _VolumeWriter(book, volume, project).write(output)
    if unknown:
        output.warnings.append(say("word.not_converted", names=", ".join(sorted(unknown))))
    return not unknown


def _joined(*texts: str) -> str:
    return brief(" · ".join(filter(None, texts)), 45)


class _VolumeWriter:
    def __init__(self, book: Book, volume: Volume, project: Project) -> None:
        self._book, self._name = book, f"{volume.stem}.docx"
        self._numbers = {row: number for number, row in enumerate(book.whole.rows, 1)}
        self._held = dict.fromkeys(book.held_in(volume))
        self._job = _joined(project.job_number, project.name)
        pages = {row: f"{number}-1" for row, number in self._numbers.items()}
        self._front = parse(book.front(volume, self._address, suffix=".docx", pages=pages).replace(SLOT, ""))
        self._file = WordFile(next(self._front.find_all("title")).text, project.prepared_by, project.paper)
        self._converter = Converter(self._file.add_image)

    def write(self, output: Output) -> set[str]:
        """Returns the names of the markup that could not be converted."""
        with tempfile.SpooledTemporaryFile(_IN_MEMORY) as body:
            ending = ""
            for contents, section in self._sections():
                body.write((thin_paragraph(ending) * bool(ending) + contents).encode())
                ending = section
            body.write(ending.encode())
            body.seek(0)
            with output.open(self._name) as target:
                self._file.save(body, target)
        return self._converter.unknown

    def _address(self, row: int) -> str:
        """A sheet in another file has no link."""
        return f"#sheet_{self._numbers[row]}" if row in self._held else ""

    def _sections(self) -> Iterator[tuple[str, str]]:
        """The front and then each sheet, with the properties of its section."""
        body = next(self._front.find_all("body"))
        style_sheet = "\n".join(each.source for each in self._front.find_all("style"))
        style = Style.of_page(style_sheet, current()).child(body)
        yield self._convert(body, style), self._file.section(self._job, "", "lowerRoman")
        for row in self._held:
            line, number = self._book.lines[row], self._numbers[row]
            progress.report(say("commands.writing", file=self._name), number - 1, len(self._numbers))
            name = _joined(line.member, line.case)
            sheet = parse(self._book.sheet_store.read(row, self._address).decode())
            contents = _sheet_heading(number, name) + self._convert(sheet, style)
            yield contents, self._file.section(self._job, f"{name}\u2003{number}-", "decimal")

    def _convert(self, parent: Element, style: Style) -> str:
        return self._converter.convert(parent, style, self._file.room)


def _sheet_heading(number: int, name: str) -> str:
    """Word's navigation pane lists no heading that is inside a table, as the one in the title block is."""
    bookmark = f'<w:bookmarkStart w:id="{number}" w:name="sheet_{number}"/><w:bookmarkEnd w:id="{number}"/>'
    properties = '<w:pPr><w:pStyle w:val="Heading1"/><w:spacing w:after="60"/></w:pPr>'
    return f"<w:p>{properties}{bookmark}{run(f'{number}. {name}')}</w:p>"
