"""Grades of material: stiffness, strength by thickness, and the stress that is allowed."""

import math
import re
from dataclasses import dataclass, replace
from types import MappingProxyType

from ..errors import InputError, unknown

# A ductile part that passes yield bends first. A brittle one flies apart, and its strength scatters
# more. Both factors are this project's defaults, not a standard's.
DUCTILE_SAFETY_FACTOR = 2.0  # against yield
BRITTLE_SAFETY_FACTOR = 3.0  # against the tensile strength
GREY_IRON_RIM_SPEED = 33.0  # m/s, or 6500 ft/min: the limit for sheaves in MPTA B13i


@dataclass(frozen=True)
class Grade:
    """The stiffness and strength of one grade of material, in SI.

    The strengths hold up to `thickness`. Thicker stock and castings are weaker.
    """

    name: str
    family: str  # the plain material that it is a grade of
    modulus: float
    poisson: float
    yield_strength: float | None  # None if it is brittle: under 5 % of elongation
    tensile_strength: float
    thickness: float
    source: str
    assumed: bool = False  # a weak grade that stands in for a plain name such as "steel"
    given_as: str = ""  # the name that it stands in for, if that names no grade or no condition

    @property
    def brittle(self) -> bool:
        return self.yield_strength is None

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2 * (1 + self.poisson))

    @property
    def strength(self) -> float:
        """Yield, for von Mises stress; or if brittle, tensile, for the largest principal stress."""
        return self.yield_strength or self.tensile_strength

    @property
    def label(self) -> str:
        if self.assumed or self.given_as:
            return f"{self.name} (assumed for {self.given_as or self.family})"
        return self.name

    @property
    def max_rim_speed(self) -> float | None:
        """The usual limit on rim speed in m/s. Only grey iron has one."""
        return GREY_IRON_RIM_SPEED if self.family == "cast-iron" else None

    def alternatives(self, thickness: float | None = None) -> tuple["Grade", ...]:
        """List the stronger common grades or conditions that the given name may also mean."""
        _, *stronger = _MEANINGS.get(material_key(self.given_as) or "", ("",))
        return tuple(grade_of(key, thickness) for key in stronger)

    def safety_factor(self, chosen: float | None = None) -> float:
        if chosen is None:
            return BRITTLE_SAFETY_FACTOR if self.brittle else DUCTILE_SAFETY_FACTOR
        if not 1 <= chosen <= 100:
            raise InputError(f"the safety factor must be from 1 to 100, not {chosen:g}")
        return chosen

    def allowable(self, safety_factor: float | None = None) -> float:
        return self.strength / self.safety_factor(safety_factor)


def _rows(
    name: str,
    family: str,
    gigapascals: float,
    poisson: float,
    source: str,
    *rows: tuple[float, float | None, float],
) -> tuple[str, tuple[Grade, ...]]:
    """Make a grade's key and its table.

    Each row is the greatest thickness in mm, and the yield and tensile strength in MPa.
    """
    table = []
    for millimetres, yield_mpa, tensile_mpa in rows:
        strengths = (None if yield_mpa is None else yield_mpa * 1e6, tensile_mpa * 1e6)
        table.append(
            Grade(name, family, gigapascals * 1e9, poisson, *strengths, millimetres / 1e3, source)
        )
    return name.lower().replace(" ", "-"), tuple(table)


_ANY = math.inf  # in place of a thickness, for a strength that is taken at every size
# The sources of the figures in the table.
_PLATE = "EN 10025-2, as given by readle.co.uk"
_GREY = "EN 1561, expected in the casting, as given by modelleriazuin.it"
# That source has the figures up to a thickness of 30 mm.
_NODULAR = "EN 1563, as given by iron-foundry.com; thicker castings not checked against a source"
_CARDS = "FreeCAD's material cards"
_TYPICAL = "typical values from ecoursesbook.com"
_LOWEST = "the low end of the range at engineersedge.com"
_UNCHECKED = "not checked against the standard"
_BARS = "least values for bars, from a transcript of Shigley's table A-20"
_EFUNDA = "typical values from efunda.com"
_WEAR_PLATE = "SSAB's typical yield, which is not guaranteed, less 10 %"
_EXTRUDED = "JIS H 4040, as given by h2abc.com"
_PRINTED = "printed layers are weaker"

