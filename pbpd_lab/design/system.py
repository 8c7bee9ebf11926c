"""What the design procedures ask of a structural system."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cache, cached_property, partial
from itertools import takewhile
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from pbpd_lab import limits
from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet, Term
from pbpd_lab.checks import FACTOR, FRACTION, LENGTH, LINE_LOAD, PORTION, STRESS, Arguments, Kind
from pbpd_lab.components import Section, catalog
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.components.welded import is_welded
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.design.method.energy import ductility
from pbpd_lab.design.others.code_rules import Site, empirical_period
from pbpd_lab.design.shears import Balance, BalanceMethod, DesignData, Distribution, EnergyTerms, Floors, energy_balance
from pbpd_lab.design.sizing.briefs import Brief, CodeBrief
from pbpd_lab.design.sizing.regions import REGIONS, Region, regional, usual
from pbpd_lab.errors import InputError
from pbpd_lab.model.builder import Builder, column_kinds
from pbpd_lab.units import Array, Q, Quantity, Ratio, magnitude

Options: TypeAlias = dict[str, object]  # values for some of a system's fields, by name

MULTIPLIER = replace(FACTOR, low=1.0, low_allowed=True)
_WELDED_COST = 1.5  # the assumed cost of a welded section, over that of a rolled one of the same weight
_FLOOR_LOAD = replace(STRESS, noun="a force per area", example='Q(5, "kPa")', low_allowed=True, high=1e5)


def default(value: float, units: str) -> Any:
    """A field whose default is a quantity. Like `dataclasses.field`, it passes for a value of the field's type."""
    return field(default_factory=lambda: Q(value, units))


@dataclass(frozen=True, eq=False)
class Plan:
    """A system's options in SI. Column lines are counted from 0."""

    spans: Array
    steel: Steel
    beam_loads: Array  # one for all floors, or one for each
    girder_loads: Array  # the same for the rest of the floor, which cross girders bring to the columns
    hardening: float
    region: Region
    buildable: bool

    @property
    def positions(self) -> list[float]:
        """The distance of each column line from the leftmost one, in m."""
        return np.append(0, np.cumsum(self.spans)).tolist()

    @property
    def kinds(self) -> list[str]:
        """The kind of column on each line."""
        return column_kinds(len(self.spans))

    @property
    def lines(self) -> dict[str, list[int]]:
        """The numbers of the column lines that have each kind of column."""
        return {kind: [line for line, each in enumerate(self.kinds) if each == kind] for kind in self.kinds}

    def loads(self, building: Building) -> Array:
        """The gravity load on the beams of each floor, in N/m."""
        return self.beam_loads * np.ones(building.stories)

    def column_loads(self, building: Building) -> Array:
        """The point load on each column line at each floor."""
        return np.outer(self.girder_loads * np.ones(building.stories), np.convolve(self.spans, [0.5, 0.5]))

    def column_gravity(self, building: Building) -> Array:
        """The compression that gravity alone puts in each column, by story and line, with beams simply supported."""
        floors = np.outer(self.loads(building), np.convolve(self.spans, [0.5, 0.5])) + self.column_loads(building)
        return floors[::-1].cumsum(axis=0)[::-1]

    def special_balance(self, building: Building, spectrum: Spectrum) -> BalanceMethod | None:
        """The energy balance of a system that does not use Goel and Chao's as it stands."""
        return None

    def builder(self, building: Building) -> Builder:
        """An empty model of the building, with this system's steel."""
        return Builder(building, self.steel.modulus, self.hardening, self.steel.yield_stress)

    def frame(self, builder: Builder) -> Frame:
        """The finished model, with the point loads on its columns."""
        for level, loads in enumerate(self.column_loads(builder.building).tolist(), 1):
            for x, load in zip(self.positions, loads, strict=True):
                builder.add_load(builder.joint(x, level), load)
        return builder.frame()


@cache
def _cheapest_first(family: str, welded: str, deepest: float) -> tuple[Section, ...]:
    """A region's default shapes, in order of cost, so that a light welded girder precedes a very heavy rolled shape."""
    shapes = [shape for shape in catalog(family) if shape.si.depth <= deepest] + list(catalog(welded) if welded else ())
    return tuple(sorted(shapes, key=lambda shape: shape.si.mass * (_WELDED_COST if is_welded(shape) else 1)))


class _TracksReplacedOptions:
    """Records which options a call of `dataclasses.replace` names. Their values alone cannot show that.

    `replace` passes its caller's keywords first, and then the other fields in their order.
    """

    _replaced: frozenset[str]

    def __new__(cls, *_: object, **options: object) -> Self:
        new = super().__new__(cls)
        object.__setattr__(new, "_replaced", frozenset(takewhile(lambda name: name != "_filled", options)))
        return new


