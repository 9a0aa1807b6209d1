"""The usual headers: plain English, NHS (HES and SUS), Australian and US extracts, OMOP and Synthea."""

import re
from collections.abc import Callable

from ..sources.header import has_word, loosely

_THEATRE = r"(theat(re|er)|surg(ery|ical)|ana?es(th[a-z]*)?|ane|operat(ion|ing)|op|or|ot|procedure)"
_ICU = r"(icu|itu|intensivecare|criticalcare)"
_MOMENT = r"(date(and)?time|dttm|timestamp|ts)"
_WHEN = rf"(date|dte?|time|tm|{_MOMENT}|at|on)?"
_CLOCK = r"(time|tm|hour|hr)"
_IN, _OUT = r"(start|begin|in|entry|admit|admission)", r"(end|stop|finish|out|exit|discharge)"
_ADMISSION = r"(hosp(ital)?)?(adm|admi|admit|admitted|admission|admsn)"
_DISCHARGE = r"(hosp(ital)?)?(dis|disch|dschrg|discharged?|sep|separation)"
_SPELL = r"(hospital)?(provider)?spell"
_PART = r"(epi|episode|consultantepisode|fce|visitdetail|ward(stay)?)"
UNITS = {"seconds": "sec(ond)?s?", "minutes": "min(ute)?s?", "hours": "(hours?|hrs?|h)", "days": "days?"}
_UNIT = f"({'|'.join(UNITS.values())})"
MEAN, TOTAL = r"(mean|average|avg|ave)", r"(total|sum(of)?)"
_EITHER = rf"({MEAN}|{TOTAL})?"
_LENGTH = rf"((time|duration|los|stay|length)(in)?{_UNIT}?|{_UNIT}){_EITHER}"
_STAY = r"(los|lengthofstay|stay|duration)"
_ID = r"(id|identifier|no|nr|num|number|key)?"
_LABEL = r"(name|code|cd|desc|description|definition)?"
_COUNTED = (
    r"(discharges|admissions|separations|spells|fces|faes|stays|cases|patients|episodes|operations"
    r"|finished(consultant|admission)episodes|dschrgs|encounters)"
)
THEATRE_WORDS = r"surgeon|theat(re|er)|suite|ana?esth\w*|operation|procedure|cpt"
PERIOD = r"quarter|qtr|month|year|period|week"

