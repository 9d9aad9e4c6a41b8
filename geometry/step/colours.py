"""The colours of solids, faces and single instances, read and written.

An entity's "label" is its number in the file. A styled item links a style to what it colours, and
the style leads through a chain of entities to the colour itself.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from ...inertia.errors import InputError
from ..assembly import Colour
from .draft import Draft, group
from .nodes import Node, ShapeItem, Use
from .part21 import Exchange, real

# The standard's named colours. The three bits of each number are red, green and blue.
_NAMED = {
    "black": 0,
    "blue": 1,
    "green": 2,
    "cyan": 3,
    "red": 4,
    "magenta": 5,
    "yellow": 6,
    "white": 7,
}
# From a style to its surface's colour. Curve and point styles lead elsewhere.
_ON_THE_WAY = ("PRESENTATION_STYLE_", "SURFACE_S", "FILL_AREA_STYLE")
_LONGEST_WAY = 7  # references that are followed from a style
_IN_CONTEXT = "PRESENTATION_STYLE_BY_CONTEXT"
_Appearance = tuple[Colour | None, float]  # a colour and its transparency


class Colours:
    """The colours that a file gives. A damaged style only loses its colour.

    Some exporters write eight entities for every face, so references are followed without parsing.
    """

    def __init__(self, file: Exchange) -> None:
        self.file = file
        self._looks: dict[tuple[int, int], _Appearance] = {}
        self._own: dict[int, Colour] = {}  # by the label of what is coloured
        # Colours that hold only in some context: the context's labels, the item's, and the colour.
        self._placed: list[tuple[list[int], int, Colour]] = []
        # `at` is the place of the coloured item among the references. The styles come before it.
        for kind, at in (("STYLED_ITEM", -1), ("OVER_RIDING_STYLED_ITEM", -2)):
            for label in file.labels(kind):
                uses = file.uses(label)
                for style in reversed(uses[:at]):
                    self._add(style, uses[at], [])
        for label in file.labels("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"):
            with suppress(InputError):
                entity = file[label]
                for style in entity.labels(1) if entity.labels(4) else ():
                    self._add(style, entity.label_at(2), entity.labels(4))

    def _add(self, style: int, item: int, contexts: list[int]) -> None:
        """Records the colour that `style` gives to `item`, everywhere or only in `contexts`."""
        colour, transparent = self._look(style, _LONGEST_WAY)
        if colour is None:
            return
        if transparent > 0:
            colour = (*colour, round(1 - transparent, 6))
        if not contexts and self.file.sources[style].startswith(_IN_CONTEXT):
            contexts = self.file.uses(style)[-1:]
        if contexts:
            self._placed.append((contexts, item, colour))
        else:
            self._own[item] = colour

    def _look(self, label: int, steps: int) -> _Appearance:
        """Returns the colour and transparency that a style leads to within `steps` references."""
        if (label, steps) not in self._looks:
            self._looks[label, steps] = None, 0.0
            with suppress(InputError, KeyError):
                self._looks[label, steps] = self._followed(label, steps)
        return self._looks[label, steps]

    def _followed(self, label: int, steps: int) -> _Appearance:
        """Does the work of `_look` for an entity that has not been seen yet."""
        source = self.file.sources[label]
        if source.startswith("COLOUR_RGB"):
            return tuple(_clamped(self.file[label].number(n)) for n in (1, 2, 3)), 0.0
        if source.startswith("DRAUGHTING_PRE_DEFINED_COLOUR"):
            bits = _NAMED[self.file[label].text(0).lower()]
            return (float(bits >> 2), float(bits >> 1 & 1), float(bits & 1)), 0.0
        if source.startswith("SURFACE_STYLE_TRANSPARENT"):
            return None, _clamped(self.file[label].number(0))
        if not (source.startswith(_ON_THE_WAY) and steps):
            return None, 0.0
        looks = [self._look(n, steps - 1) for n in self.file.uses(label)]
        colour = next((colour for colour, _ in looks if colour), None)
        return colour, max((transparent for _, transparent in looks), default=0.0)

    def of_body(self, item: ShapeItem) -> tuple[Colour | None, dict[int, Colour]]:
        """Returns a body's colour, and by their labels those of its faces that differ from it."""
        if not self._own:
            return None, {}
        file = self.file
        inner = file.uses(item.label)
        own = map(self._own.get, (*inner[:1], item.label, item.representation))
        whole = next(filter(None, own), None)
        shells = [
            file.uses(n)[-1:] if file.sources.get(n, "").startswith("ORIENTED") else [n]
            for n in inner
        ]
        labels = [face for shell in shells for n in shell for face in file.uses(n)]
        faces = {label: self._own.get(label, whole) for label in labels}
        # If every face has a colour, the commonest is taken as the body's.
        if faces and None not in faces.values():
            whole = Counter(faces.values()).most_common(1)[0][0]
        return whole, {label: own for label, own in faces.items() if own and own != whole}

    def of_uses(self, nodes: list[Node]) -> dict[Use, Colour]:
        """Returns the colours of single instances.

        A colour is kept only if it is on the whole instance, wherever its assembly is used.
        """
        uses = {label: use for node in nodes for use in node.uses for label in use.labels}
        times = Counter(use.node for node in nodes for use in node.uses)
        found = {use: self._own[label] for label, use in uses.items() if label in self._own}
        for contexts, item, colour in self._placed:
            way = [uses[label] for label in contexts if label in uses]
            above = [use for use in way if any(other in use.node.uses for other in way)]
            last = [use for use in way if use not in above]
            if not last or any(times[use.node] > 1 for use in above):
                continue
            solids = [solid.label for solid in last[0].node.solids]
            is_face = "FACE" in self.file.sources.get(item, "").partition("(")[0].split("_")
            if not is_face and (len(solids) < 2 or item not in solids or len(contexts) == 1):
                found[last[0]] = colour
        return found