@dataclass(frozen=True, eq=False)
class System(_TracksReplacedOptions, ABC):
    """A structural system. These options are common to all:

    - `bays`: the widths of the bays, as lengths, from left to right.
    - `region`: ``"us"``, ``"europe"`` or ``"iran"``. It sets the default materials, families, stock sizes and loads.
      The members' checks are AISC's and ACI's in every region.
    - `buildable`: keep the rules of practice on splices, stock sizes and the fit of members. With False, each story
      gets its lightest members, on centerlines, which shows what those rules cost.
    - `yield_stress`, `elastic_modulus`: Fy and E of the steel, as stresses.
    - `floor_load`, `tributary_width`: a force per area and a length, whose product is the gravity on the frame. The
      load is one value, or one for each floor. The building's weights give the mass and lean on the frame, but stand on
      other columns.
    - `beam_loads`: the part of that gravity which lies on the beams, a force per length. The rest reaches the columns
      as point loads. Given without the other two, it is all the gravity.
    - `expected_strength`: R_y, the steel's likely yield stress over the specified one.
    - `resistance_factor`: φ, on every nominal strength in design. The analysis model has the nominal strengths.
    - `hardening`: in the analysis model, a yielded member's stiffness over its elastic stiffness.

    A system of your own is a frozen dataclass with this as its base. It has a `name`, and replaces
    `estimate_yield_drift` and `proportion`. It may replace the other methods, and these class attributes:

    - `period_rule`: ASCE 7's Ct and x, for a height in feet. By default they are those for "other systems".
    - `code_factors`: R and Cd, for `force_based`.
    - `families`: the names of its fields that hold a family of shapes, which are then checked.
    """

    # The options that were left out, as they were filled in. With these, `replace` can move a system to a new region.
    # It must be the first field: see `_TracksReplacedOptions`.
    _filled: Mapping[str, object] = field(default_factory=dict, repr=False, kw_only=True)
    bays: Quantity
    _: KW_ONLY
    region: str = "us"
    buildable: bool = True
    yield_stress: Quantity = regional("steel_stress")
    elastic_modulus: Quantity = regional("steel_modulus")
    floor_load: Quantity | None = None
    tributary_width: Quantity | None = None
    beam_loads: Quantity = regional()  # `usual_options` finds it from the floor load
    expected_strength: float = regional("expected_strength")
    resistance_factor: Ratio = 0.9
    hardening: Ratio = 0.02

    name: ClassVar[str]
    period_rule: ClassVar[tuple[float, float]] = (0.02, 0.75)
    code_factors: ClassVar[tuple[float, float] | None] = None
    families: ClassVar[Sequence[str]] = ()

    def __post_init__(self) -> None:
        filled = self._fill_in()
        with Arguments() as check:
            check.bays(self.bays)
            object.__setattr__(self, "buildable", check.flag("buildable", self.buildable))
            check.steel(self.yield_stress, self.elastic_modulus)
            count = len(check.vector("beam_loads", self.beam_loads, LINE_LOAD))
            if self.floor_load is not None and len({1, count, np.size(Q(self.floor_load).magnitude)}) > 2:
                check.fail("beam_loads", self.beam_loads, "Give one value, or as many as floor_load has.")
            keep_ratios(self, check, expected_strength=MULTIPLIER, resistance_factor=PORTION, hardening=FRACTION)
            for name in self.families:
                keep_family(self, check, name)
            self.check_options(check)
        with Arguments() as check:
            if (self.si.girder_loads < 0).any():
                fix = "That is more than floor_load times tributary_width, of which it is a part. Leave those out."
                check.fail("beam_loads", self.beam_loads, fix)
        object.__setattr__(self, "_filled", {name: getattr(self, name) for name in filled})

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A filled option is known by its identity, which pickle does not keep for a number.
        vars(self).update(state, _filled={name: state[name] for name in state["_filled"]})

    def _fill_in(self) -> list[str]:
        """Give the options that were left out their region's values. Returns their names."""
        for name, value in self._filled.items():
            if getattr(self, name) is value and name not in self._replaced:
                object.__setattr__(self, name, None)
        with Arguments() as check:
            object.__setattr__(self, "region", check.choice("region", self.region, REGIONS))
            if self.floor_load is not None:
                check.vector("floor_load", self.floor_load, _FLOOR_LOAD)
            if self.tributary_width is not None:
                check.scalar("tributary_width", self.tributary_width, LENGTH.or_zero())
        values = {name: value for name, value in self.usual_options().items() if getattr(self, name) is None}
        for name, value in values.items():
            object.__setattr__(self, name, value)
        return list(values)

    def usual_options(self) -> Options:
        """The value of each option that the region sets, if it is left out."""
        regionals = {item.name: item.metadata.get("regional") for item in fields(self)}
        values = {name: usual(self.region, key) for name, key in regionals.items() if key}
        if self.beam_loads is not None and self.floor_load is None and self.tributary_width is None:
            return values
        load, width, strip = self.usual_gravity()
        load = load if self.floor_load is None else Q(self.floor_load)
        width = width if self.tributary_width is None else Q(self.tributary_width)
        on_beams = (load * min(width, strip)).to("kip/ft" if strip.units == Q(1, "ft").units else "kN/m")
        return values | {"floor_load": load, "tributary_width": width, "beam_loads": on_beams}

    def usual_gravity(self) -> tuple[Quantity, ...]:
        """The floor load, the tributary width, and the most of that width which bears on the beams."""
        return tuple(usual(self.region, name) for name in ("floor_load", "tributary_width", "beam_strip"))

    def shapes(self, name: str, *welded: str) -> tuple[Section, ...]:
        """The sections to choose from, in the order in which to try them.

        - `name`: the field that holds the family, such as ``"beams"``.
        - `welded`: welded families to try after a whole series such as "W". One depth or a list is not extended.
        """
        family = getattr(self, name)
        is_whole = isinstance(family, str) and not any(map(str.isdigit, family))
        is_extended = is_whole and welded and not is_welded(catalog(family)[-1])
        extension = ", ".join(welded) if is_extended else ""
        if name not in self._filled:
            return catalog(family) + (catalog(extension) if extension else ())
        return _cheapest_first(family, extension, self.si.region.deepest_rolled)

    def alternatives(self) -> Iterator[Options]:
        """Other options to try when no size is adequate, smallest first. The error names the first that works."""
        if own := [name for name in self.families if name not in self._filled and getattr(self, name) is not None]:
            for name in own:
                if len(own) > 1:
                    yield {name: None}
            yield dict.fromkeys(own)
        bays = Q(self.bays)
        widths = np.ravel(bays.magnitude)
        for more in sorted({1, len(widths)}):
            yield {"bays": Q(np.append(widths, widths[-more:]), bays.units)}
        yield {"bays": Q(np.repeat(widths / 2, 2), bays.units)}

    def check_options(self, check: Arguments) -> None:
        """Check the options that this system adds.

        - `check`: collects the errors. Refuse an option with ``check.fail(name, value, "How to correct it.")``.
        """

    def estimate_period(self, building: Building, spectrum: Spectrum | None = None) -> Quantity:
        """Estimate the period, a time, before any member is known. By default it is ASCE 7's upper limit, Cu Ta.

        - `building`: it gives the height.
        - `spectrum`: it sets Cu, which is otherwise 1.4.
        """
        cap = Site.of(spectrum).period_cap if spectrum else 1.4
        return Q(cap * approximate_period(self, building), "s")

    @abstractmethod
    def estimate_yield_drift(self, building: Building) -> float:
        """Estimate the yield drift of this system in the `building`, as a ratio, before any member is known."""

    def loop_factor(self) -> float:
        """η in the energy balance. By default it is 1, for full loops."""
        return 1.0

    def balance_energy(self, sheet: Sheet, building: Building, spectrum: Spectrum, relation: Relation) -> None:
        """Find V/W, and add it to the sheet as the step ``C_s``. Replace this for an energy balance of your own.

        - `sheet`: the steps so far, in SI units, such as ``sheet["T"]``, ``sheet["θ_u"]`` and ``sheet["S_a"]`` (in g).
        - `building`, `spectrum`: the building, and the spectrum of the objective.
        - `relation`: the R-μ-T relation, which has been given the corner of that spectrum.
        """
        _built_in_balance(self, building, spectrum)(sheet, *_read_inputs(sheet), relation)

    @abstractmethod
    def proportion(self, brief: Brief) -> Frame:
        """Size the members with `Brief.choose`, and return their model, as `analysis.Model` builds one.

        - `brief`: the building, its design forces and its drifts.

        Give each member of the model the `kind` under which it was chosen. If one that is not designated yields
        before the target drift, this is called again, and `choose` then asks more of that kind and story.
        """

    def proportion_for_code(self, brief: CodeBrief) -> Frame:
        """Size the members in one round of `force_based`. By default it is `proportion`, for the code's forces.

        - `brief`: the building, the code's forces, and the elastic member forces of the previous round.
        """
        return self.proportion(brief.for_mechanism(self.estimate_yield_drift(brief.building)))

    @cached_property
    def si(self) -> Plan:
        check = Arguments()
        on_beams = in_all = check.vector("beam_loads", self.beam_loads, LINE_LOAD)
        if self.floor_load is not None and self.tributary_width is not None:
            in_all = np.ravel(magnitude(Q(self.floor_load) * Q(self.tributary_width), "N/m"))
        return Plan(
            spans=check.vector("bays", self.bays, LENGTH),
            steel=Steel(*check.steel(self.yield_stress, self.elastic_modulus), float(self.resistance_factor)),
            beam_loads=on_beams,
            girder_loads=np.where(np.isclose(in_all, on_beams), 0, in_all - on_beams),
            hardening=float(self.hardening),
            region=REGIONS[self.region],
            buildable=self.buildable,
        )


