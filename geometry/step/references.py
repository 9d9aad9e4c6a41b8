"""Parts whose shapes are in other files."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from .nodes import PRODUCTS
from .part21 import Exchange


def documents(file: Exchange) -> dict[int, list[str]]:
    """Returns, by each product's entity number, the names of the files that it refers to."""
    names = {entity.label: entity.text(0) for entity in file.each("DOCUMENT_FILE")}
    for assignment in file.each("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"):
        for label in assignment.labels(3):
            if label in names and "." in assignment.text(0):
                names[label] = assignment.text(0)
    found = defaultdict(list)
    for product, document in _document_links(file):
        if names.get(document):
            found[product].append(names[document])
    return found


def _document_links(file: Exchange) -> Iterator[tuple[int, int]]:
    """Yields the entity numbers of each product and of a document that it refers to."""
    for reference in file.each("APPLIED_DOCUMENT_REFERENCE"):
        yield from ((product, reference.label_at(0)) for product in reference.labels(2))
    for product in file.each(PRODUCTS[1]):
        yield from ((product.label, document) for document in product.labels(-1))


def beside(path: Path, name: str) -> Path | None:
    """Finds a referenced file by its relative path, or else by its name alone in any letter case.

    An absolute path is on its author's machine or network, and is never followed.
    """
    written = PureWindowsPath(name)
    try:
        if not written.anchor and (candidate := path.parent.joinpath(*written.parts)).is_file():
            return candidate
        siblings = sorted(
            p for p in path.parent.iterdir() if p.name.lower() == written.name.lower()
        )
        return next((sibling for sibling in siblings if sibling.is_file()), None)
    except (OSError, ValueError):
        return None
