"""Working out which densities an object has: one, or one for each object that it was made from.

The answer is a recipe. Most recipes are just one density. A shape that was made from operands of
different densities, such as a steel hub fused to an aluminium disc, has an ingredient for each
operand, and each ingredient has its own recipe. So a recipe is a tree. Each of its leaves gives the
density of one portion of the shape, and `portions.py` finds those portions.

A trail is the list of containers and links that lead to an object, with the object at its end.
`default` is the density that a container gives to the members that have none of their own.
"""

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
    """An operand of a shape, with its own recipe and the positions of its copies in the shape."""

    object: Any
    recipe: Recipe
    matrices: tuple[tuple[float, ...], ...]  # Each leads from its own frame to one copy.


class Recipe(NamedTuple):
    """The density or densities of one object.

    If it has `ingredients`, then `density` is only for the material that lies in none of them.
    """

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
    """Works out the recipes for one request, and remembers them.

    `warnings` name the densities that a user might expect to apply, but that do not.
    """

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._known: dict[tuple[Any, Density | None], Recipe] = {}
        self._containers: dict[Any, list[Any]] = {}

    def along(self, trail: Sequence[Any], default: Density | None = None) -> Recipe:
        """Find the recipe of the last object of a trail of containers and links.

        A link overrides what it shows. A container's density is only for members that have none.
        """
        *way, obj = self._with_containers_of_targets(trail)
        for link in filter(is_link, way):
            if found := density_of(link):
                self._note_overruled(found, obj)
                return Recipe(link, found)
        containers = [(each, _density_for_members(each)) for each in reversed(way)]
        for container, found in containers:
            if found:
                default = found
                break
            if not _has_copied_material(container) and (why := material_without_density(container)):
                return _or_unclear(self._recipe_of(obj, None), why)
        recipe = self._recipe_of(obj, default)
        used = {leaf.density.amount for leaf in recipe.leaves() if leaf.density}
        self.warnings += [
            f"The density set on '{each.Label}' is only for members that have none of their own."
            for each, found in containers
            if found and used and found.amount not in used
        ]
        return recipe

    def _with_containers_of_targets(self, trail: Sequence[Any]) -> list[Any]:
        """Add the containers in which each linked object stands, since they may give its density.

        An assembly that is inserted in another holds links to its parts, and not the parts.
        """
        extended = list(trail[:1])
        for before, obj in zip(trail, trail[1:]):
            if before.getLinkedObject(False) is obj:
                if obj not in self._containers:
                    self._containers[obj] = containers_of(obj)
                extended += [each for each in self._containers[obj] if each not in extended]
            extended.append(obj)
        return extended

    def _recipe_of(self, obj: Any, default: Density | None) -> Recipe:
        """Return an object's recipe, and remember those of the operands that led to it.

        A chain of hundreds of cuts would be too deep for recursion. So the chain is listed first,
        and is then worked out from its oldest shape.
        """
        history = [obj]  # The oldest shape is last.
        while (history[-1], default) not in self._known and (earlier := _chief_source(history[-1])):
            if earlier in history:
                break
            history.append(earlier)
        for each in reversed(history):
            if (each, default) not in self._known:
                self._known[each, default] = self._work_out(each, default)
        return self._known[obj, default]

    def _work_out(self, obj: Any, default: Density | None) -> Recipe:
        """Find an object's recipe, with the bodies that PartDesign has fused into it."""
        if obj.isDerivedFrom("PartDesign::Feature") and (body := obj.getParentGeoFeatureGroup()):
            if found := set_on(obj):
                return Recipe(obj, found)
            return _only_if_plain(self._recipe_of(body, default), obj)
        recipe = self._before_fusing(obj, default)
        tools = self._ingredients(obj, fused_into(obj), recipe.density or default)
        if len(_distinct_densities(recipe, *(each.recipe for each in tools))) < 2:
            return recipe
        return recipe._replace(ingredients=(*recipe.ingredients, *tools))

    def _before_fusing(self, obj: Any, default: Density | None) -> Recipe:
        """Find an object's recipe, without the bodies that PartDesign has fused into it.

        A density that was set on it comes first, then its own material, and then its operands. A
        material that FreeCAD has only copied from the first operand does not count as its own.
        """
        if found := set_on(obj):
            self._note_overruled(found, obj)
            return Recipe(obj, found)
        made_from = sources(obj)
        material = material_of(obj)
        if material and not (copies_material(obj) and material in map(material_of, made_from[:1])):
            return self._with_material(obj, material, made_from)
        # It has a material of its own, so its container's density does not apply.
        if why := material_without_density(obj):
            return _or_unclear(self._from_operands(obj, made_from, None), why)
        return self._from_operands(obj, made_from, default)

    def _from_operands(self, obj: Any, made_from: list[Any], default: Density | None) -> Recipe:
        """Find the recipe of an object that takes its densities from what it was made from."""
        ingredients = self._ingredients(obj, made_from, default)
        if is_intersection(obj):  # An operand that only trims the others needs no density.
            known = self._ingredients(obj, made_from, None)
            with_density = [each for each in known if _says_something(each.recipe)]
            if with_density:
                ingredients = with_density
        recipes = [each.recipe for each in ingredients]
        if len(_distinct_densities(*recipes)) > 1:
            if obj.isDerivedFrom("Part::Cut") and len(ingredients) == 1:
                return _cut_from(ingredients[0])._replace(holder=obj)
            return Recipe(obj, None, tuple(ingredients))
        if not recipes:
            return Recipe(obj, default)
        # All the operands have the same density, so any leaf gives it.
        return next(recipes[0].leaves())._replace(holder=obj)

    def _with_material(self, obj: Any, material: Density, made_from: list[Any]) -> Recipe:
        """Find the recipe of an object that has another material than its first operand."""
        theirs = [each.recipe for each in self._ingredients(obj, made_from, None)]
        leaves = [leaf for each in theirs for leaf in each.leaves() if _says_something(leaf)]
        others = [leaf for leaf in leaves if _distinct_densities(leaf) != {material.amount}]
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
        self, obj: Any, made_from: list[Any], default: Density | None
    ) -> list[Ingredient]:
        """List the distinct shapes in the operands `made_from`, each with its recipe and copies.

        An ingredient has no matrices if it is not a solid, or if it is not known where the
        operation has put it.
        """
        copies: dict[tuple[Any, Recipe], list[tuple[float, ...]]] = {}
        for source in made_from:
            pieces = [piece for piece in pieces_in(source) if not is_mesh(piece.object)]
            if not pieces:  # a face or a sketch
                target = source.getLinkedObject(True)
                copies.setdefault((target, self.along([source, target], default)), [])
            for frame in frames(obj, source) or [None]:
                for piece in pieces:
                    matrices = copies.setdefault(
                        (piece.object, self._recipe_as_operand(piece, default)), []
                    )
                    if frame is not None:
                        matrices.append(frame.multiply(piece.matrix).A)
        return [Ingredient(*key, tuple(matrices)) for key, matrices in copies.items()]

    def _recipe_as_operand(self, piece: PlacedShape, default: Density | None) -> Recipe:
        obj = piece.object
        if is_a(obj, Model) and obj.Proxy.is_mixed(obj):
            why = f"'{obj.Label}' has parts of their own density, which a shape made from it loses."
            return Recipe(obj, None, unclear=why)
        return self.along(piece.trail, default)

    def _note_overruled(self, used: Density, obj: Any) -> None:
        """Warn if the density that is used overrides the object's own material."""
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


