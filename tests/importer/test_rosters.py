"""Rosters as departments keep them. Each is read as a person would read it, or the open choice is named."""

import pytest

from fireground_accountability.admin.roster_file.crews import read_roster
from fireground_accountability.admin.roster_file.on_duty import DutyOptions
from fireground_files.layout import TableOptions
from fireground_files.reading import ChoiceNeeded
from tests.importer.workbooks import workbook

HEADER = "Unit,Member ID,Name\n"
ALDER, BIRCH, CEDAR = "E1,101,Alder\n", "E1,102,Birch\n", "L1,201,Cedar\n"
EVERYONE = {"E1": ["101", "102"], "L1": ["201"]}


def read(file, sheets=(), hidden_rows=False, columns=(), **duty):
    raw = file.encode() if isinstance(file, str) else file
    return read_roster(raw, TableOptions(columns, sheets, hidden_rows), DutyOptions(**duty))


def crews(file, **options):
    return {crew.unit: [one.id for one in crew.members] for crew in read(file, **options)[0] if crew.members}


LAYOUTS = {
    "a sheet for each station, with its own columns": workbook(
        {"Station 1": HEADER + ALDER + BIRCH, "Phones": "Name,Phone\nAlder,555", "Station 2": "Badge,Rig\n201,L1"}
    ),
    "a sheet that repeats the others": workbook({"All": HEADER + ALDER + BIRCH + CEDAR, "Ladder": HEADER + CEDAR}),
    "an old sheet that is hidden": workbook(
        {"Today": HEADER + ALDER + BIRCH + CEDAR, "Old": HEADER + "E1,9,Yew"}, hidden_sheets=["Old"]
    ),
    "merged units under a merged heading": workbook(
        {"S": HEADER + "Station 1\n" + ALDER + ",102,Birch\n" + CEDAR}, merged=["A2:C2", "A3:A4"]
    ),
    "a hidden row": workbook({"S": HEADER + ALDER + "E1,9,Yew\n" + BIRCH + CEDAR}, hidden_rows=[3]),
    "a name struck through": workbook({"S": HEADER + ALDER + "E1,9,Yew\n" + BIRCH + CEDAR}, struck=["C3"]),
    "a note beside the table": workbook({"S": HEADER + ALDER + "E1,102,Birch,,new helmet\n" + CEDAR}),
    "merged units saved as CSV": HEADER + ALDER + ",102,Birch\n" + CEDAR,
    "a ditto mark": HEADER + ALDER + "ditto,102,Birch\n" + CEDAR,
    "a spreadsheet's counts": HEADER + ALDER + BIRCH + "E1 Count,2,\n" + CEDAR + "On duty,3,\nGrand Count,3,\n",
    "units as headings": HEADER + "E1,,\n,101,Alder\n,102,Birch\nL1,,\n,201,Cedar\n",
    "stations as headings": HEADER + "Station 1,,\n" + ALDER + BIRCH + "Station 2\n" + CEDAR,
    "headings in the name column": "Name,Unit,ID\nStation 1\nAlder,E1,101\nBirch,E1,102\nStation 2\nCedar,L1,201\n",
    "a second table with other columns": HEADER + ALDER + BIRCH + "\nName,Badge,Unit,Rank\nCedar,201,L1,Lt\n",
    "pages": f"Roster\n{HEADER}{ALDER}Printed 3/14/2025,Page 1 of 2\nRoster\n{HEADER}{BIRCH}{CEDAR}(3 rows)\n",
    "subtotals": HEADER + ALDER + BIRCH + "E1 Total,2,\n" + CEDAR + "L1,Total,1\nTotal on duty:,3,\nCount,3,\n",
    "vacancies": HEADER + ALDER + "E1,0,OPEN\nE1,TBD,\nE1,9999,** Vacant **\n" + BIRCH + CEDAR + "M1,,\nM1,-,-\n",
    "a header of two rows": "Unit,Employee,\n,ID,Name\n" + ALDER + BIRCH + CEDAR,
    "one shift": "Shift,Unit,ID\nA,E1,101\na,E1,102\n,L1,201\n",
    "only working codes": "Unit,ID,Work Code\nE1,101,Regular\nE1,102,Overtime\nL1,201,\n",
    "hours that a whole crew shares": "Unit,ID,From,Through\nE1,101,7:00,7:00\nE1,102,7:00,7:00\nL1,201,8:00,17:00\n",
    "an officer's seat": "Unit,ID,Seat\nE1,101,OFF\nE1,102,DRV\nL1,201,OFF\n",
    "radios that nobody has": "Unit,ID,Radio\nE1,101,none\nE1,102,None\nL1,201,0\n",
    "a member listed twice": HEADER + ALDER + BIRCH + "e1,101,ALDER\n" + CEDAR,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_roster_is_read_as_a_person_would_read_it(layout):
    assert crews(LAYOUTS[layout]) == EVERYONE


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if isinstance(LAYOUTS[name], str)])
def test_every_row_is_a_header_or_is_used_or_is_named_as_ignored(layout):
    _, reading = read(LAYOUTS[layout])

    headers = len(reading.tables) + (layout == "a header of two rows")
    used = sum(table.rows_used for table in reading.tables)
    assert headers + used + len(reading.ignored_rows) == len([line for line in LAYOUTS[layout].splitlines() if line])


