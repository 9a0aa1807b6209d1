"""Ward moves into pathways: each sub type's commonest routes, and the rest folded in."""

import numpy as np
import pandas as pd

from ...scenario import InputError, Pathway, Step, Ward
from ...scenario.units import UnitNames, ward_id
from ..arrays import BLANK, ODD_MULTIPLIER, Codes, Mask, Numbers, deviations, totals
from ..episodes.usable import IN_ICU, IN_THEATRE, Episodes, Moves

# With fewer who move, a sub type keeps its wards as options, which leaves capacity free to choose.
_LEAST_SHARE_MOVING = 0.05
_MOST_ROUTES, _LEAST_SHARE_OF_A_ROUTE = 5, 0.02
_STAY = "Stay"


def pathways_of(episodes: Episodes, groups: Codes, size: int) -> list[tuple[Pathway, ...]]:
    """By sub type. The weights are percentages, and the pathways together keep every unit's hours."""
    found: list[list[Pathway]] = [[] for _ in range(size)]
    if episodes.moves is None or episodes.ward_stays is None:
        return [()] * size
    areas = ["Theatre", "ICU", "", *map(_area_of, episodes.ward_stays.wards.labels)]
    moves, weights = _merged(episodes.moves), episodes.weights
    shares = weights / totals(groups, weights, size)[groups]
    has_pathways = totals(groups, shares * _have_moved(moves, len(groups)), size) >= _LEAST_SHARE_MOVING
    places = np.arange(len(moves.units)) - np.searchsorted(moves.episodes, moves.episodes)
    routes = _routes(moves, places, groups)
    route_shares, of_route = totals(routes, shares, routes.max() + 1), np.zeros(routes.max() + 1, np.intp)
    of_route[routes] = groups
    ranks = pd.Series(route_shares).groupby(of_route).rank(method="first", ascending=False).to_numpy()
    is_common = has_pathways[of_route] & (ranks <= _MOST_ROUTES) & (route_shares >= _LEAST_SHARE_OF_A_ROUTE)

    rows = is_common[routes[moves.episodes]]
    owners, width = moves.episodes[rows], places.max(initial=0) + 1
    steps, keys = pd.factorize(routes[owners] * width + places[rows], sort=True)
    units = np.zeros(len(keys), np.intp)
    units[steps] = moves.units[rows]
    means = totals(steps, moves.hours[rows] * shares[owners], len(keys)) / route_shares[keys // width]
    by_route: dict[int, list[Step]] = {}
    spreads = deviations(steps, moves.hours[rows], means)
    for route, unit, mean, sd in zip((keys // width).tolist(), units.tolist(), means, spreads, strict=True):
        by_route.setdefault(route, []).append(_step(areas, unit, mean, sd))
    for route in sorted(by_route, key=ranks.__getitem__):
        share, name = float(100 * route_shares[route]), f"Route {ranks[route]:.0f}"
        found[of_route[route]].append(Pathway(tuple(by_route[route]), share, name))

    is_rest = has_pathways[groups] & ~is_common[routes]
    for group, pathway in _folded(episodes, moves, np.where(is_rest, groups, size), shares, areas, size):
        found[group].append(pathway)
    return list(map(tuple, found))


def last_ward_hours(pathway: Pathway) -> float:
    return next((step.hours for step in reversed(pathway.steps) if step.activity == _STAY), 0.0)


def _folded(
    episodes: Episodes, moves: Moves, groups: Codes, shares: Numbers, areas: list[str], size: int
) -> list[tuple[int, Pathway]]:
    """Those on rare routes spend their whole stay in one unit, in proportion to the hours that it gave."""
    in_beds, width = episodes.ward_hours + episodes.icu_hours, len(areas)
    patients = np.fmax(totals(groups, shares, size + 1), 1e-12)
    stay, theatre = (
        totals(groups, shares * each, size + 1) / patients for each in (in_beds, episodes.theatre_hours)
    )
    spreads = deviations(groups, in_beds, stay)
    cells = groups[moves.episodes] * width + moves.units - IN_THEATRE
    hours = totals(cells, moves.hours * shares[moves.episodes], (size + 1) * width).reshape(-1, width)[:size]
    found = []
    for group, column in np.argwhere(hours).tolist():
        operation = (_step(areas, IN_THEATRE, theatre[group], np.nan),) if theatre[group] else ()
        if column:
            steps = (*operation, _step(areas, column + IN_THEATRE, stay[group], spreads[group]))
            weight = float(100 * hours[group, column] / stay[group])
            found.append((group, Pathway(steps, weight, f"Other: {areas[column][:190]}")))
        elif not stay[group]:
            found.append((group, Pathway(operation, float(100 * patients[group]), "Other: no bed")))
    return found


def _step(areas: list[str], unit: int, hours: float, sd: float) -> Step:
    activity = {IN_THEATRE: "Operation", IN_ICU: "Intensive care"}.get(unit, _STAY)
    varies = unit != IN_THEATRE and not np.isnan(sd)
    return Step(activity, areas[unit - IN_THEATRE], float(hours), float(sd) if varies else None)


def _area_of(ward: str) -> str:
    """A ward may be called ICU, or just Ward."""
    try:
        is_plain = UnitNames([Ward(ward, None)], []).find_area(ward) == ward_id(ward)
    except InputError:
        is_plain = False
    return ward if is_plain else f"ward:{ward}"


def _merged(moves: Moves) -> Moves:
    """Without stays of no length, and with those in a row in one unit as one."""
    rows = moves.hours > 0
    episodes, units, hours = moves.episodes[rows], moves.units[rows], moves.hours[rows]
    is_new = (np.diff(episodes, prepend=BLANK) != 0) | (np.diff(units, prepend=BLANK) != 0)
    return Moves(episodes[is_new], units[is_new], totals(is_new.cumsum() - 1, hours, int(is_new.sum())))


def _have_moved(moves: Moves, size: int) -> Mask:
    episodes, wards = (each[moves.units >= 0] for each in moves[:2])
    return totals(episodes[1:], (np.diff(episodes) == 0) & (np.diff(wards) != 0), size) > 0


def _routes(moves: Moves, places: Codes, groups: Codes) -> Codes:
    """A number for each sub type's sequence of units, by a hash, so whatever the order of the rows."""
    terms = (places << 32 | moves.units - IN_THEATRE + 1).astype(np.uint64) * ODD_MULTIPLIER
    terms = (terms ^ terms >> np.uint64(29)) * ODD_MULTIPLIER
    hashes = groups.astype(np.uint64)
    np.add.at(hashes, moves.episodes, terms ^ terms >> np.uint64(32))
    return pd.factorize(hashes, sort=True)[0]