# fmt: off
GRADES = MappingProxyType(dict([
    _rows("S235", "steel", 210, 0.3, _PLATE, (16, 235, 360), (40, 225, 360), (100, 215, 360),
          (150, 195, 350), (200, 185, 340), (250, 175, 340)),
    _rows("S275", "steel", 210, 0.3, _PLATE, (16, 275, 410), (40, 265, 410), (63, 255, 410),
          (80, 245, 410), (100, 235, 410), (150, 225, 400), (200, 215, 380), (250, 205, 380)),
    _rows("S355", "steel", 210, 0.3, _PLATE, (16, 355, 470), (40, 345, 470), (63, 335, 470),
          (80, 325, 470), (100, 315, 470), (150, 295, 450), (200, 285, 450), (250, 275, 450)),
    _rows("A36", "steel", 200, 0.29, _TYPICAL, (200, 248, 400)),
    _rows("C45", "steel", 210, 0.3, "normalised; EN 10083-2, as given by Saarstahl",
          (16, 340, 620), (100, 305, 580), (250, 275, 560)),
    _rows("1018-HR", "steel", 205, 0.29, f"hot-rolled; {_BARS}", (32, 220, 400)),
    _rows("1018-CD", "steel", 205, 0.29, f"cold-drawn; {_BARS}", (32, 370, 440)),
    _rows("1045-HR", "steel", 205, 0.29, f"hot-rolled; {_BARS}", (32, 310, 570)),
    _rows("1045-CD", "steel", 205, 0.29, f"cold-drawn; {_BARS}", (32, 530, 630)),
    _rows("42CrMo4+A", "steel", 210, 0.3, f"AISI 4140, annealed; {_EFUNDA}", (_ANY, 417, 655)),
    _rows("42CrMo4+N", "steel", 210, 0.3, f"AISI 4140, normalised; {_EFUNDA}", (25, 655, 1020)),
    _rows("42CrMo4+QT", "steel", 210, 0.3,
          "quenched and tempered, flat; EN 10083-3, as given by akrostal.pl",
          (8, 900, 1100), (20, 750, 1000), (60, 650, 900), (100, 550, 800), (160, 500, 750)),
    _rows("AR400", "steel", 210, 0.3,
          f"Hardox 400: {_WEAR_PLATE}; the tensile strength is AR400F's, also less 10 %",
          (130, 990, 1140)),
    _rows("AR500", "steel", 210, 0.3,
          f"Hardox 500: {_WEAR_PLATE}; it lists no tensile strength, so yield stands for that",
          (103, 1260, 1260)),
    _rows("AISI 304", "stainless-steel", 200, 0.3, f"X5CrNi18-10; {_CARDS}", (_ANY, 210, 520)),
    _rows("AISI 316", "stainless-steel", 200, 0.3, f"X5CrNiMo17-12-2; {_CARDS}", (_ANY, 220, 520)),
    _rows("EN-GJL-150", "cast-iron", 95, 0.26, _GREY,
          (10, None, 150), (20, None, 130), (40, None, 110), (80, None, 95), (150, None, 80)),
    _rows("EN-GJL-200", "cast-iron", 105, 0.26, _GREY,
          (10, None, 200), (20, None, 180), (40, None, 155), (80, None, 130), (150, None, 115)),
    _rows("EN-GJL-250", "cast-iron", 115, 0.26, _GREY,
          (10, None, 250), (20, None, 225), (40, None, 195), (80, None, 170), (150, None, 155)),
    _rows("EN-GJL-300", "cast-iron", 125, 0.26, _GREY,
          (20, None, 270), (40, None, 240), (80, None, 210), (150, None, 195)),
    _rows("EN-GJS-400-15", "ductile-iron", 169, 0.275, _NODULAR,
          (30, 250, 400), (60, 250, 390), (200, 240, 370)),
    _rows("EN-GJS-500-7", "ductile-iron", 169, 0.275, _NODULAR,
          (30, 320, 500), (60, 300, 450), (200, 290, 420)),
    _rows("EN-GJS-600-3", "ductile-iron", 174, 0.275, _NODULAR, (60, None, 600), (200, None, 550)),
    _rows("annealed aluminium", "aluminium", 69, 0.33, _LOWEST, (_ANY, 28, 69)),
    _rows("6061-T4", "aluminium", 69, 0.33, _EXTRUDED, (_ANY, 110, 180)),
    _rows("6061-T6", "aluminium", 69, 0.33, "EN 755-2, as given by rightonblackburns.co.uk",
          (200, 240, 260)),
    _rows("6082-T4", "aluminium", 70, 0.33, _EXTRUDED, (80, 110, 205)),
    _rows("6082-T6", "aluminium", 70, 0.33, f"{_EXTRUDED}; thin walls by apacinfrastructure.com.au",
          (50, 250, 290), (150, 240, 290)),
    _rows("7075-O", "aluminium", 72, 0.33, f"annealed; typical values, {_UNCHECKED}",
          (_ANY, 103, 228)),
    _rows("7075-T6", "aluminium", 72, 0.33, "the low end of the range in Wikipedia's article",
          (50, 430, 510)),
    _rows("soft brass", "brass", 100, 0.34, _LOWEST, (_ANY, 69, 220)),
    _rows("annealed copper", "copper", 119, 0.34, _CARDS, (_ANY, 33, 210)),
    _rows("titanium grade 1", "titanium", 103, 0.34, f"ASTM B348, {_UNCHECKED}", (_ANY, 138, 240)),
    _rows("Ti-6Al-4V", "titanium", 114, 0.33, "annealed; least values from nickel-systems.com",
          (_ANY, 827, 896)),
    # Plastics creep and their prints split, so they are judged as brittle.
    _rows("solid PLA", "pla", 3.64, 0.36, f"{_PRINTED}; {_CARDS}", (_ANY, None, 26)),
    _rows("solid ABS", "abs", 2.3, 0.37, f"{_PRINTED}; {_CARDS}", (_ANY, None, 38.8)),
    _rows("printed PETG", "petg", 2, 0.36,
          "across the layers; the low end of the range at additive.tools", (_ANY, None, 25)),
    _rows("solid PA6", "nylon", 2.93, 0.39, f"damp nylon and prints are weaker; {_CARDS}",
          (_ANY, None, 70.5)),
]))
# fmt: on

