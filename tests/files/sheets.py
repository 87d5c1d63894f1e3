"""Workbooks for tests: as a library writes them, and from raw XML."""

import io
import zipfile
import zlib

import openpyxl


def workbook(*sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_parts(data, parts):
    """The workbook with some of its parts replaced by these pieces of bytes."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in dict.fromkeys([*old.namelist(), *parts]):
            with new.open(name, "w") as part:
                for piece in parts.get(name) or [old.read(name)]:
                    part.write(piece)
    return file.getvalue()


def with_names(data, rename):
    """The workbook with each part stored under `rename(name)`."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), old.read(name))
    return file.getvalue()


def with_huge_part(data, name, piece, times, start=b""):
    """The workbook with a part that truly unpacks to `piece` so many times, made in no time.

    The part has no end and no checksum: a reader should never get that far.
    """

    def packed(plain):
        packer = zlib.compressobj(wbits=-15)
        return packer.compress(plain) + packer.flush(zlib.Z_FULL_FLUSH)

    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for other in set(old.namelist()) - {name}:
            new.writestr(other, old.read(other))
        new.writestr(name, packed(start) + packed(piece) * times)
        entry = new.getinfo(name)
        entry.compress_type = zipfile.ZIP_DEFLATED
        entry.file_size = len(start) + len(piece) * times
    return file.getvalue()


def raw_sheet(rows_xml, strings_xml=""):
    """A workbook with these <row> elements and, as Excel has, a table of shared strings."""
    links = (
        '<Relationships><Relationship Id="rId1" Type="x/worksheet" Target="worksheets/sheet1.xml"/>'
        '<Relationship Id="rId2" Type="x/sharedStrings" Target="/xl/strings.xml"/></Relationships>'
    )
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows_xml}</sheetData></worksheet>",
        "xl/strings.xml": f"<sst>{strings_xml}</sst>",
        "xl/_rels/workbook.xml.rels": links,
    }
    return with_parts(workbook([]), {name: [xml.encode()] for name, xml in parts.items()})