_DEFAULT_HOOK = System.balance_energy


def balance_method(system: System, building: Building, spectrum: Spectrum) -> BalanceMethod:
    """The function that solves this system's energy balance."""
    if getattr(system.balance_energy, "__func__", None) is _DEFAULT_HOOK:
        return _built_in_balance(system, building, spectrum)
    return partial(_balance_through_hook, system, building, spectrum)


def _built_in_balance(system: System, building: Building, spectrum: Spectrum) -> BalanceMethod:
    return system.si.special_balance(building, spectrum) or partial(energy_balance, eta=system.loop_factor())


def _balance_through_hook(
    system: System,
    building: Building,
    spectrum: Spectrum,
    sheet: Sheet,
    data: DesignData,
    distribution: Distribution,
    relation: Relation,
) -> Balance:
    """Adapt a user's `balance_energy`, which returns nothing and leaves its results on the sheet."""
    system.balance_energy(sheet, building, spectrum, relation)
    found = {step.result.symbol: step.result for step in sheet.steps}
    if "C_s" not in found:
        raise InputError('balance_energy added no step "C_s". End it with sheet.step(title, "C_s", formula) for V/W.')
    mu = found.get("μ", ductility(target_drift=data.target_drift, yield_drift=data.yield_drift))
    terms = EnergyTerms(mu, *(found.get(symbol, Term(math.nan)) for symbol in ("R_μ", "γ", "α")))
    return Balance(*_read_inputs(sheet), terms, found["C_s"])


