"""What is measured is what the 3D view draws. Its triangles are exact, since all are boxes."""

import random

import Draft
import FreeCAD
import FreeCADGui
import Mesh
import numpy as np
from FreeCAD import Vector
from measuring import box, group
from pivy import coin
from tools import add, at, close, new_document, same_record
from user import open_workbench, panel, pause, select, settled, until, view

from freecad.gyradius import measure, set_density

SINGLE = 2e-4  # the view holds single precision


def drawn(top):
    """The mass record, at 1000 kg/m³, of the triangles that the view has for an object."""
    triangles = []

    def take(_, action, *vertices):
        matrix = np.array(action.getModelMatrix().getValue())
        corners = np.array([(*vertex.getPoint().getValue(), 1) for vertex in vertices]) @ matrix
        triangles.append(corners[:: 1 if np.linalg.det(matrix) > 0 else -1, :3] / 1e3)

    pause(0.02)
    action = coin.SoCallbackAction()
    action.addTriangleCallback(coin.SoIndexedFaceSet.getClassTypeId(), take, None)
    is_folder = top.isDerivedFrom("App::DocumentObjectGroup")  # whose members are drawn beside it
    if is_folder:
        # An array's new elements are also drawn by themselves, until the tree's timer claims them.
        elements = top.Document.findObjects("App::LinkElement")
        until(lambda: not any(element.ViewObject.isVisible() for element in elements))
    action.apply(view().getSceneGraph() if is_folder else top.ViewObject.RootNode)
    corners = np.array(triangles)
    masses, sums = 1000 * np.linalg.det(corners) / 6, corners.sum(axis=1)
    second = np.einsum("n,nki,nkj->ij", masses, corners, corners) / 20
    second += np.einsum("n,ni,nj->ij", masses, sums, sums) / 20
    centre = masses @ sums / 4 / masses.sum()
    spread = second - masses.sum() * np.outer(centre, centre)
    return {
        "mass": masses.sum(),
        "center_of_mass": centre,
        "inertia_tensor": np.trace(spread) * np.eye(3) - spread,
        "axial_inertia": second[0, 0] + second[1, 1],
    }


def show_only(top):
    top.Document.recompute()
    for obj in top.Document.Objects:
        if obj is not top and not (obj.getParentGeoFeatureGroup() or obj.getParentGroup()):
            obj.Visibility = obj.isDerivedFrom("App::LinkElement")
    top.Visibility = True


class Kinds:
    """Each method puts an object into one kind of container or array."""

    def __init__(self, document, seed):
        self.document, self.chance = document, random.Random(seed)

    def somewhere(self):
        about = [self.chance.uniform(-1, 1) for _ in range(3)]
        shift = (self.chance.uniform(-400, 400) for _ in range(3))
        return at(*shift, about, self.chance.uniform(0, 360))

    def box(self, **properties):
        return box(self.document, Placement=self.somewhere(), **properties)

    def _placed(self, kind, **properties):
        return add(self.document, kind, "Thing", Placement=self.somewhere(), **properties)

    def _link(self, inner, **properties):
        return self._placed("App::Link", LinkedObject=inner, **properties)

    def part(self, inner):
        members = [self._link(inner), self.box(), self.box(Visibility=False)]
        part = self._placed("App::Part")
        part.Group = members
        return part

    def folders(self, inner):
        deep = group(self.document, "App::DocumentObjectGroup", "Folder", self.part(inner))
        return group(self.document, "App::DocumentObjectGroup", "Folder", deep, self.box())

    def link(self, inner):
        return self._link(inner, LinkTransform=True, ScaleVector=Vector(-1, -1, -1))

    def link_group(self, inner):
        return self._placed("App::LinkGroup", ElementList=[self._link(inner), self.box()])

    def link_array(self, inner):
        array = self._link(inner, ShowElement=False, ElementCount=3)
        array.PlacementList = [self.somewhere() for _ in range(3)]
        array.setElementVisible("1", False)
        return array

    def open_link_array(self, inner):
        array = self._link(inner, ElementCount=2)
        for element in array.ElementList:
            element.Placement = self.somewhere()
        return array

    def draft_array(self, inner, use_link=False):
        array = Draft.make_polar_array(inner, 3, 360, Vector(900, 0, 0), use_link=use_link)
        array.Placement = self.somewhere()
        return array

    def draft_link_array(self, inner):
        return self.draft_array(inner, use_link=True)

    def expanded_draft_array(self, inner):
        array = self.draft_link_array(inner)
        self.document.recompute()
        array.ExpandArray = True
        self.document.recompute()
        array.ElementList[1].Placement = self.somewhere()
        array.setElementVisible("2", False)
        return array

    def path_array(self, inner):
        path = Draft.make_line(Vector(), Vector(3000, 500, 0))
        return Draft.make_path_array(inner, path, 2, use_link=True)

    def clone(self, inner):
        clone = Draft.make_clone(inner)
        clone.Placement = self.somewhere()
        return clone

    def compound(self, inner):
        return self._placed("Part::Compound", Links=[inner, self.box()])

    def mirror(self, inner):
        return self._placed("Part::Mirroring", Source=inner, Normal=Vector(0, 1, 0))