def _clamped(value: float) -> float:
    return min(max(value, 0.0), 1.0)


def add_colours(
    draft: Draft,
    context: str,
    solids: list[str],
    colour: Colour | None,
    faces: dict[str, Colour],
) -> dict[str, str | None]:
    """Writes the colours of a part, and returns each solid's styled item.

    `faces` are by their references, and override `colour`.
    """
    styled = {}
    for item, own in [(solid, colour) for solid in solids if colour] + list(faces.items()):
        style = draft.once(f"PRESENTATION_STYLE_ASSIGNMENT(({_surface_style(draft, own)}))")
        styled[item] = draft.add("STYLED_ITEM", "'color'", group([style]), item)
    _present(draft, context, styled.values())
    return {solid: styled.get(solid) for solid in solids}


def add_instance_colour(
    draft: Draft, context: str, use: tuple[str, str], solids: dict[str, str | None], colour: Colour
) -> None:
    """Writes a colour on one instance.

    `use` is the instance's shape and its frame. `solids` are as `add_colours` returns them.
    """
    shape, frame = use
    place = draft.add("SHAPE_REPRESENTATION", "''", group([frame]), context)
    draft.add("SHAPE_DEFINITION_REPRESENTATION", shape, place)
    styles = group([draft.add(_IN_CONTEXT, group([_surface_style(draft, colour)]), place)])
    items = [
        draft.add("OVER_RIDING_STYLED_ITEM", "'overriding color'", styles, solid, styled)
        if styled
        else draft.add("STYLED_ITEM", "'color'", styles, solid)
        for solid, styled in solids.items()
    ]
    _present(draft, context, items)


def _present(draft: Draft, context: str, items: Iterable[str]) -> None:
    """Writes the representation that lists these styled items, if there are any."""
    if items := list(items):
        kind = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
        draft.add(kind, "''", group(items), context)


def _surface_style(draft: Draft, colour: Colour) -> str:
    """Writes the chain of entities that gives a surface a colour and a transparency."""
    rgb = fill = draft.once(f"COLOUR_RGB('',{','.join(map(real, colour[:3]))})")
    for wrapper in (
        "FILL_AREA_STYLE_COLOUR('',{})",
        "FILL_AREA_STYLE('',({}))",
        "SURFACE_STYLE_FILL_AREA({})",
    ):
        fill = draft.once(wrapper.format(fill))
    styles = [fill]
    for opacity in colour[3:]:
        transparent = draft.once(f"SURFACE_STYLE_TRANSPARENT({real(round(1 - opacity, 6))})")
        rendering = (
            f"SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{rgb},({transparent}))"
        )
        styles.append(draft.once(rendering))
    side = draft.once(f"SURFACE_SIDE_STYLE('',{group(styles)})")
    return draft.once(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
