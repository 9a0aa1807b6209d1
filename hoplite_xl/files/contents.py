"""What each kind of text file adds to a draft."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ..reading.draft import Draft, SubTypeDraft, TypeDraft, columns_for
from ..reading.values import is_number
from ..scenario import Placement, Scenario, fields
from ..scenario.fields import Field
from ..scenario.words import fold, quoted
from . import formats
from .sections import Index, Line, Section, TextFile, label, parse

_Part = TypeVar("_Part")
_SPLIT_AMOUNT = re.compile(r"[A-Z]{0,3}[$€£] ?\d{1,3}(,\d{3})+(\.\d+)?")
_PROFILE_LABELS = ("icu|intensive", r"theat|surg|\bot\b", "ward|post")


class Contents:
    """Reads files into a draft. Rows refer to wards, types and sub types by their numbers."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.wards: dict[Index, TypeDraft] = {}
        self.types: dict[Index, TypeDraft] = {}
        self.sub_types: dict[Index, SubTypeDraft] = {}

    @classmethod
    def of(cls, scenario: Scenario) -> "Contents":
        """A finished scenario opened again, so that one more file can be read into it."""
        contents = cls(Draft.of(scenario))
        for number, each in enumerate(contents.draft.types, 1):
            contents.types[number,] = each
            contents.sub_types |= {(number, n): sub for n, sub in enumerate(each.sub_types, 1)}
        return contents

    def read(self, suffix: str, path: Path) -> TextFile:
        readers = {
            ".config": self._config,
            ".patient": self._patients,
            ".mix": self._mix,
            ".session": self._sessions,
            ".target": self._targets,
            ".alloc": self._allocation,
            ".extra": self._extras,
        }
        return readers[suffix](path)

    def _config(self, path: Path) -> TextFile:
        keys = {formats.ICU_BEDS: ("ICU Beds",), formats.THEATRES: ("Theaters",), formats.WARD_COUNT: ()}
        file = parse(self.draft, path, keys, (formats.WARDS,))
        for key, name in ((formats.ICU_BEDS, "icu_beds"), (formats.THEATRES, "theatres")):
            self.draft.hospital[name] = file.setting(key, fields.HOSPITAL[name])
            self.draft.locate(
                ("hospital", name), file.settings[key].place if key in file.settings else file.name
            )
        rows = file.rows(formats.WARDS)
        self._check_declared(file, formats.WARD_COUNT, len(rows), "wards")
        for index, line in rows.items():
            values = file.values(line, [fields.WARD["name"], fields.WARD["beds"]])
            self.wards[index] = TypeDraft(("ward", len(self.draft.wards)), values)
            self.draft.locate(self.wards[index].key, line.place)
            self.draft.wards.append(values)
        return file

    def _check_declared(self, file: TextFile, key: str, found: int, noun: str) -> None:
        declared = file.setting(key, formats.COUNT)
        if key in file.settings:
            self._check_count(declared, found, noun, file.settings[key].place)

    def _check_count(self, declared: float | None, found: int, noun: str, place: str) -> None:
        if declared is None:
            self.draft.report(place, f"the number of {noun} is blank, and {found} are listed. Fill it in.")
        elif declared == declared and declared != found:  # NaN has been reported already
            message = (
                f"this declares {declared:g} {noun}, but {found} are listed. Correct the count or the rows."
            )
            self.draft.report(place, message)

    def _patients(self, path: Path) -> TextFile:
        sections = (formats.TYPES, formats.SUB_TYPE_NAMES, formats.PROFILES, formats.REVENUE)
        file = parse(self.draft, path, {formats.TYPE_COUNT: ()}, sections)
        self.draft.locate(("type",), file.name)
        rows = file.rows(formats.TYPES)
        self._check_declared(file, formats.TYPE_COUNT, len(rows), "patient types")
        counts = {}
        for index, line in rows.items():
            values = file.values(line, [fields.TYPE["name"], formats.COUNT])
            counts[index] = values.pop("count")
            self.types[index] = self.draft.add_type(values)
            self.draft.locate(self.types[index].key, line.place)
        for index, owner, line in self._matched(file, formats.SUB_TYPE_NAMES, self.types, "patient type", 1):
            self.sub_types[index] = self.draft.add_sub_type(
                owner, file.values(line, [fields.SUB_TYPE["name"]])
            )
            self.draft.locate(self.sub_types[index].key, line.place)
        for index, each in self.types.items():
            self._check_count(counts[index], len(each.sub_types), "sub types", rows[index].place)
        self._check_profile_order(file)
        for _, sub, line in self._every(file, formats.PROFILES, self.sub_types, "sub type"):
            for position, described in enumerate(formats.PROFILE_FIELDS):
                self._set(sub, described, file.value(line, position, described), line)
            sub.wards = [name for name in line.fields[len(formats.PROFILE_FIELDS) :] if name]
            self.draft.locate((*sub.key, "wards"), line.place)
        self._column(file, formats.REVENUE, self.sub_types, fields.SUB_TYPE["revenue"])
        return file

    def _check_profile_order(self, file: TextFile) -> None:
        """Labels beside the heading are not needed, but they must not promise another order."""
        heading = file.headings.get(formats.PROFILES)
        labels = fold(" ".join(heading.fields)) if heading else ""
        positions = [found.start() for words in _PROFILE_LABELS if (found := re.search(words, labels))]
        if heading and positions != sorted(positions):
            message = "a profile is ICU hours, theatre hours, ward hours, then wards. Put it in that order."
            self.draft.report(heading.place, message)

    def _mix(self, path: Path) -> TextFile:
        file = parse(self.draft, path, {}, (formats.CASE_MIX, formats.SUB_MIX))
        self._column(file, formats.CASE_MIX, self.types, fields.TYPE["mix"])
        self._column(file, formats.SUB_MIX, self.sub_types, fields.SUB_TYPE["mix"])
        if file.rows(formats.CASE_MIX):
            self.draft.locate(("case_mix",), file.place_of(formats.CASE_MIX))
        for index, line in reversed(file.rows(formats.SUB_MIX).items()):
            if index in self.sub_types:
                self.draft.locate(("sub_mix", self.sub_types[index].key[1]), line.place)
        return file

    def _sessions(self, path: Path) -> TextFile:
        file = parse(self.draft, path, {}, (formats.TYPES,))
        self._column(file, formats.TYPES, self.types, fields.TYPE["sessions"])
        return file

    def _targets(self, path: Path) -> TextFile:
        file = parse(self.draft, path, {}, (formats.TYPES, formats.SUB_TYPES))
        # Targets of the kind that this file lacks would belong to another plan.
        parts: list[TypeDraft | SubTypeDraft] = [*self.types.values(), *self.sub_types.values()]
        for part in parts:
            part.values["target"] = None
        self._column(file, formats.TYPES, self.types, fields.TYPE["target"])
        self._column(file, formats.SUB_TYPES, self.sub_types, fields.SUB_TYPE["target"])
        return file

    def _allocation(self, path: Path) -> TextFile:
        file = parse(self.draft, path, {}, (formats.ALLOCATION,))
        self.draft.allocation = []
        # A ward that does not exist is reported once, at the profile that names it.
        wards = {"", *(fold(values["name"] or "") for values in self.draft.wards)}
        described = [Field("label", "Description", "text"), fields.PLACEMENT["patients"]]
        for index, sub, line in self._matched(file, formats.ALLOCATION, self.sub_types, "sub type", 2):
            options, name = sub.wards or [""], sub.values["name"] or ""
            if not 1 <= index[2] <= len(options):
                message = f"{quoted(name)} has no ward option {index[2]}. Use 1 to {len(options)}."
                self.draft.report(line.place, message)
                continue
            ward = options[index[2] - 1]
            values = file.values(line, described[1:] if len(line.fields) == 1 else described)
            said, meant = values.get("label") or "", f"{name}@{ward}"
            if is_number(said):
                self.draft.report(line.place, _split_number(file, line))
            elif "@" in said and fold(ward) in wards and _squeezed(said) != _squeezed(meant):
                message = f"{label(index)} is {quoted(meant)}, but the row says {quoted(said)}. Correct one."
                self.draft.report(line.place, message)
            self.draft.locate(("allocation", len(self.draft.allocation)), line.place)
            owner = self.types[index[:1]].values["name"]
            self.draft.allocation.append(Placement(owner, name, ward, values["patients"]))
        return file

    def _extras(self, path: Path) -> TextFile:
        draft = self.draft
        groups = (
            ("hospital", formats.EXTRA_HOSPITAL, draft.hospital),
            ("option", formats.EXTRA_OPTIONS, draft.options),
        )
        keys = [formats.FORMAT, *(formats.key_of(each) for _, group, _ in groups for each in group)]
        sections = (formats.WARD_EXTRAS, formats.TYPE_EXTRAS, formats.RESOURCES, formats.USES, formats.STEPS)
        texts = [
            formats.key_of(each)
            for _, group, _ in groups
            for each in group
            if each.kind in ("text", "weights")
        ]
        later = [section for described in formats.LATER_FIELDS.values() for section in described]
        later += [formats.TIMETABLE, formats.CALENDAR, formats.WAITS, formats.WHAT_IFS]
        file = parse(draft, path, dict.fromkeys(keys, ()), (*sections, *later), texts)
        for kind, group, values in groups:
            for each in group:
                if line := file.settings.get(formats.key_of(each)):
                    values.update(file.values(line, [each]))
                    draft.locate((kind, each.key), line.place)
        for _, ward, line in self._matched(file, formats.WARD_EXTRAS, self.wards, "ward", 1):
            self._set_named(file, line, ward, formats.WARD_EXTRA_FIELDS)
        for _, owner, line in self._matched(file, formats.TYPE_EXTRAS, self.types, "patient type", 1):
            self._set_named(file, line, owner, formats.TYPE_EXTRA_FIELDS)
        resources: dict[Index, TypeDraft] = {}
        for index, line in file.rows(formats.RESOURCES).items():
            resources[index] = TypeDraft(
                ("resource", len(resources)), file.values(line, formats.RESOURCE_FIELDS)
            )
            draft.locate(resources[index].key, line.place)
            draft.resources.append(resources[index].values)
        owners: list[Mapping[Index, Any]] = [self.wards, self.types, self.sub_types, resources]
        for (noun, described), parts in zip(formats.LATER_FIELDS.items(), owners, strict=True):
            for section, each in described.items():
                for _, part, line in self._matched(file, section, parts, noun, section.depth):
                    self._set_named(file, line, part, [fields.TYPE["name"], each])
        for _, sub, line in self._matched(file, formats.USES, self.sub_types, "sub type", 2):
            draft.add_use(sub, file.values(line, list(fields.USE.values())), line.place)
        for _, sub, line in self._matched(file, formats.STEPS, self.sub_types, "sub type", 2):
            draft.add_step(sub, file.values(line, formats.STEP_FIELDS), line.place)
        self._times(file)
        return file

    def _times(self, file: TextFile) -> None:
        for index, owner, line in self._matched(file, formats.TIMETABLE, self.types, "patient type", 1):
            values = self._named(file, line, owner, [fields.TYPE["name"], *fields.DAYS.values()])
            self.draft.add_timetable_week(owner, values | {"week": index[1]}, line.place)
        for line in file.rows(formats.CALENDAR).values():
            self.draft.add_calendar_row(
                file.values(line, columns_for(fields.CALENDAR, line.at(2))), line.place
            )
        for _, owner, line in self._matched(file, formats.WAITS, self.types, "patient type", 1):
            values = self._named(file, line, owner, [fields.TYPE["name"], *fields.BAND.values()])
            self.draft.add_band(owner, values, line.place)
        for line in file.rows(formats.WHAT_IFS).values():
            self.draft.add_what_if(file.values(line, columns_for(fields.WHAT_IF, line.at(1))), line.place)

    def _matched(
        self, file: TextFile, section: Section, parts: Mapping[Index, _Part], noun: str, depth: int
    ) -> Iterator[tuple[Index, _Part, Line]]:
        """The section's rows, each with the part that the first `depth` of its numbers mean."""
        for index, line in file.rows(section).items():
            if index[:depth] in parts:
                yield index, parts[index[:depth]], line
            else:
                self.draft.report(
                    line.place, f"there is no {noun} {label(index[:depth])}. Correct the number."
                )

    def _every(
        self, file: TextFile, section: Section, parts: Mapping[Index, Any], noun: str
    ) -> Iterator[tuple[Index, Any, Line]]:
        """As `_matched`, for a section that needs a row for every part."""
        rows = file.sections.get(section, {})
        for index, part in parts.items():
            if index not in rows:
                missing = f"{label(index)} {quoted(part.values['name'])}"
                self.draft.report(
                    file.place_of(section), f'"{section.heading}" has no row for {missing}. Add it.'
                )
                for each in formats.PROFILE_FIELDS if section is formats.PROFILES else ():
                    self.draft.locate((*part.key, each.key), file.place_of(section))
        return self._matched(file, section, parts, noun, section.depth)

    def _column(self, file: TextFile, section: Section, parts: Mapping[Index, Any], described: Field) -> None:
        """A section of one number for each part, with or without the part's name before it."""
        if not file.sections.get(section):
            return
        noun = "patient type" if section.depth == 1 else "sub type"
        for _, part, line in self._every(file, section, parts, noun):
            if described.kind == "money" and _SPLIT_AMOUNT.fullmatch(",".join(line.fields)):
                line = Line(line.place, [",".join(line.fields)])
            name_alone = (
                fold(line.at(0)) == fold(part.values["name"] or "") and section is not formats.REVENUE
            )
            if len(line.fields) > 1 or name_alone:
                self._set_named(file, line, part, [fields.TYPE["name"], described])
            else:
                self._set(part, described, file.value(line, 0, described), line)

    def _named(self, file: TextFile, line: Line, part: TypeDraft, described: list[Field]) -> dict[str, Any]:
        values = file.values(line, described)
        said, name = values["name"], part.values["name"]
        if said and name and fold(said) != fold(name):
            message = f"this number belongs to {quoted(name)}, but the row says {quoted(said)}. Correct one."
            self.draft.report(line.place, _split_number(file, line) if is_number(said) else message)
        return values

    def _set_named(self, file: TextFile, line: Line, part: TypeDraft, described: list[Field]) -> None:
        values = self._named(file, line, part, described)
        for each in described[1:]:
            self._set(part, each, values[each.key], line)

    def _set(self, part: TypeDraft | SubTypeDraft, described: Field, value: object, line: Line) -> None:
        part.values[described.key] = value
        self.draft.locate((*part.key, described.key), line.place)


def _squeezed(text: str) -> str:
    return fold(text).replace(" ", "")


def _split_number(file: TextFile, line: Line) -> str:
    typed = quoted(file.separator.join(line.fields))
    return f"{typed} has a number where a name belongs. Correct the name or, if it is one number, quote it."