def _read_inputs(sheet: Sheet) -> tuple[DesignData, Distribution]:
    """The inputs of the balance, as a user's `balance_energy` has left them on the sheet."""
    floors = Floors(sheet["w_i"], sheet["h_i"], sheet["W"])
    data = DesignData(floors, sheet["T"], sheet["θ_y"], sheet["θ_u"], sheet["S_a"])
    return data, Distribution(sheet["λ_i"], sheet["h*"])


def keep_ratios(system: System, check: Arguments, **kinds: Kind) -> None:
    """Check fields that are ratios, and store them as plain numbers."""
    for name, kind in kinds.items():
        object.__setattr__(system, name, check.scalar(name, getattr(system, name), kind))


def keep_family(system: System, check: Arguments, name: str) -> tuple[Section, ...]:
    """Check a field that names a family, and return its shapes. There are none if it is left out, or is refused."""
    if (family := getattr(system, name)) is None and getattr(type(system), name, "") is None:
        return ()
    try:
        shapes = catalog(family)
    except InputError as error:
        check.fail(name, family, str(error))
        return ()
    object.__setattr__(system, name, family if isinstance(family, str) else shapes)
    return shapes


def check_fit(system: System, building: Building) -> None:
    """Refuse a system that does not suit this building."""
    with Arguments() as check:
        if system.floor_load is not None:
            check.per_floor("floor_load", system.floor_load, _FLOOR_LOAD, building.stories, one_for_all=True)
    with Arguments() as check:
        check.per_floor("beam_loads", system.beam_loads, LINE_LOAD, building.stories, one_for_all=True)
    if building.stories * len(system.si.spans) > limits.DESIGN_PANELS:
        raise InputError(
            f"{building.stories} stories times {len(system.si.spans)} bays is past the limit of "
            f"{limits.DESIGN_PANELS} for a design. Design a frame of fewer bays, for its share of the weight."
        )


def approximate_period(system: System, building: Building) -> float:
    """ASCE 7's Ta = Ct hˣ, in s."""
    coefficient, exponent = system.period_rule
    return empirical_period(coefficient=coefficient, height=float(magnitude(building.height, "ft")), exponent=exponent)
