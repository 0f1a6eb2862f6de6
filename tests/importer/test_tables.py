import csv
import io
import zipfile
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

from fireground_accountability.admin.roster_file import RosterRow, read_roster

ROSTER = (Path(__file__).parents[2] / "examples/roster.csv").read_text(encoding="utf-8")
ROWS = list(csv.reader(io.StringIO(ROSTER)))


def delimited(delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(ROWS)
    return text.getvalue()


def workbook(rows, formats=None):
    book = openpyxl.Workbook()
    book.active.append(["The table is on the next sheet"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(name, content):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return saved.getvalue()


def test_the_example_roster_keeps_its_zeros_accents_and_lines():
    roster = read_roster(ROSTER.encode())

    assert len(roster) == 10
    assert roster[1] == RosterRow(3, "E1", "0587", "José Peña", "driver", "7002", "engine")
    assert roster[8].radio is None


SAVED = {
    "bom": ROSTER.encode("utf-8-sig"),
    "utf-16 with tabs": delimited("\t").encode("utf-16"),
    "cp1252 with semicolons": ("sep=;\r\n" + delimited(";")).encode("cp1252"),
    "a title and empty rows": ("Roster, B shift\n,,,\n" + ROSTER.replace("\n", "\n\n")).encode(),
    "upper-case headers": (",".join(ROWS[0]).upper() + ROSTER[ROSTER.index("\n") :]).encode(),
    "two pages": (ROSTER + ROSTER).encode(),
    "zeros guarded": ROSTER.replace("0412", '="0412"').encode(),
    "numbers dressed up": ROSTER.replace("7001", "7001.0").replace("7002", '"7,002"').encode(),
    "xlsx": workbook([["Roster"], [], *ROWS]),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_roster_reads_the_same_however_it_was_saved(form):
    def crews(raw):
        return [replace(row, line=0) for row in read_roster(raw)]

    assert crews(SAVED[form]) == crews(ROSTER.encode())


def test_a_workbook_keeps_the_zeros_that_it_shows():
    raw = workbook([["Apparatus", "Badge #", "First Name", "Last Name"], [], [7, 42, "Ana", "Ruiz"]], {"B3": "0000"})

    assert read_roster(raw) == [RosterRow(3, "7", "0042", "Ana Ruiz")]


def test_a_workbooks_own_dates_and_times_are_read(dry_run):
    header = ["Incident", "Unit", "Dispatched", "Arrived"]

    done = dry_run(workbook([header, [1, "E1", datetime(2025, 1, 2, 23, 59, 7), time(0, 4)]]))

    assert done.of("E1") == [("dispatched", "2025-01-03T05:59:07Z"), ("checked_in", "2025-01-03T06:04:00Z")]


def test_a_roster_is_refused_with_every_bad_line():
    with pytest.raises(ValueError) as refusal:
        read_roster(b'unit,member,name,radio\nE1,1,"Ana\nRuiz",70\n,2,,\nE2,1,,\nE2,3,,70\nE2,4,Bell, Jr,71\n')

    assert str(refusal.value).splitlines() == [
        "line 4: the unit is empty",
        "line 5: member '1' is already on 'E1', on line 2",
        "line 6: radio '70' is already with '1', on line 2",
        "line 7: it has 5 cells under a header of 4; quote a cell that holds the delimiter",
    ]


UNREADABLE = {
    "needs a column headed 'member'": b"unit,name\nE1,Ana\n",
    "no rows": b"unit,member\n",
    "larger than 5 MB": b"x" * 5_000_001,
    "unpacks to more than 5 MB": zipped("xl/sharedStrings.xml", b" " * 6_000_000),
    "not a readable .xlsx": zipped("notes.txt", b"hello"),
    "too many cells": workbook([{"A": "unit", "B": "member"}, *({"XFD": "x"} for _ in range(100))]),
    "old .xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "line 2 is not text": "unit,member,name\nE1,1,Иванов\n".encode("cp1251"),
    "line 3 is not text": "unit,member,name\nE1,1,José\n".encode() + b"E1,2,Zo\xeb\n",
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_file_that_cannot_be_a_roster_is_refused_with_its_cause(cause):
    with pytest.raises(ValueError, match=cause):
        read_roster(UNREADABLE[cause])
