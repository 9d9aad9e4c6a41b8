"""Which densities an object has: one, or one for each thing that it was made from."""

from __future__ import annotations

from typing import Any, Iterator, NamedTuple, Sequence

import FreeCAD

from .contents import PlacedShape, is_mesh, pieces_in
from .density import Density, density_of, material_of, material_without_density, set_on
from .materials import card_of
from .objects import Model, is_a
from .operands import copies_material, frames, fused_into, is_intersection, sources
from .places import containers_of, is_link


class Ingredient(NamedTuple):
    object: Any
    recipe: Recipe
    matrices: tuple[tuple[float, ...], ...]  # from its own frame to each of its copies


class Recipe(NamedTuple):
    """With `ingredients`, the density is that of the material which none of them brings."""

    holder: Any  # the object to set another density on
    density: Density | None
    ingredients: tuple[Ingredient, ...] = ()
    unclear: str = ""  # why the document does not tell the density, though it has some

    def leaves(self) -> Iterator[Recipe]:
        """Yield a recipe of one density for each portion of the shape."""
        for each in self.ingredients:
            yield from each.recipe.leaves()
        if self.density or not self.ingredients:
            yield self._replace(ingredients=())


class Recipes:
    """Those of one request. `warnings` are of what a user might expect to apply, and does not."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._known: dict[tuple[Any, Density | None], Recipe] = {}
        self._containers: dict[Any, list[Any]] = {}

    def along(self, trail: Sequence[Any], usual: Density | None = None) -> Recipe:
        """Find the recipe of the last object of a trail of containers and links.

        A link overrides what it shows. A container's density is only for members that have none.
        """
        *way, obj = self._with_homes(trail)
        for link in filter(is_link, way):
            if found := density_of(link):
                self._note_overruled(found, obj)
                return Recipe(link, found)
        containers = [(each, _spoken_for_members(each)) for each in reversed(way)]
        for container, found in containers:
            if found:
                usual = found
                break
            if not _has_copied_material(container) and (why := material_without_density(container)):
                return _or_unclear(self._of(obj, None), why)
        recipe = self._of(obj, usual)
        used = {leaf.density.amount for leaf in recipe.leaves() if leaf.density}
        self.warnings += [
            f"The density set on '{each.Label}' is only for members that have none of their own."
            for each, found in containers
            if found and used and found.amount not in used
        ]
        return recipe

    def _with_homes(self, trail: Sequence[Any]) -> list[Any]:
        """Add the containers in which each linked object stands, since they may give its density.

        An assembly that is inserted in another holds links to its parts, and not the parts.
        """
        whole = list(trail[:1])
        for before, obj in zip(trail, trail[1:]):
            if before.getLinkedObject(False) is obj:
                if obj not in self._containers:
                    self._containers[obj] = containers_of(obj)
                whole += [each for each in self._containers[obj] if each not in whole]
            whole.append(obj)
        return whole

    def _of(self, obj: Any, usual: Density | None) -> Recipe:
        history = [obj]  # oldest last; hundreds of cuts in a row would be too deep for recursion
        while (history[-1], usual) not in self._known and (earlier := _chief_source(history[-1])):
            if earlier in history:
                break
            history.append(earlier)
        for each in reversed(history):
            if (each, usual) not in self._known:
                self._known[each, usual] = self._work_out(each, usual)
        return self._known[obj, usual]

    def _work_out(self, obj: Any, usual: Density | None) -> Recipe:
        if obj.isDerivedFrom("PartDesign::Feature") and (body := obj.getParentGeoFeatureGroup()):
            return _only_if_plain(self._of(body, usual), obj) if not set_on(obj) else _own(obj)
        recipe = self._before_fusing(obj, usual)
        tools = self._ingredients(obj, fused_into(obj), recipe.density or usual)
        if len(_values(recipe, *(each.recipe for each in tools))) < 2:
            return recipe
        return recipe._replace(ingredients=(*recipe.ingredients, *tools))

    def _before_fusing(self, obj: Any, usual: Density | None) -> Recipe:
        if found := set_on(obj):
            self._note_overruled(found, obj)
            return Recipe(obj, found)
        made_from, material = sources(obj), material_of(obj)
        if material and not (copies_material(obj) and material in map(material_of, made_from[:1])):
            return self._with_material(obj, material, made_from)
        if why := material_without_density(obj):  # then it is not of its container's material
            return _or_unclear(self._from_operands(obj, made_from, None), why)
        return self._from_operands(obj, made_from, usual)

    def _from_operands(self, obj: Any, made_from: list[Any], usual: Density | None) -> Recipe:
        ingredients = self._ingredients(obj, made_from, usual)
        if is_intersection(obj):  # a shape that only trims needs no density
            known = self._ingredients(obj, made_from, None)
            ingredients = [each for each in known if _says_something(each.recipe)] or ingredients
        recipes = [each.recipe for each in ingredients]
        if len(_values(*recipes)) > 1:
            if obj.isDerivedFrom("Part::Cut") and len(ingredients) == 1:
                return _cut_from(ingredients[0])._replace(holder=obj)
            return Recipe(obj, None, tuple(ingredients))
        return next(recipes[0].leaves())._replace(holder=obj) if recipes else Recipe(obj, usual)

    def _with_material(self, obj: Any, material: Density, made_from: list[Any]) -> Recipe:
        """Find the recipe of an object that has another material than its first operand."""
        theirs = [each.recipe for each in self._ingredients(obj, made_from, None)]
        leaves = [leaf for each in theirs for leaf in each.leaves() if _says_something(leaf)]
        others = [leaf for leaf in leaves if _values(leaf) != {material.amount}]
        if not others:
            return Recipe(obj, material)
        both = f"'{obj.Label}' is of {material.material}, and '{others[0].holder.Label}'"
        if copies_material(obj) and material_of(made_from[0]):
            why = (
                f"{both}, which it was made from, is not. FreeCAD copies a material only once, "
                "so it cannot be told which is meant."
            )
            return Recipe(obj, None, unclear=why)
        self.warnings.append(f"{both}, which it was made from, is not. The first one counts.")
        return Recipe(obj, material)

    def _ingredients(
        self, obj: Any, made_from: list[Any], usual: Density | None
    ) -> list[Ingredient]:
        copies: dict[tuple[Any, Recipe], list[tuple[float, ...]]] = {}
        for source in made_from:
            pieces = [piece for piece in pieces_in(source) if not is_mesh(piece.object)]
            if not pieces:  # a face or a sketch
                target = source.getLinkedObject(True)
                copies.setdefault((target, self.along([source, target], usual)), [])
            for frame in frames(obj, source) or [None]:
                for piece in pieces:
                    matrices = copies.setdefault((piece.object, self._within(piece, usual)), [])
                    matrices += [frame.multiply(piece.matrix).A] if frame is not None else []
        return [Ingredient(*key, tuple(matrices)) for key, matrices in copies.items()]

    def _within(self, piece: PlacedShape, usual: Density | None) -> Recipe:
        obj = piece.object
        if is_a(obj, Model) and obj.Proxy.is_mixed(obj):
            why = f"'{obj.Label}' has parts of their own density, which a shape made from it loses."
            return Recipe(obj, None, unclear=why)
        return self.along(piece.trail, usual)

    def _note_overruled(self, used: Density, obj: Any) -> None:
        material = material_of(obj)
        if material and used.material != material.material and not copies_material(obj):
            self.warnings.append(f"The density {used.source} overrides the {material.source}.")


def _chief_source(obj: Any) -> Any:
    """Return the first operand of a boolean, if the boolean's recipe will need its recipe."""
    return sources(obj)[0] if copies_material(obj) and not set_on(obj) else None


