import csv
import io
import zipfile
from datetime import datetime, time
from pathlib import Path

import pytest

from fireground_accountability.admin.roster_file.crews import read_roster
from fireground_accountability.admin.roster_file.on_duty import DutyOptions
from fireground_files.layout import TableOptions
from tests.importer import workbooks

ROSTER = (Path(__file__).parents[2] / "examples/roster.csv").read_text(encoding="utf-8")
ROWS = list(csv.reader(io.StringIO(ROSTER)))


def delimited(delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(ROWS)
    return text.getvalue()


def workbook(rows, formats=None):
    return workbooks.workbook({"Notes": [["The table is on the next sheet"]], "Table": rows}, formats=formats)


def members(raw):
    crews, _ = read_roster(raw, TableOptions(), DutyOptions())
    return [(crew.unit, crew.kind, one.id, one.name, one.role, one.radio) for crew in crews for one in crew.members]


def zipped(name, content):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return saved.getvalue()


def test_the_example_roster_keeps_its_zeros_and_accents():
    roster = members(ROSTER.encode())

    assert len(roster) == 10
    assert roster[1] == ("E1", "engine", "0587", "José Peña", "driver", "7002")
    assert roster[8][-1] is None


SAVED = {
    "bom": ROSTER.encode("utf-8-sig"),
    "utf-16 with tabs": delimited("\t").encode("utf-16"),
    "cp1252 with semicolons": ("sep=;\r\n" + delimited(";")).encode("cp1252"),
    "a title and empty rows": ("Roster, B shift\n,,,\n" + ROSTER.replace("\n", "\n\n")).encode(),
    "upper-case headers": (",".join(ROWS[0]).upper() + ROSTER[ROSTER.index("\n") :]).encode(),
    "two pages": (ROSTER + ROSTER).encode(),
    "zeros guarded": ROSTER.replace("0412", '="0412"').encode(),
    "numbers dressed up": ROSTER.replace("7001", "7001.0").replace("7002", '"7,002"').encode(),
    "thousands grouped": ROSTER.replace("7001", "7.001").replace("7002", "7\xa0002").encode(),
    "full-width digits": ROSTER.replace("0412", "０４１２").encode(),
    "xlsx": workbook([["Roster"], [], *ROWS]),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_roster_reads_the_same_however_it_was_saved(form):
    assert members(SAVED[form]) == members(ROSTER.encode())


def test_a_workbook_keeps_the_zeros_that_it_shows():
    raw = workbook([["Apparatus", "Badge #", "First Name", "Last Name"], [], [7, 42, "Ana", "Ruiz"]], {"B3": "0000"})

    assert members(raw) == [("7", None, "0042", "Ana Ruiz", None, None)]


def test_a_workbooks_own_dates_and_times_are_read(dry_run):
    header = ["Incident", "Unit", "Dispatched", "Arrived"]

    done = dry_run(workbook([header, [1, "E1", datetime(2025, 1, 2, 23, 59, 7), time(0, 4)]]))

    assert done.of("E1") == [("dispatched", "2025-01-03T05:59:07Z"), ("checked_in", "2025-01-03T06:04:00Z")]


def test_a_roster_is_refused_with_every_bad_line():
    with pytest.raises(ValueError) as refusal:
        members(b'unit,member,name,radio\nE1,1,"Ana\nRuiz",70\n,2,,\nE2,1,Bo,\nE2,3,,70\nE2,4,Bell, Jr,71\n')

    assert str(refusal.value).splitlines() == [
        "line 4: the unit is empty",
        "line 5: member '1' is already 'Ana Ruiz', on line 2",
        "line 6: radio '70' is already with '1', on line 2",
        "line 7: it has 5 cells under a header of 4; quote a cell that holds the delimiter",
    ]


UNREADABLE = {
    "no column for member; name it with column=member=HEADER": b"unit,name\nE1,Ana\n",
    "no rows": b"unit,member\n",
    "larger than 5 MB": b"x" * 5_000_001,
    "unpacks to more than 5 MB": zipped("xl/sharedStrings.xml", b" " * 6_000_000),
    "not a readable .xlsx": zipped("notes.txt", b"hello"),
    "too many cells": workbook([{"A": "unit", "B": "member"}, *({"XFD": "x"} for _ in range(100))]),
    "more than 50,000 rows": b"unit,member\n" + b"E1,1\n" * 50_001,
    "a web page": b"<html><table><tr><td>unit</td></tr></table></html>",
    "old .xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "line 2 is not text": "unit,member,name\nE1,1,Иванов\n".encode("cp1251"),
    "line 3 is not text": "unit,member,name\nE1,1,José\n".encode() + b"E1,2,Zo\xeb\n",
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_file_that_cannot_be_a_roster_is_refused_with_its_cause(cause):
    with pytest.raises(ValueError, match=cause):
        members(UNREADABLE[cause])