# What a name may mean if it gives no grade, or no condition. The first is taken, and it is the
# weakest. The others are the common ones that a verdict offers in its place.
_MEANINGS = {
    "steel": ("s235", "s275", "s355", "c45"),
    "stainless-steel": ("aisi-304", "aisi-316"),
    "cast-iron": ("en-gjl-150", "en-gjl-200", "en-gjl-250", "en-gjl-300"),
    "ductile-iron": ("en-gjs-400-15", "en-gjs-500-7"),
    "aluminium": ("annealed-aluminium", "6061-t6", "6082-t6", "7075-t6"),
    "brass": ("soft-brass",),
    "copper": ("annealed-copper",),
    "titanium": ("titanium-grade-1", "ti-6al-4v"),
    "pla": ("solid-pla",),
    "abs": ("solid-abs",),
    "petg": ("printed-petg",),
    "nylon": ("solid-pa6",),
    "6061": ("6061-t4", "6061-t6"),
    "6082": ("6082-t4", "6082-t6"),
    "7075": ("7075-o", "7075-t6"),
    "1018": ("1018-hr", "1018-cd"),
    "1045": ("1045-hr", "1045-cd"),
    "42crmo4": ("42crmo4+a", "42crmo4+n", "42crmo4+qt"),
}
# These steels are commonly sold in their softest condition, so a part that fails in it has failed.
_SOLD_SOFT = ("1018", "1045", "42crmo4")
NAMES = (*_MEANINGS, *GRADES)
# The other names of each grade, as `_bare` writes them and with spaces between them.
_OTHER_NAMES = {
    "s235": "s235jr s235j0 s235j2 st37",
    "s275": "s275jr s275j0 s275j2",
    "s355": "s355jr s355j0 s355j2 st52",
    "a36": "astma36",
    "c45": "c45e ck45 c45n",
    "1018": "aisi1018",
    "1018-hr": "1018hotrolled aisi1018hr",
    "1018-cd": "1018colddrawn aisi1018cd",
    "1045": "aisi1045",
    "1045-hr": "1045hotrolled aisi1045hr",
    "1045-cd": "1045colddrawn aisi1045cd",
    "42crmo4": "4140 aisi4140",
    "42crmo4+a": "4140a 4140annealed aisi4140annealed 42crmo4annealed",
    "42crmo4+n": "4140n 4140normalised 4140normalized 42crmo4normalised 42crmo4normalized",
    "42crmo4+qt": "4140qt aisi4140qt 4140quenchedandtempered 42crmo4quenchedandtempered",
    "ar400": "hardox400",
    "ar500": "hardox500",
    "6061": "al6061 enaw6061",
    "6061-t6": "6061t651 al6061t6 aluminum6061t6 aluminium6061t6",
    "6082": "al6082 enaw6082",
    "6082-t6": "6082t651 al6082t6 enaw6082t6",
    "7075": "al7075 enaw7075",
    "7075-t6": "7075t651 al7075t6 enaw7075t6",
    "ti-6al-4v": "ti64 titaniumgrade5",
    "nylon": "pa6 nylon6",
    "aisi-304": "304 x5crni1810",
    "aisi-316": "316 x5crnimo17122",
    "en-gjl-150": "gjl150 gg15",
    "en-gjl-200": "gjl200 gg20",
    "en-gjl-250": "gjl250 gg25",
    "en-gjl-300": "gjl300 gg30",
    "en-gjs-400-15": "gjs40015 gjs400 engjs400 ggg40",
    "en-gjs-500-7": "gjs5007 gjs500 engjs500 ggg50",
    "en-gjs-600-3": "gjs6003 gjs600 engjs600 ggg60",
    "aluminium": "aluminum",
    "stainless-steel": "stainless",
    "cast-iron": "greyiron grayiron",
}


def _bare(name: str) -> str:
    """Reduce a name to lower case, without spaces or joining signs."""
    return re.sub(r"[\s_+&-]", "", name.lower())


_KEYS = {_bare(key): key for key in NAMES} | {
    other: key for key, others in _OTHER_NAMES.items() for other in others.split()
}


def material_key(name: str) -> str | None:
    """Find our name for a material or a grade, however it is spelt: "GG 25" is "en-gjl-250"."""
    return _KEYS.get(_bare(name))


def grade_of(material: str, thickness: float | None = None) -> Grade:
    """Look up a grade at a wall thickness or bar diameter in metres; with none, at its weakest.

    A plain name such as "steel", or an alloy with no condition such as "4140", gives the weakest
    grade that it may mean. Past the end of the grade's table, the result's `thickness` is less
    than the one asked for.
    """
    key = material_key(material)
    if key is None:
        raise unknown("material", material, NAMES)
    rows = GRADES[_MEANINGS[key][0] if key in _MEANINGS else key]
    row = next((r for r in rows if thickness and thickness <= r.thickness + 1e-6), rows[-1])
    if key in GRADES:
        return row
    return replace(row, assumed=key not in _SOLD_SOFT, given_as=key.replace("crmo", "CrMo"))
