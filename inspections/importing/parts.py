"""Splitting a file into the things to load: members of an archive, sheets of a workbook, tables of a document."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from core.errors import InputError
from core.file_kinds import LoadOptions, Part
from core.tables import Problems, Source, limits, read_tables
from core.tables.source import unpack
from core.tables.text import beginning
from core.tables.workbook import is_workbook
from inspections.importing.readers import documents, element_xml, nbi_layout

JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{])')
XML_START = re.compile(r"\s*<[?!A-Za-z]")
DATA_SUFFIXES = {
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".dat",
    ".xlsx",
    ".xls",
    ".ods",
    ".xml",
    ".json",
    ".geojson",
    ".zip",
    "",
}
TABLES_BESIDE_POINTS = ("inspections", "elements", "works")
MAX_ARCHIVE_DEPTH = 2


@dataclass
class Splitter:
    """Splits the files of one load, whose archives share the limits. A part that cannot be read has its error."""

    options: LoadOptions
    expected: Sequence[str]
    unpacked: int = 0
    members: int = 0

    def split(self, source: Source, depth: int = 0) -> list[Part]:
        try:
            if not source.is_zip or is_workbook(source):
                return list(self._parts(source))
            return list(self._archive(source, depth + 1))
        except InputError as error:
            problems = Problems(source.name)
            problems.refuse(error)
            return [Part(source, self.options, problems)]

    def _archive(self, source: Source, depth: int) -> Iterator[Part]:
        if depth > MAX_ARCHIVE_DEPTH:
            raise InputError(f"Archives are nested deeper than the limit of {MAX_ARCHIVE_DEPTH}.")
        archive = source.open_zip()
        members = [
            m for m in archive.infolist() if not m.filename.endswith("/") and not _is_hidden(m.filename)
        ]
        self.members += len(members)
        self.unpacked += sum(member.file_size for member in members)
        if self.members > limits.MAX_ARCHIVE_MEMBERS or self.unpacked > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"One load takes archives of at most {limits.MAX_ARCHIVE_MEMBERS} files and "
                f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB unpacked."
            )
        if not members:
            raise InputError("The archive is empty.")
        for member in sorted(members, key=lambda member: member.filename):
            name = f"{source.name}/{member.filename}"
            if PurePosixPath(member.filename).suffix.lower() in DATA_SUFFIXES:
                yield from self.split(Source(name, unpack(archive, member, source.name)), depth)
            else:
                yield Part(Source(name, b""), self.options, Problems(name))

    def _parts(self, source: Source) -> Iterator[Part]:
        problems, start = Problems(source.name), beginning(source)
        if JSON_START.match(start):
            document = documents.read_json(source, self.options, problems)
            if not documents.holds_points(document):
                yield Part(source, self.options, problems, document=document)
                return
            tables = [documents.points_table(document, self.options, problems)]
            for name in TABLES_BESIDE_POINTS:
                if records := documents.records_in(document.get(name)):
                    tables.append(
                        documents.records_table(records, self.options, Problems(f"{source.name} [{name}]"))
                    )
        elif XML_START.match(start):
            tables = [element_xml.xml_table(source, self.options, problems)]
        elif nbi_layout.FIXED_WIDTH_START.match(start):
            tables = [nbi_layout.fixed_width_table(source, self.options, problems)]
        else:
            tables = read_tables(source, self.options, self.expected)
        yield from (Part(source, self.options, table.problems, table) for table in tables)


def _is_hidden(path: str) -> bool:
    return any(
        name.startswith((".", "__MACOSX", "~$")) and name != ".." for name in PurePosixPath(path).parts
    )