def with_column(header, alder, birch):
    return f"Unit,Member ID,Name,{header}\nE1,101,Alder,{alder}\nE1,102,Birch,{birch}\n"


CHOICES = {
    "a shift column": (with_column("Platoon", "1", "2"), "shift", ["1", "2"], {"shifts": ["1"]}),
    "shifts under an unknown header": (with_column("Rota", "A Shift", "B Shift"), "shift", None, {"shifts": ["a"]}),
    "shifts as headings": (f"A Shift\n{HEADER}{ALDER}B Shift\n{CEDAR}", "shift", None, {"shifts": ["A"]}),
    "shifts written once": ("Shift,Unit,ID\nA,E1,101\nB,E1,102\n,E1,103\n", "shift", ["A", "B"], {"shifts": ["A"]}),
    "shifts as sheets": (
        workbook({"Shift A": HEADER + ALDER, "Shift B": HEADER + CEDAR}),
        "shift",
        ["Shift A", "Shift B"],
        {"shifts": ["A"]},
    ),
    "letters as sheets": (workbook({"A": HEADER + ALDER, "B": HEADER + CEDAR}), "shift", ["A", "B"], {"shifts": ["A"]}),
    "days as columns": (
        with_column("Mon,Tue", "X,", ",X"),
        "column",
        ["work_code=Mon", "work_code=Tue"],
        {"columns": ["work_code=Mon"], "codes": ["X"]},
    ),
    "days as sheets": (
        workbook({"Mon": HEADER + ALDER, "Tue": HEADER + BIRCH}),
        "sheet",
        ["Mon", "Tue"],
        {"sheets": ["mon"]},
    ),
    "a sheet without IDs": (
        workbook({"One": HEADER + ALDER, "Two": "Unit,Name\nL1,Cedar"}),
        "sheet",
        ["One"],
        {"sheets": ["One"]},
    ),
    "a sheet without a header": (
        workbook({"One": HEADER + ALDER, "Two": CEDAR}),
        "sheet",
        ["One"],
        {"sheets": ["One"]},
    ),
    "days as headings": (f"{HEADER}Monday\n{ALDER}Tuesday\n{BIRCH}", "group", None, {"groups": ["Monday"]}),
    "two departments": (with_column("Agency", "Metro", "County"), "group", None, {"groups": ["metro"]}),
    "two dates": (with_column("Date", "3/14/2025", "3/15/2025"), "date", None, {"dates": ["2025-03-14"]}),
    "a leave code": (with_column("Status", "REG", "SL"), "on_duty", ["REG", "SL"], {"codes": ["reg"]}),
    "a leave column": (with_column("Leave", "", "X"), "on_duty", ["(blank)", "X"], {"codes": ["(blank)"]}),
    "a tick for duty": (with_column("On Duty", "Y", "N"), "on_duty", ["Y", "N"], {"codes": ["Y"]}),
    "leave in a note": (with_column("Notes", "new", "out sick"), "on_duty", None, {"codes": ["(blank)"]}),
    "leave after a name": (f"{HEADER}{ALDER}E1,102,Birch (vac)\n", "on_duty", None, {"codes": ["(blank)"]}),
    "leave as a unit": (f"{HEADER}{ALDER}OFF,102,Birch\n", "on_duty", None, {"codes": ["(blank)"]}),
    "leave as a heading": (f"{HEADER}{ALDER}Off duty\n,102,Birch\n", "on_duty", None, {"codes": ["(blank)"]}),
    "a split shift": (with_column("From,To", "19:00,07:00", "07:00,19:00"), "at", ["07:00", "19:00"], {"at": "02:00"}),
    "hours in one cell": (with_column("Hours", "0700-1900", "1900-0700"), "at", None, {"at": "7:00"}),
}