KINDS = [name for name in vars(Kinds) if name[0] != "_" and name not in ("somewhere", "box")]


def nested(outer, inner):
    kinds = Kinds(new_document(), f"{outer} {inner}")
    made = getattr(kinds, inner)(kinds.box()) if inner else kinds.box()
    kinds.document.recompute()
    top = getattr(kinds, outer)(made)
    show_only(top)
    return top


def compare(pairs):
    wrong = []
    for outer, inner in pairs:
        if inner == "folders" and ("draft" in outer or outer == "path_array"):
            continue  # Draft cannot array what has no placement
        top = nested(outer, inner)
        try:
            same_record(measure(top, 1000), drawn(top), SINGLE)
        except Exception as error:
            wrong.append(f"{inner} in {outer}: {str(error)[:150]}")
        FreeCAD.closeDocument(top.Document.Name)
    assert not wrong, "\n".join(wrong)


def every_pair():
    """A longer study than the tests have time for."""
    compare((outer, inner) for outer in KINDS for inner in KINDS)


def check_every_kind_holding_others():
    open_workbench()
    panel().hide()
    others = random.Random(1).sample(KINDS, len(KINDS))
    hardest = [*((outer, "expanded_draft_array") for outer in KINDS), ("link", "folders")]
    compare([*hardest, ("link_array", "folders"), *zip(KINDS, others, strict=True)])


def check_every_kind_in_the_panel():
    open_workbench()
    for kind in KINDS:
        top = nested(kind, None)
        expected = drawn(top)
        set_density(top.Document.Objects, 1000)
        select(top)
        close(settled()["mass"], expected["mass"], SINGLE)
        close(settled()["center"], 1e3 * expected["center_of_mass"], SINGLE)
        FreeCAD.closeDocument(top.Document.Name)


def check_one_element_of_an_expanded_array():
    open_workbench()
    array = nested("expanded_draft_array", None)
    set_density(array.Base, 1000)
    array.setElementVisible("0", False)
    expected = drawn(array)
    array.setElementVisible("0", True)
    same_record(measure(array.ElementList[1]), expected, SINGLE)
    for path in ("1.Face1", f"{array.ElementList[1].Name}."):
        select()
        FreeCADGui.Selection.addSelection(array.Document.Name, array.Name, path)
        close(settled()["center"], 1e3 * expected["center_of_mass"], SINGLE)


def check_meshes_and_links_into_a_part():
    open_workbench()
    panel().hide()
    kinds = Kinds(new_document(), 3)
    mesh = add(kinds.document, "Mesh::Feature", "Mesh", Mesh=Mesh.createBox(10, 20, 30))
    top = kinds.link_array(mesh)
    show_only(top)
    same_record(measure(top, 1000), drawn(top), SINGLE)
    part = kinds.part(kinds.box())
    for transform in (False, True):
        top = add(kinds.document, "App::Link", "Link", Placement=kinds.somewhere())
        top.LinkedObject, top.LinkTransform = (part, f"{part.Group[1].Name}."), transform
        show_only(top)
        same_record(measure(top, 1000), drawn(top), SINGLE)
