"""The plant of the design study: its figures and simulated records, from a seed. It gives the answers away.

As with an exercise, a released seed keeps its plant. So leave the draws and the conditions as they are.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import combinations, count
from statistics import NormalDist
from typing import Any

from relkit import (
    Exponential,
    KOutOfN,
    LifeData,
    Lognormal,
    Model,
    Normal,
    Parallel,
    Series,
    Weibull,
    fit,
    maintain,
    stress_strength,
)
from relkit.course.exercises import Draw, listed
from relkit.course.exercises.draws import digest

UPGRADES = {"A": "a third train", "B": "hardened pumps", "C": "separate housings", "D": "a second cable"}
HARDENED, SEPARATED = 1.5, 0.02  # what B does to every pump's life, and what C leaves of β
CLOSED = date(2024, 12, 31)  # when the records were drawn up

Record = tuple[int, bool]  # a unit's age, and whether it failed then


@dataclass(frozen=True)
class Module:
    """The parts of a seabed pump module. Times are in days."""

    pump: Weibull | Lognormal
    drive_rate: float
    beta: float
    cable: Model
    sensor: Model
    coupling: Model

    def system(self, upgrades: str = "") -> Series:
        beta = SEPARATED if "C" in upgrades else self.beta
        pump = self.with_pump_life(HARDENED).pump if "B" in upgrades else self.pump
        train = Series(pump.named("pump"), Exponential(rate=(1 - beta) * self.drive_rate, name="drive"))
        return Series(
            Parallel(*[train] * (3 if "A" in upgrades else 2)),
            Parallel(self.cable, self.cable) if "D" in upgrades else self.cable,
            KOutOfN(2, *[self.sensor] * 3),
            self.coupling,
            *([Exponential(rate=beta * self.drive_rate, name="housing")] if beta else []),
        )

    def with_pump_life(self, factor: float) -> "Module":
        scale = "scale" if isinstance(self.pump, Weibull) else "median"
        return replace(
            self, pump=type(self.pump)(**self.pump.parameters | {scale: factor * getattr(self.pump, scale)})
        )


def life_data(records: list[Record], per_day: int = 1) -> LifeData:
    failures, suspensions = ([age / per_day for age, end in records if end == it] for it in (True, False))
    return LifeData(failures, suspensions)


class Plant:
    """What the brief says, what the records hold, and what follows from them."""

    def __init__(self, seed: str | None, attempt: int) -> None:
        draw, self._key = Draw("16-plant", seed, attempt), f"16-records|{seed}|{attempt}"
        self.folder = "data/plant" + ("" if seed is None else f"-{digest(seed) % 16**8:08x}")
        self.interval, self.goal = draw(450, 360, 510, 30), draw.pick(0.05, 0.04, 0.06)
        self.planned, self.failure = (
            draw(40_000, 30_000, 60_000, 5000),
            draw(500_000, 400_000, 1_400_000, 100_000),
        )
        self.cable_rate, self.sensor_years = draw(2.0, 0.6, 3.0, 0.2), draw(30, 25, 40)
        self.snatch, self.strength = (draw(60, 58, 66), 12), (draw(100, 98, 104), draw(9, 7, 10))
        self.beta = draw(0.2, 0.1, 0.3, 0.05)
        self.prices = {"A": draw(50, 40, 55, 5), "B": draw(40, 35, 45, 5), "C": draw(20, 15, 25, 5), "D": 30}
        self.budget = draw(70, 60, 80, 5)  # like the prices, in thousands of euros
        self.kind = draw.pick("Weibull", "Lognormal")
        self._life, self._drive_life = draw(1200, 1000, 1500, 50), draw(7000, 4000, 9000, 500)

    # The records

    def _chances(self, what: str) -> Iterator[float]:
        return ((digest(f"{self._key}|{what}|{i}") % 10**9 + 0.5) / 10**9 for i in count())

    def _pumps(self, water: str, n: int, life: float) -> list[tuple[float, float]]:
        """Each pump's life, and how long it could have been watched."""
        u, pumps = self._chances(water), []
        for _ in range(n):
            if self.kind == "Weibull":
                age = life * (-math.log(next(u))) ** (1 / 2.1)
            else:
                age = 0.85 * life * math.exp(0.6 * NormalDist().inv_cdf(next(u)))
            pumps.append((age, 150 + 2200 * next(u)))
        return pumps

    @cached_property
    def _fleet(self) -> dict[str, list[tuple[float, float]]]:
        return {"sea": self._pumps("sea", 90, self._life), "fresh": self._pumps("fresh", 30, 2 * self._life)}

    @cached_property
    def pumps(self) -> dict[str, list[Record]]:
        return {
            water: [(math.ceil(min(life, watched)), life < watched) for life, watched in pumps]
            for water, pumps in self._fleet.items()
        }

    @cached_property
    def drives(self) -> list[Record]:
        """Ages in hours. The drives were bought in four batches."""
        u, records = self._chances("drives"), []
        for _ in range(4):
            watched = 100 * round(120 + 260 * next(u))
            ages = [math.ceil(-24 * self._drive_life * math.log(next(u))) for _ in range(20)]
            records += [(min(age, watched), age < watched) for age in ages]
        return records

    def pump_log(self) -> str:
        """A pump's date of fitting must not depend on its life, or the log would look like late entry."""
        u, rows = self._chances("log"), []
        for water, records in self.pumps.items():
            for (age, failed), (_, watched) in zip(records, self._fleet[water], strict=True):
                shut_for = math.ceil(900 * next(u)) if next(u) < 0.25 else 0  # days since its site closed
                start = CLOSED - timedelta(shut_for + math.ceil(watched))
                running = not failed and not shut_for
                outcome = (
                    ("seized", "leaking")[next(u) < 0.3] if failed else ("site closed", "running")[running]
                )
                cells = [f"{start:%d/%m/%Y}", "" if running else f"{start + timedelta(age):%d/%m/%Y}"]
                rows.append((start, [water, *cells, outcome.title() if next(u) < 0.2 else outcome]))
        lines = [f"P{i};{';'.join(cells)}" for i, (_, cells) in enumerate(sorted(rows), 101)]
        head = [f"Pump log up to {CLOSED:%d/%m/%Y} (simulated)", "", "Serial;Water;Fitted;Removed;Outcome"]
        return "\n".join([*head, *lines, ""])

    def drive_log(self) -> str:
        lines = [
            f"{age},{'failed' if failed else 'OK'},{self.drives.count((age, failed))}"
            for age, failed in sorted(set(self.drives))
        ]
        head = ["# Drives, each in a housing of its own (simulated)", "Hours run,State,Qty"]
        return "\n".join([*head, *lines, f"Total,,{len(self.drives)}", ""])

    # What follows

    @cached_property
    def pump_fits(self) -> Any:
        return fit.compare(life_data(self.pumps["sea"]))

    @cached_property
    def drive_fits(self) -> Any:
        return fit.compare(life_data(self.drives, 24))

    @cached_property
    def module(self) -> Module:
        snatch, strength = (Normal(mean=mean, sigma=sigma) for mean, sigma in (self.snatch, self.strength))
        return Module(
            self.pump_fits.best.model,
            self.drive_fits["Exponential"].model.rate,
            self.beta,
            Exponential(rate=24e-6 * self.cable_rate, name="cable"),
            Exponential(mttf=365 * self.sensor_years, name="sensor"),
            stress_strength(stress=snatch, strength=strength, name="coupling"),
        )

    @cached_property
    def cautious(self) -> Module:
        """The same, with each fit at the worse end of its 90% interval."""
        b10 = self.pump_fits.best.life_interval(0.9, confidence=0.9)[0]
        rate = self.drive_fits["Exponential"].interval("rate", confidence=0.9)[1]
        return replace(self.module.with_pump_life(b10 / self.module.pump.design_life(0.9)), drive_rate=rate)

    @cached_property
    def cautious_age(self) -> float:
        return self.cautious.system(self.package).design_life(1 - self.goal)

    @property
    def all_pumps(self) -> LifeData:
        return life_data(self.pumps["sea"] + self.pumps["fresh"])

    @cached_property
    def independent(self) -> Series:
        return replace(self.module, beta=0).system()

    @cached_property
    def weak_points(self) -> dict[str, float]:
        """The criticality of one part of each kind, highest first."""
        shares = self.independent.importance(self.interval, measure="criticality")
        return {name.split()[0]: shares[name] for name in sorted(shares, key=lambda name: -shares[name])}

    @staticmethod
    def named(package: str) -> str:
        return listed(f"{UPGRADES[letter]} ({letter})" for letter in package) if package else "no upgrade"

    def price(self, package: str) -> int:
        return sum(self.prices[letter] for letter in package)

    def ranking(self, module: Module, budget: float = 0) -> dict[str, float]:
        """The risk with each affordable package of upgrades, lowest first."""
        packages = ["".join(some) for n in range(5) for some in combinations(UPGRADES, n)]
        affordable = [package for package in packages if self.price(package) <= (budget or self.budget)]
        risks = {package: module.system(package).unreliability(self.interval) for package in affordable}
        return dict(sorted(risks.items(), key=lambda pair: pair[1]))

    @cached_property
    def package(self) -> str:
        return next(iter(self.ranking(self.module)))

    @cached_property
    def ages(self) -> tuple[float, float]:
        """The upgraded module's cheapest interval, and the longest that meets the goal."""
        system = self.module.system(self.package)
        cheapest = maintain.best_age(system, planned=self.planned, failure=self.failure)
        return cheapest, system.design_life(1 - self.goal)

    def yearly_cost(self, age: float, package: str) -> float:
        system = self.module.system(package)
        return 365 * maintain.cost_rate(system, age, planned=self.planned, failure=self.failure)

    def is_clear(self) -> bool:
        """Whether every choice has one right answer, with room to spare."""
        if self.strength[0] - self.snatch[0] > 2.95 * math.hypot(self.strength[1], self.snatch[1]):
            return False  # the coupling would not show in the module's risk
        first, second, *_ = self.pump_fits.values()
        if type(first.model).__name__ != self.kind or second.aicc < first.aicc + 2:
            return False
        if abs(second.model.design_life(0.9) / first.model.design_life(0.9) - 1) < 0.02:
            return False
        if sum(failed for _, failed in self.drives) < 6 or next(iter(self.drive_fits)) != "Exponential":
            return False
        risks = self.ranking(self.module)
        best, next_best, *_ = risks.values()
        if next_best < 1.05 * best or risks[""] < 1.2 * self.goal:
            return False
        if sum(abs(risk / best - 1) < 0.012 for risk in self.ranking(self.module, math.inf).values()) > 1:
            return False  # a package over the budget would pass for the best
        steps = [  # no step of a stage may pass for another
            self.ages,
            (self.cautious.pump.design_life(0.9), self.cautious_age),
            (self.module.cable.unreliability(self.interval), self.module.coupling.unreliability()),
        ]
        if self.ages[0] > 1500 or any(abs(a / b - 1) < 0.04 for a, b in steps):
            return False
        cost, *others = (self.yearly_cost(age, self.package) for age in (*sorted(self.ages), self.interval))
        return all(abs(other / cost - 1) > 0.012 for other in others)  # the cost must show the choice


def plant_for(seed: int | str | None) -> Plant:
    return _first_clear(None if seed is None else str(seed))


@lru_cache
def _first_clear(seed: str | None) -> Plant:
    return next(plant for attempt in count() if (plant := Plant(seed, attempt)).is_clear())
