"""A back-test of the simulated waits for a bed on English acute trusts, through `simulate` itself.

Each trust's season is described from its beds, occupancy and emergencies alone, and its real waits are only
compared with the answer. `python -m benchmarks.trusts` tries every description on the first half of the
trusts. The benchmark reports the plainest on the second half, and the one that was least far out on the
first, at 4 and 12 hours together.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import pandas

import hoplite_xl
from benchmarks.measuring import Line, is_quick
from hoplite_xl import PatientType, Scenario, SubType, Ward

ROOT = Path(__file__).parents[1]
MONTHS = ROOT.parent / "shared" / "records" / "trusts.csv.gz"
SEASONS = {"summer": ("2023-06", "2022-06"), "winter": ("2023-12", "2022-12")}
HOURS = (4, 12)
PLANNED_EACH, PLANNED_STAY = 0.2, 0.43
# England's escalation beds were 4 to 5% of its core beds. A trust's beds are taken to include them.
ESCALATION, WARD_BEDS, PLANNED_OCCUPANCY = 0.045, 28, 0.85
_RHYTHM = ("arrival_days", "arrival_hours", "discharge_days", "discharge_hours", "emergency_variation")


class Description(NamedTuple):
    """Emergencies can use any ward of their own division. Without `wards_each`, the trust is one ward."""

    wards_each: int | None = None
    protects_planned: bool = False
    escalates: bool = False


DESCRIPTIONS = {
    "one ward": Description(),
    "protected planned beds": Description(None, True),
    "divisions of four wards": Description(4),
    "divisions, protected planned beds": Description(4, True),
    "divisions, protected planned beds, escalation beds": Description(4, True, True),
    "separate wards": Description(1),
    "separate wards, protected planned beds": Description(1, True),
    "separate wards, escalation beds": Description(1, False, True),
    "separate wards, protected planned beds, escalation beds": Description(1, True, True),
}
PLAINEST, BEST = "one ward", "separate wards"


def _season(months: pandas.DataFrame, first: str) -> pandas.DataFrame:
    """By trust, of those that have all three months."""
    wanted = pandas.period_range(first, periods=3, freq="M").astype(str)
    own = months[months["month"].isin(wanted)].dropna(subset=["beds", "occupied", "emergencies", "over12"])
    by_trust = own.query("via_ae > 0 and occupied > 0").groupby("code")
    totals = by_trust.sum(numeric_only=True)[by_trust.size() == 3]
    found = totals[["beds", "occupied"]] / 3
    found["weekly"] = 7 * totals["emergencies"] / totals["days"]
    for hours in HOURS:
        found[f"real {hours}"] = 100 * totals[f"over{hours}"] / totals["via_ae"]
    return found


def real_seasons(half: int, step: int = 1) -> pandas.DataFrame:
    """A row for each season and trust, of the trusts that have both seasons in both years."""
    months, found = pandas.read_csv(MONTHS), {}
    for name, (first, year_before) in SEASONS.items():
        before = _season(months, year_before).filter(like="real")
        before.columns = before.columns.str.replace("real", "last year")
        found[name] = _season(months, first).join(before, how="inner")
    trusts = sorted(set.intersection(*(set(each.index) for each in found.values())))
    own = [each for each in trusts if crc32(each.encode()) % 2 == half][::step]
    return pandas.concat({name: each.loc[own] for name, each in found.items()})


@cache
def _district() -> Scenario:
    return hoplite_xl.load(ROOT / "scenarios" / "district_hospital")


def _shared_out(beds: int, wards: int) -> list[int]:
    return [(beds + at) // wards for at in range(wards)]


def described(beds: float, occupied: float, weekly: float, how: Description) -> Scenario:
    """Its mean stay gives its occupancy, and each ward has patients in proportion to its beds."""
    stay, planned = 168 * occupied / weekly / (1 + PLANNED_EACH * PLANNED_STAY), PLANNED_EACH * weekly
    protected = round(planned * PLANNED_STAY * stay / 168 / PLANNED_OCCUPANCY) * how.protects_planned
    general = round(beds) - protected
    count = max(1, round(general / WARD_BEDS / how.wards_each)) if how.wards_each else 1
    further = _shared_out(round(beds * ESCALATION / (1 + ESCALATION)) * how.escalates, count)
    wards, unplanned, booked = [], [], []
    for at, (size, more) in enumerate(zip(_shared_out(general, count), further, strict=True)):
        wards.append(Ward(name := f"Ward {at}", size - more, escalation_beds=more))
        unplanned.append(SubType(name, 0, 0, stay, [name], emergencies=weekly * size / general))
        booked.append(SubType(name, 0, 0, PLANNED_STAY * stay, [name], 100 * size / general))
    if protected:
        wards.append(Ward("Planned", protected))
        booked = [SubType("Planned", 0, 0, PLANNED_STAY * stay, ["Planned"])]
    types = [PatientType("Emergency", unplanned), PatientType("Planned", booked, target=planned)]
    rhythm = {name: getattr(_district(), name) for name in _RHYTHM}
    return replace(Scenario("Trust", 1, 0, wards, types), **rhythm).with_options(solver="highs")


def predicted(seasons: pandas.DataFrame, description: str) -> pandas.DataFrame:
    def waits(row: pandas.Series) -> dict[str, float]:
        hospital = described(row["beds"], row["occupied"], row["weekly"], DESCRIPTIONS[description])
        found = hoplite_xl.simulate(hospital, plan="targets", runs=2, simulated_weeks=26, cores=1)
        lost = {"turned away": found.turned_away_percent, "cancelled": found.cancelled_percent}
        return lost | {f"ours {hours}": getattr(found, f"waited_{hours}_hours_percent") for hours in HOURS}

    return seasons.join(seasons.apply(waits, axis=1, result_type="expand"))


def errors(found: pandas.DataFrame, whose: str) -> dict[str, float]:
    """Means over the trusts, in percent of emergencies or in points of that."""
    figures = {
        f"percent {what}": found[what].mean() for what in ("turned away", "cancelled") if what in found
    }
    for hours in HOURS:
        real, own = found[f"real {hours}"], found[f"{whose} {hours}"]
        miss = own - real
        figures |= {
            f"over {hours} hours in summer": own["summer"].mean(),
            f"over {hours} hours in winter": own["winter"].mean(),
            f"over {hours} hours, points out": miss.abs().mean(),
            f"over {hours} hours, points out in the rise to winter": (miss["winter"] - miss["summer"])
            .abs()
            .mean(),
            f"over {hours} hours, correlation": own.corr(real),
        }
    return figures


def measure() -> list[Line]:
    if not MONTHS.exists():
        return []
    seasons = real_seasons(1, 10 if is_quick() else 1)
    real, to_beat = errors(seasons, "real"), errors(seasons, "last year")
    rows = [
        (f"{len(seasons) // 2} real trusts, {what}", real[what], "none", True)
        for what in real
        if "," not in what
    ]
    rows += [(f"The same season last year, {what}", figure, "none", True) for what, figure in to_beat.items()]
    for name in (PLAINEST, BEST):
        for what, figure in errors(predicted(seasons, name), "ours").items():
            goal = (f"under {to_beat[what]:.2f}", figure < to_beat[what]) if "out" in what else ("none", True)
            rows.append((f"Simulated as {name}, {what}", figure, *goal))
    return rows


if __name__ == "__main__":
    first_half = real_seasons(0)
    tried = {whose: errors(first_half, whose) for whose in ("real", "last year")}
    tried |= {name: errors(predicted(first_half, name), "ours") for name in DESCRIPTIONS}
    print(f"{len(first_half) // 2} trusts\n{pandas.DataFrame(tried).T.round(2).to_csv()}")