def _cut_from(base: Ingredient) -> Recipe:
    """Give a cut the ingredients of its base, so that a row of cuts is divided only once."""
    frames = [FreeCAD.Matrix(*values) for values in base.matrices]

    def moved(each: Ingredient) -> Ingredient:
        inner = [FreeCAD.Matrix(*values) for values in each.matrices]
        return each._replace(matrices=tuple(a.multiply(b).A for a in frames for b in inner))

    return base.recipe._replace(ingredients=tuple(map(moved, base.recipe.ingredients)))


def _own(obj: Any) -> Recipe:
    return Recipe(obj, set_on(obj))


def _only_if_plain(recipe: Recipe, feature: Any) -> Recipe:
    """Give a feature its body's recipe, if the body has only one density."""
    why = f"'{feature.Label}' is a stage of a body that has several densities."
    return Recipe(feature, None, unclear=why) if recipe.ingredients else recipe


def _or_unclear(recipe: Recipe, why: str) -> Recipe:
    return recipe if _says_something(recipe) else recipe._replace(unclear=why)


def _has_copied_material(container: Any) -> bool:
    """Whether FreeCAD gave a compound its first member's material. The others are not of it."""
    return copies_material(container) and any(map(card_of, sources(container)))


def _spoken_for_members(container: Any) -> Density | None:
    return set_on(container) or (
        None if _has_copied_material(container) else material_of(container)
    )


def _says_something(recipe: Recipe) -> bool:
    return bool(recipe.density or recipe.ingredients or recipe.unclear)


def _values(*recipes: Recipe) -> set[object]:
    leaves = (leaf for recipe in recipes for leaf in recipe.leaves())
    return {leaf.density.amount if leaf.density else leaf.unclear for leaf in leaves}