def _only_if_plain(recipe: Recipe, feature: Any) -> Recipe:
    """Give a feature its body's recipe, if the body has only one density."""
    why = f"'{feature.Label}' is a stage of a body that has several densities."
    return Recipe(feature, None, unclear=why) if recipe.ingredients else recipe


def _or_unclear(recipe: Recipe, why: str) -> Recipe:
    """Return the recipe. If it has no density and no reason for that, give it `why`."""
    return recipe if _says_something(recipe) else recipe._replace(unclear=why)


def _has_copied_material(container: Any) -> bool:
    """Whether FreeCAD gave a compound its first member's material. The others are not of it."""
    return copies_material(container) and any(map(card_of, sources(container)))


def _density_for_members(container: Any) -> Density | None:
    """Return the density that a container gives to members that have none, if it gives one."""
    if found := set_on(container):
        return found
    if _has_copied_material(container):
        return None
    return material_of(container)


def _says_something(recipe: Recipe) -> bool:
    """Whether a recipe has a density, has ingredients, or has a reason why it has neither."""
    return bool(recipe.density or recipe.ingredients or recipe.unclear)


def _distinct_densities(*recipes: Recipe) -> set[object]:
    """Return the different densities of the leaves. A leaf with none counts by its reason."""
    leaves = (leaf for recipe in recipes for leaf in recipe.leaves())
    return {leaf.density.amount if leaf.density else leaf.unclear for leaf in leaves}
