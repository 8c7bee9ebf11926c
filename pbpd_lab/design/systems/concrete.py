"""What the reinforced-concrete systems share: their materials, their degrading loops, and how members are chosen."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Generic, TypeVar

from pbpd_lab.building import Building
from pbpd_lab.calculation import over
from pbpd_lab.checks import Arguments
from pbpd_lab.components.concrete import check_materials
from pbpd_lab.components.concrete_members import SHEAR_FACTOR, ConcreteMember, pass_or_fail
from pbpd_lab.components.strain_compatibility import Materials
from pbpd_lab.demand import Spectrum
from pbpd_lab.design.shears import BalanceMethod
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import Checks, Schedule, broken
from pbpd_lab.design.system import Options, Plan, System, default
from pbpd_lab.design.systems.degrading import degrading_balance, multi_mode_balance
from pbpd_lab.units import Q, Quantity

Member = TypeVar("Member", bound=ConcreteMember)


@dataclass(frozen=True, eq=False)
class ConcretePlan(Plan):
    """A concrete system's options in SI."""

    materials: Materials
    multi_mode: bool = False

    def special_balance(self, building: Building, spectrum: Spectrum) -> BalanceMethod:
        return partial(multi_mode_balance, building, spectrum, self.hardening) if self.multi_mode else degrading_balance

    def stock_rule(self, diameters: set[float]) -> Checks:
        """The rule that the bar diameters, in m, are among the region's stock."""
        return {"stock bars": pass_or_fail(not self.buildable or diameters <= set(self.region.bars))}

    def runs(self, stories: int, *, odd_first: bool) -> list[range]:
        """The stories that share a section, bottom up. They are pairs, and an odd story joins the first or the last."""
        if not self.buildable:
            return [range(story, story + 1) for story in range(1, stories + 1)]
        starts = [1, *range(4 if odd_first and stories % 2 else 3, stories, 2), stories + 1]
        return [range(*ends) for ends in pairwise(starts)]


@dataclass(frozen=True, eq=False, kw_only=True)
class ConcreteSystem(System):
    """A concrete system. The steel's options are the bars', and `expected_strength` includes hardening."""

    concrete_strength: Quantity = regional("concrete_strength")
    yield_stress: Quantity = regional("bar_stress")
    elastic_modulus: Quantity = default(200, "GPa")
    expected_strength: float = 1.25

    def __post_init__(self) -> None:
        super().__post_init__()
        with Arguments() as check:
            check_materials(check, self.concrete_strength, self.yield_stress, self.elastic_modulus)

    @cached_property
    def si(self) -> ConcretePlan:
        materials = check_materials(Arguments(), self.concrete_strength, self.yield_stress, self.elastic_modulus)
        return ConcretePlan(**vars(super().si), materials=materials)

    def alternatives(self) -> Iterator[Options]:
        if self.si.materials.concrete_strength < 50e6 < self.si.materials.yield_stress:
            yield {"concrete_strength": Q(50, "MPa")}
        yield from super().alternatives()


@dataclass(frozen=True)
class Sizing(Generic[Member]):
    """One kind of member. Each function takes a story and a size.

    More bars improve the checks of `strength`, but only a larger outline improves the `others`. `shear` is the demand
    from capacity design. `lengths` are the total lengths of the members in each story.
    """

    schedule: Schedule
    plan: ConcretePlan
    kind: str
    strength: Callable[[int, Member], Checks]
    others: Callable[[int, Member], Checks]
    shear: Callable[[int, Member], float]
    read: Callable[[object], Member]
    lengths: Sequence[float]
    designated: range = range(0)

    def checks(self, story: int, size: Member) -> Checks:
        """All the checks of one size in one story."""
        shear = self.shear(story, size)
        return {
            **self.strength(story, size),
            **self.others(story, size),
            "web crushing": over(shear, SHEAR_FACTOR * size.web_strength, "V_e/φV_max", "N"),
            "ties": over(shear, SHEAR_FACTOR * size.tied_strength, "V_e/φV_n", "N"),
            **broken(size.rules() | self.plan.stock_rule(size.diameters)),
        }

    def choose(self, run: range, outlines: Iterable[Sequence[Member]]) -> list[Member]:
        """One section for a `run` of stories. `outlines` lists the sections of each outline in order of their steel."""
        is_given = all((self.kind, story) in self.schedule.given for story in run)
        sizes = [] if is_given else self._best(run, outlines)
        return [
            self.schedule.choose(
                self.kind,
                story,
                sizes,
                partial(self.checks, story),
                length=self.lengths[story - 1],
                designated=story in self.designated,
                masses=ConcreteMember.masses,
                read=self.read,
            )
            for story in run
        ]

    def _best(self, run: range, outlines: Iterable[Sequence[Member]]) -> list[Member]:
        """The first adequate section. If there is none, the nearest, which the schedule then reports."""

        def passes(checks: Callable[[int, Member], Checks], size: Member) -> bool:
            return all(self.schedule.passes((self.kind, story), checks(story, size)) for story in run)

        def tied(size: Member) -> Member:
            return size.tied_for(max(self.shear(story, size) for story in run) / SHEAR_FACTOR, self.plan.region.bars)

        is_strong, tried = partial(passes, self.strength), []
        for sections in filter(None, outlines):
            tried.append(sections[-1])
            if is_strong(sections[-1]):
                tried[-1] = sections[bisect_left(sections, True, hi=len(sections) - 1, key=is_strong)]
                if passes(self.checks, size := tied(tried[-1])):
                    return [size]
        return sorted(map(tied, tried), key=lambda size: max(max(self.checks(s, size).values()) for s in run))[:1]

    def check_stack(self, sizes: Sequence[Member]) -> None:
        """Check that no outline is larger than the one below, and that each extends over two stories or more."""
        if not self.plan.buildable or len(sizes) == 1:
            return
        outlines = [size.outline for size in sizes]
        for index, (width, depth) in enumerate(outlines):
            below, nearby = outlines[max(index - 1, 0)], outlines[max(index - 1, 0) : index + 2]
            rules = {
                "larger than below": max(width / below[0], depth / below[1]),
                "two-story run": pass_or_fail(nearby.count((width, depth)) > 1),
            }
            self.schedule.add_checks((self.kind, index + 1), broken(rules))
