"""Who waits for which beds.

Each ward has a queue, and so has each set of wards that take outliers. A queue is a ring of links for each
priority, and a patient is in all that could give them a bed.
"""

from .state import EMERGENCY, HOLDING_A_BED, NOBODY, PLANNED, PRIORITIES, Patient, Run, rule


@rule
def ring_of(queue: int, priority: int) -> int:
    """The link at which it begins and ends."""
    return PRIORITIES * queue + priority


@rule
def _first_link_of(run: Run, patient: Patient) -> int:
    return run.clock[0].first_link + patient.id * run.clock[0].links_each


@rule
def _places_of(run: Run, patient: Patient) -> int:
    choice = run.choices[patient.choice]
    return choice.end_own - choice.first_own + (choice.host_queue > 0)


@rule
def _is_ahead(patient: Patient, other: Patient) -> bool:
    """Of the same priority. Emergencies and those in a bed are ranked by when they began to wait."""
    if patient.priority == PLANNED:
        return patient.rank < other.rank
    return patient.waiting_since < other.waiting_since


@rule
def join(run: Run, patient: Patient) -> None:
    choice = run.choices[patient.choice]
    for place in range(_places_of(run, patient)):
        own = choice.first_own + place
        ring = ring_of(run.wards[own] if own < choice.end_own else choice.host_queue, patient.priority)
        ahead, at = run.links[ring].ahead, _first_link_of(run, patient) + place
        while ahead != ring and _is_ahead(patient, run.patients[run.links[ahead].patient]):
            ahead = run.links[ahead].ahead
        link = run.links[at]
        link.patient, link.ahead, link.behind = patient.id, ahead, run.links[ahead].behind
        run.links[link.behind].ahead = at
        run.links[ahead].behind = at


@rule
def drop_out(run: Run, patient: Patient) -> None:
    for place in range(_places_of(run, patient)):
        link = run.links[_first_link_of(run, patient) + place]
        run.links[link.ahead].behind, run.links[link.behind].ahead = link.behind, link.ahead


@rule
def first_for(run: Run, ward: int, only_overdue: bool) -> int:
    """The patient who gets this ward's next bed, or else NOBODY."""
    unit, found = run.units[ward], NOBODY
    for priority in range(HOLDING_A_BED, (EMERGENCY if only_overdue else PLANNED) + 1):
        for at in range(unit.first_queue, unit.end_queue):
            link = run.links[run.links[ring_of(run.queues_of_units[at], priority)].behind]
            while only_overdue and link.patient and not run.patients[link.patient].is_overdue:
                link = run.links[link.behind]
            if link.patient and (not found or _is_ahead(run.patients[link.patient], run.patients[found])):
                found = link.patient
        if found:
            break
    return found
