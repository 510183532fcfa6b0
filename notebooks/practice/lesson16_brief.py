"""The design study of lesson 16: a plant's brief, its records, and the reports on it."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relkit import Exponential, Fixed, Weibull
from relkit.course.exercises.interface import chosen_seed, is_key
from relkit.course.exercises.writing import tidy, to_plain

from .lesson16_plant import CLOSED, HARDENED, SEPARATED, UPGRADES, Module, plant_for
from .lesson16_report import Report, write_report

# For the lesson's explorer, and unlike that of any seed.
ANOTHER_MODULE = Module(
    pump=Weibull(scale=1000, shape=3),
    drive_rate=1.5e-4,
    beta=0.1,
    cable=Exponential(rate=3e-5),
    sensor=Exponential(rate=5e-5),
    coupling=Fixed(0.999),
)


@dataclass(frozen=True, repr=False)
class Page:
    text: str

    def _repr_markdown_(self) -> str:
        return tidy(self.text)

    def __repr__(self) -> str:
        return to_plain(tidy(self.text))


class DesignStudy:
    """The plant of this seed. Its records are written to `pump_file` and `drive_file`, if not there yet."""

    def __init__(self, seed: int | str | None = None) -> None:
        self._seed = chosen_seed(seed)
        self._plant = plant_for(self._seed)
        try:
            self._write(self._plant.folder)
        except OSError:  # the lesson's folder is read-only
            self._write(tempfile.mkdtemp(prefix="relkit-plant-"))

    def _write(self, folder: str) -> None:
        self.pump_file, self.drive_file = f"{folder}/pumps.csv", f"{folder}/drives.csv"
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, log in [(self.pump_file, self._plant.pump_log), (self.drive_file, self._plant.drive_log)]:
            if not Path(name).exists():
                Path(name).write_text(log(), encoding="utf-8", newline="\n")

    def brief(self) -> Page:
        """All that the owner can tell you."""
        p = self._plant
        effects = {
            "A": "One more pump with its drive, in the same housing. One train is still enough",
            "B": f"Every pump lasts {HARDENED} times as long as it would have",
            "C": f"The common fraction of drive failures falls to {SEPARATED:.0%}. A drive's total rate "
            "does not change",
            "D": "Like the first, always in use, and independent of it. One cable can supply everything",
        }
        known = {
            "Pump": f"The maker's log of every pump installed on land, up to 31 December {CLOSED.year}, "
            f"is in `{self.pump_file}`. A pump has failed if it has seized (cannot turn) or is leaking. "
            "Pumps last longer in fresh water than in sea water",
            "Drive": f"The maker's log, of drives that each had its own housing (case), is in "
            f"`{self.drive_file}`. In the module they share a housing. Expect the same total rate for each, "
            f"but with {p.beta:.0%} of it from causes that stop every drive at once",
            "Cable": f"Ships' anchors cut it, at a constant rate of {p.cable_rate:g} per million hours",
            "Sensor": f"It does not age, and has an MTTF of {p.sensor_years} years. Take a year as 365 days",
            "Coupling": "It can break only while the module is lowered into the sea. It then gets one "
            "sudden load of "
            f"{p.snatch[0]} ± {p.snatch[1]} kN. Its strength is {p.strength[0]} ± {p.strength[1]} kN. Both "
            "are normal, and given as mean ± standard deviation",
        }
        row = "\n            ".join
        parts = row(f"| {part} | {text} |" for part, text in known.items())
        offers = row(f"| {x}: {UPGRADES[x]} | {effects[x]} | €{p.prices[x]},000 |" for x in UPGRADES)
        return Page(f"""
            **How it works.** The module has two trains. A train is a pump and the electronic drive that
            turns it. Both trains run all the time. One alone delivers enough sea water, with no change in
            its failure rate. Both drives take their power from one cable. Three pressure sensors control the
            drives, and any two are enough. The water leaves through one hose coupling.

            **How it is maintained.** Nothing can be repaired on the sea floor. Every {p.interval} days a
            ship lifts the module and rebuilds it as new, for €{p.planned:,}. If it fails first, the
            emergency lift, the same rebuild and the lost fish cost €{p.failure:,} in total, and the count of
            days starts again.

            | Part | What is known |
            |:--|:--|
            {parts}

            **What the owner wants.** No more than a {p.goal:.0%} probability that the module fails between
            one rebuild and the next. There is a budget of €{p.budget},000, to be spent once. Spend it on the
            upgrades that lower this risk most at the present interval. They do not change the cost of a
            rebuild. After that, choose the cheapest interval that meets the goal.

            | Upgrade | What it does | Price |
            |:--|:--|--:|
            {offers}""")

    def report(
        self,
        *,
        author: str = "",
        recommendation: str = "",
        evidence: str = "",
        why: str = "",
        how_sure: str = "",
        assumptions: str = "",
        pictures: Any = (),
    ) -> Report:
        """Save your one page, with up to two pictures, as design-study-report.html, and show it."""
        plant = "The default plant" if self._seed is None else f"The plant of seed {self._seed}"
        sections = {
            "Recommendation": recommendation,
            "Evidence": evidence,
            "Why": why,
            "How sure": how_sure,
            "Assumptions": assumptions,
        }
        return write_report(f"{author} · {plant}" if author else plant, sections, pictures)

    def model_report(self) -> Page:
        """A report on this plant in the edition with solutions, and otherwise a note that says so."""
        if not is_key():
            return Page("A model report on this plant is printed here in the instructor's key.")
        p = self._plant
        risks, doubts = p.ranking(p.module), p.ranking(p.cautious)
        chosen, second, rival = p.package, list(risks)[1], next(iter(doubts))
        age, safe = 10 * int(min(p.ages) / 10), 10 * int(p.cautious_age / 10)
        pump, low = p.module.pump.design_life(0.9), p.cautious.pump.design_life(0.9)
        weakest, share = next(iter(p.weak_points.items()))
        risk, alone = p.module.system(chosen).unreliability(age), p.independent.unreliability(p.interval)
        pumps, drives = (len(fits.best.failures) for fits in (p.pump_fits, p.drive_fits))
        mttf, least = (f"{round(1 / each.drive_rate, -2):,.0f}" for each in (p.module, p.cautious))

        def cost(age: float, package: str = chosen) -> str:
            return f"€{round(p.yearly_cost(age, package), -3):,.0f}"

        choice = (
            "the same package is still the best"
            if rival == chosen
            else f"the best package would be {p.named(rival)}, with a risk of {doubts[rival]:.1%} against "
            f"{doubts[chosen]:.1%} for ours. We keep ours, which is best for the most likely "
            "values, but more "
            "records before ordering could change that"
        )
        margin = (
            f"The goal is met even then, up to {safe} days"
            if safe >= age
            else f"To meet the goal even then, rebuild every {safe} days, which with the best "
            "estimates costs "
            f"{cost(safe)} a year"
        )
        return Page(f"""
            **Model report**

            **Recommendation.** Buy {p.named(chosen)}, for €{p.price(chosen)},000 of the €{p.budget},000.
            Rebuild the module every {age} days. Its probability of failing between rebuilds is then
            {risk:.1%}, within the goal of {p.goal:.0%}. Rebuilds and failures will cost about
            {cost(age)} a year, against {cost(p.interval, "")} today.

            **Evidence.** Of {len(p.pumps["sea"])} pumps in sea water, {pumps} failed; those in
            fresh water were left out. A {p.kind.replace("Log", "log")} life fits best, with a B10 life of
            {pump:.0f} days. The {drives} failures among {len(p.drives)} drives show no sign of
            wear, and give an MTTF of {mttf} days.

            **Why.** With independent parts, the risk over {p.interval} days would be {alone:.1%}. The
            weakest single part is the {weakest}: a perfect one would remove {share:.0%} of it. The
            shared housing raises the risk to today's {risks[""]:.1%}. At the present
            interval our package brings it to {risks[chosen]:.1%}, and the next best, {p.named(second)}, to
            {risks[second]:.1%}. The cheapest interval is {p.ages[0]:.0f} days and the goal allows
            {p.ages[1]:.0f}, so we take the shorter.

            **How sure.** At the worse ends of their 90% intervals, the B10 life is {low:.0f} days and the
            drives' MTTF is {least} days. With both at once, {choice}. {margin}.

            **Assumptions.** Records from land apply on the sea floor. A rebuilt module is as good as new.
            Only the drives share causes. The common fraction of {p.beta:.0%}, the cable's rate and the
            claims for the upgrades have not been checked, and have no confidence limits. Inspect every part
            at the first rebuild, and fit the lives again.""")
