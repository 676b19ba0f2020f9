"""Finding the parts in a workbook's zip file, only to read them. `ooxml.package` can also change them."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile


def book_part(package: ZipFile) -> str:
    return next(part for kind, part in related(package, "").values() if kind == "officeDocument")


def related(package: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that `part` refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    names = {each.casefold(): each for each in package.namelist()}
    listing = names.get(posixpath.join(folder, "_rels", f"{name}.rels").casefold())
    found = {}
    for link in ElementTree.fromstring(package.read(listing)) if listing else ():
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        if target.casefold() in names:
            found[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], names[target.casefold()]
    return found


def worksheet_parts(package: ZipFile) -> Iterator[tuple[str, str]]:
    """The name and the part of each sheet of an .xlsx that holds cells."""
    main = book_part(package)
    parts = related(package, main)
    for sheet in ElementTree.fromstring(package.read(main)).iterfind("{*}sheets/{*}sheet"):
        kind, part = parts[next(value for name, value in sheet.items() if name.endswith("}id"))]
        if kind == "worksheet":
            yield sheet.attrib["name"], part