# For each role, patterns for a whole header in letters and digits, the likeliest first. A role is a
# setting, or else the spell's id, the dates of a spell's parts, or the class that tells outpatients.
HEADERS = {
    "spell": (rf"(sus)?{_SPELL}(id|identifier|no|number|key)|spell|provspno(ps)?",),
    "episode": (
        rf"(episode|hadm|encounter|visit(occurrence)?|case){_ID}|epikey|keynis|(patenc)?csn(id)?|clmid",
        r"(admission|stay|separation|record|log)(id|no|number)|id",
    ),
    "count": (
        rf"(tot|total|n|no|num|number|count)?(of)?{_COUNTED}(count|n|no|number|total)?",
        r"(patient|episode|discharge|admission|case|spell)count|count|n|volume|activity",
    ),
    "day_cases": (r"(n|no|number)?(of)?(daycases?|sameday)(fces?|faes?|episodes|admissions|separations)?",),
    "type": (
        rf".*(special(i)?ty|pat(ient)?type){_LABEL}|tretspef|(activity)?treatmentfunction{_LABEL}|tfc",
        rf"mainspef|(department|dept|(curr|hospital|medical)?service(line)?|division|type|(apr)?mdc){_LABEL}",
        rf"(srg|servicerelatedgroup|clinicalunit|majordiagnosticcategory){_LABEL}",
    ),
    "sub_type": (
        rf"(patient)?subtype|.*(drg|hrg)4?{_LABEL}",
        rf"optype|(procedure|operation)(type|group)?{_LABEL}",
    ),
    "ward": (
        rf"ward{_LABEL}|careunit",
        rf"(unit|location|(discharge|admitting|admission|separation)ward|caresite(id)?){_LABEL}",
    ),
    "admission_method": (
        rf"admimeth|(admission|admit|adm)(method|type|urgency){_LABEL}({_SPELL})?|(method|type)ofadmission",
        rf"urgency(status|ofadmission)?{_LABEL}|emop|(is)?(emergency|elective)(flag)?|electiveoremergency",
    ),
    "class": (rf"(patient|encounter)?class(ification)?{_LABEL}|visit(conceptid|type)|encountertype|setting",),
    "theatre_start": (
        rf"(wheelsin|(patient)?in(to)?(room|or|theat(re|er))|roomin|timein(to)?theat(re|er)){_WHEN}",
        rf"(ane|ana?es[a-z]*|theat(re|er)){_IN}{_WHEN}",
        _THEATRE + _IN + _WHEN,
    ),
    "theatre_end": (
        rf"(wheelsout|(patient|time)?out(of)?(room|or|theat(re|er))|roomout){_WHEN}",
        rf"(ane|ana?es[a-z]*|theat(re|er)){_OUT}{_WHEN}",
        _THEATRE + _OUT + _WHEN,
    ),
    "theatre_date": (rf"({_THEATRE}|case|session)date|dateof{_THEATRE}|opdate0?1", "date"),
    "theatre_room": (rf"((operating)?theat(re|er)|(or|operating)(room|suite)|room|suite)({_ID}|{_LABEL})",),
    "ready_to_leave": (
        rf"(dischargeready|readyfordischarge|readytoleave|medically(fit|optimised)(fordischarge)?|drd){_WHEN}",
    ),
    "theatre_time": (_EITHER + _THEATRE + _LENGTH,),
    "icu_start": (_ICU + _IN + _WHEN,),
    "icu_end": (_ICU + _OUT + _WHEN,),
    "icu_start_clock": (_ICU + _IN + _CLOCK,),
    "icu_end_clock": (_ICU + _OUT + _CLOCK,),
    "icu_time": (rf"{_EITHER}({_ICU}{_LENGTH}|{_UNIT}in{_ICU})",),
    "start": (
        rf"({_ADMISSION}|visitstart){_MOMENT}",
        rf"(clm)?{_ADMISSION}{_WHEN}|dateofadmission|(visit|{_SPELL})start{_WHEN}|startdate{_SPELL}",
        rf"stay(start|in|from){_WHEN}",
    ),
    "end": (
        rf"({_DISCHARGE}|visitend){_MOMENT}",
        rf"(nchbene)?{_DISCHARGE}{_WHEN}({_SPELL})?|dateof{_DISCHARGE}|(visit|{_SPELL})end{_WHEN}",
        rf"stay(end|out|to){_WHEN}",
    ),
    "part_start": (rf"{_PART}start{_MOMENT}", rf"{_PART}(start|in|from){_WHEN}|startdate{_PART}"),
    "part_end": (rf"{_PART}end{_MOMENT}", rf"{_PART}(end|out|to){_WHEN}|enddate{_PART}"),
    "any_start": (rf"(start|in|from|arrival){_WHEN}|timein",),
    "any_end": (rf"(end|stop|finish|out|to|departure){_WHEN}|timeout",),
    "start_clock": (rf"({_ADMISSION}|start|in){_CLOCK}({_SPELL})?|time(ofadmission|in)",),
    "end_clock": (rf"({_DISCHARGE}|end|stop|finish|out){_CLOCK}({_SPELL})?|time(of{_DISCHARGE}|out)",),
    "stay": (
        rf"{MEAN}?{_STAY}(in)?{_UNIT}?{MEAN}?(in)?{_UNIT}?|alos{_UNIT}?|speldur",
        rf"{TOTAL}?({_STAY}(in)?{_UNIT}?|(occupied|fce)?(bed|patient)(days|hours)){TOTAL}?",
    ),
    "ward_time": (_EITHER + "ward" + _LENGTH,),
    "revenue": (_EITHER + r"(total)?(revenue|income|tariff|price|payment|reimbursement)[a-z]{0,3}",),
    "any_type": (
        rf"(patient)?(group|category)|caretype|(reason)?description|visitsourcevalue|diagnosis(group)?{_LABEL}",
    ),
}


def recognised(row: list[str], fits: Callable[[str, int], bool] = lambda role, n: True) -> dict[str, int]:
    """Each role's column. `fits` says whether a column's values suit a role."""
    names = [loosely(cell) if len(cell) < 100 else "" for cell in row]
    found: dict[str, int] = {}
    for role, patterns in HEADERS.items():
        matches = (n for pattern in patterns for n, name in enumerate(names) if re.fullmatch(pattern, name))
        position = next((n for n in matches if n not in found.values() and fits(role, n)), None)
        if position is not None:
            found[role] = position
    return found


def every_column(row: list[str], role: str) -> list[int]:
    """All whose header suits a role, the likeliest first."""
    names = [loosely(cell) for cell in row]
    found = (n for pattern in HEADERS[role] for n, name in enumerate(names) if re.fullmatch(pattern, name))
    return list(dict.fromkeys(found))


def says_mean(header: str) -> bool:
    return has_word(header, rf"{MEAN}|alos")


def says_total(header: str) -> bool:
    return has_word(header, rf"{TOTAL}|bed|patient|(bed|patient)days") and not says_mean(header)


def unit_in(header: str) -> str | None:
    if loosely(header) == "speldur" or loosely(header).endswith(("beddays", "patientdays")):
        return "days"
    return next((unit for unit, word in UNITS.items() if has_word(header, word)), None)
