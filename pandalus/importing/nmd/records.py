"""The stations, catch samples and individuals of NMD biotic XML, read a station at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from lxml import etree

from pandalus.importing.sources import Source
from schemas import Problem
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.problems import capped, refuse

_FORMATS = "http://www.imr.no/formats/nmdbiotic/"
_VERSIONS = ("v3", "v3.1")
_MISSION_KEY = ("missiontype", "startyear", "platform", "missionnumber")
_PLACE = ("file", "line", "haul_id")
Fields = dict[str, Any]


@dataclass(frozen=True)
class _Level:
    """The fields that are kept of one kind of element. Amounts cannot be negative."""

    codes: str
    amounts: str
    signed: str = ""

    @property
    def names(self) -> list[str]:
        return [*_PLACE, *f"{self.codes} {self.amounts} {self.signed}".split()]


_STATION = _Level(
    "cruise platform catchplatform platformname serialnumber station stationtype gear "
    "gearcondition samplequality haulvalidity stationstartdate stationstarttime stationstopdate "
    "stationstoptime",
    "startyear distance vesselspeed trawldoorspread wingspread bottomdepthstart bottomdepthstop "
    "bottomdepthmean",
    "latitudestart longitudestart latitudeend longitudeend fishingdepthtemperature",
)
_SAMPLE = _Level(
    "catchcategory catchpartnumber aphia commonname scientificname foreignobject "
    "catchproducttype sampleproducttype lengthmeasurement",
    "catchweight catchcount lengthsampleweight lengthsamplecount",
)
_INDIVIDUAL = _Level(
    "sex lengthresolution individualproducttype", "sample length individualweight readings", "age"
)


@dataclass(frozen=True)
class Records:
    """A table for each level. An individual's ``sample`` is the label of its catch sample."""

    stations: pd.DataFrame
    samples: pd.DataFrame
    individuals: pd.DataFrame


def read_records(sources: Sequence[Source], found: Findings) -> Records:
    """Read the files, and raise every faulty number at once."""
    stations: list[tuple] = []
    samples: list[tuple] = []
    individuals: list[tuple] = []
    keys = _STATION.names, _SAMPLE.names, _INDIVIDUAL.names
    for source in _xml_files(sources, found):
        for station, element in _stations(source):
            place = {"file": source.name, "haul_id": station["haul_id"]}
            stations.append(tuple(map((station | place).get, keys[0])))
            for sample in element.iterchildren("{*}catchsample"):
                for animal in sample.iterchildren("{*}individual"):
                    fields = _individual(animal) | place | {"sample": len(samples)}
                    individuals.append(tuple(map(fields.get, keys[2])))
                samples.append(tuple(map((_fields(sample) | place).get, keys[1])))
    if not stations:
        remedy = "Give a cruise's biotic file, with its fishstation elements."
        raise refusal(found.table, "There are no stations.", remedy)
    levels = (stations, _STATION), (samples, _SAMPLE), (individuals, _INDIVIDUAL)
    records = Records(*(_typed(rows, level, found) for rows, level in levels))
    refuse(found.problems)
    return records


def faults(rows: pd.DataFrame, column: str, message: str, remedy: str) -> list[Problem]:
    """The same problem for each of these records, at the line on which its element starts."""
    values = rows[column].astype("str").fillna("")
    return capped(
        Problem(message, remedy, file, int(line), column, value)
        for file, line, value in zip(rows["file"], rows["line"], values, strict=True)
    )


def _xml_files(sources: Sequence[Source], found: Findings) -> Iterator[Source]:
    for source in sources:
        if source.from_zip and not source.name.lower().endswith(".xml"):
            found.notice("left_out", "File not read", f"{source.name} is not an XML file.")
        else:
            yield source


def _stations(source: Source) -> Iterator[tuple[Fields, etree._Element]]:
    """Each station's fields with its mission's, and its element, which is then freed."""
    safe = {"resolve_entities": False, "load_dtd": False, "no_network": True}
    try:
        with source.path.open("rb") as file:
            _check_format(next(etree.iterparse(file, ("start",), **safe))[1], source.name)
            file.seek(0)
            for _, element in etree.iterparse(
                file, tag="{*}fishstation", remove_comments=True, remove_pis=True, **safe
            ):
                yield _station(element), element
                _free(element)
    except etree.XMLSyntaxError as error:
        message = f"This is not XML, or it is damaged or cut short ({error.msg})."
        remedy = "Download or export the file again."
        raise refusal(source.name, message, remedy, error.lineno or None) from error


def _free(station: etree._Element) -> None:
    """Empty a station that has been read, and remove the one before, which the parser has left."""
    station.clear(keep_tail=True)
    if (earlier := station.getprevious()) is not None and earlier.tag == station.tag:
        station.getparent().remove(earlier)


def _check_format(root: etree._Element, name: str) -> None:
    if root.getroottree().docinfo.doctype:
        message = "The file has a DOCTYPE, which NMD biotic has not. Entities are never expanded."
        raise refusal(name, message, "Download or export the file again.")
    tag = etree.QName(root)
    namespace = tag.namespace or ""
    if not namespace.startswith(_FORMATS) or tag.localname not in ("missions", "mission"):
        message = f"This is not NMD biotic XML: its first element is {root.tag}."
        raise refusal(name, message, f"Give a file whose missions are in {_FORMATS}v3.1.")
    if (version := namespace.removeprefix(_FORMATS)) not in _VERSIONS:
        message = f"This is NMD biotic {version}; only {' and '.join(_VERSIONS)} are read."
        raise refusal(name, message, "Download it as v3.1, or convert it with RstoxData.")


def _fields(element: etree._Element) -> Fields:
    """An element's attributes, and the text of those children that have any."""
    fields: Fields = {**element.attrib, "line": element.sourceline}
    for child in element:
        if text := (child.text or "").strip():
            fields[child.tag.rpartition("}")[2]] = text
    return fields


def _station(element: etree._Element) -> Fields:
    fields = _fields(element.getparent()) | _fields(element)
    fields.setdefault("cruise", "_".join(fields.get(name, "") for name in _MISSION_KEY))
    return fields | {"haul_id": f"{fields['cruise']}:{fields.get('serialnumber')}"}


def _individual(element: etree._Element) -> Fields:
    """An animal with its preferred age, or else its first and the number of differing readings."""
    fields = _fields(element)
    readings = [_fields(each) for each in element.iterchildren("{*}agedetermination")]
    if preferred := fields.get("preferredagereading"):
        named = [each for each in readings if each.get("agedeterminationid") == preferred]
        readings = named or readings
    ages = [each["age"] for each in readings if "age" in each]
    return fields | {"age": next(iter(ages), None), "readings": len(set(ages))}


def _typed(rows: list[tuple], level: _Level, found: Findings) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=level.names, dtype=object)
    for name in f"{level.amounts} {level.signed}".split():
        numbers = pd.to_numeric(frame[name], errors="coerce").astype(float)
        unread = frame[name].notna() & ~np.isfinite(numbers)
        found.problems += faults(frame[unread], name, "Not a number.", "Correct it.")
        if name in level.amounts.split():
            remedy = "Correct it, or remove the element if the value is unknown."
            found.problems += faults(frame[numbers < 0], name, "Negative.", remedy)
        frame[name] = numbers
    return frame.astype(dict.fromkeys(["file", "haul_id", *level.codes.split()], "str"))