@pytest.mark.parametrize("case", CHOICES)
def test_an_ambiguous_roster_names_its_choice_and_the_option_makes_it(case):
    file, option, candidates, answer = CHOICES[case]

    with pytest.raises(ChoiceNeeded, match=f"{option}=") as asked:
        read(file)

    assert asked.value.option == option
    assert candidates in (None, asked.value.candidates)
    assert crews(file, **answer) == {"E1": ["101"]}


def test_the_shifts_may_share_their_seats_radios():
    assert crews(with_column("Shift,Radio", "A,7101", "B,7101"), shifts=["B"]) == {"E1": ["102"]}


def test_a_choice_that_matches_nobody_is_not_passed_over():
    file = with_column("Shift", "A", "B")

    with pytest.raises(ChoiceNeeded, match="no member has the shift 'C'"):
        read(file, shifts=["C"])
    assert [note.text for note in read(file, shifts=["A", "C"])[1].notes] == ["no member has the shift 'C'"]


def test_options_read_what_would_be_passed_over():
    file = workbook({"Notes": "", "Old": "Car,Who\nE1,101\nE1,102"}, hidden_rows=[3], hidden_sheets=["Old"])

    assert crews(file, sheets=["Old"], hidden_rows=True, columns=["unit=Car", "member=Who"]) == {"E1": ["101", "102"]}


def test_two_units_in_one_cell_are_cross_staffed():
    assert crews(HEADER + "E1/BR1,101,Alder\nM12/2,102,Birch\n") == {"E1": ["101"], "BR1": ["101"], "M12/2": ["102"]}


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (HEADER + ALDER + BIRCH + ",201,Cedar\n", "line 4: the unit is empty"),
        (HEADER + ALDER + "\n,201,Cedar\n", "line 4: the unit is empty"),
        (HEADER + ALDER + ",1,\n", "line 3: the unit is empty"),
        (HEADER + ALDER + "E1,,Birch\n", "line 3: the member is empty"),
        (HEADER + ALDER + ",,Birch\n", "line 3: the member is empty"),
        (HEADER + "E1,101/102,Alder/Birch\n", "line 2: the member '101/102' is a list"),
        ("Unit,ID,Radio\nE1,101,#REF!\n", "line 2: the radio is the spreadsheet error"),
        ("Station,Unit,ID\n1,Engine,101\n2,Engine,201\n", "line 3: more than one station has"),
        ("Type,Unit,ID\nEngine,1,101\nLadder,1,201\n", "line 3: '1' is both engine and ladder"),
        ("Unit,ID,,Unit,ID\nE1,101,,L1,201\n", "unit could be column 1"),
        (workbook({"S": HEADER + ALDER}, hidden_rows=[2]), r"ignored \(hidden\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "workbook",
)
def test_a_roster_that_would_give_a_wrong_crew_is_refused(file, cause):
    with pytest.raises(ValueError, match=cause):
        read(file)
