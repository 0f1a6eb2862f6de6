"""What CADs really send is read as it was meant, and what may be misread is said."""

from datetime import UTC, datetime, timedelta


def test_blank_fields_and_numbers_as_text_keep_no_crew_off_the_board(metro):
    fire = metro.open(latitude="", alarm="2")
    seats = [{"id": 201, "radio": ""}, "202", {"id": "", "name": "Fir"}, {"id": " ", "name": ""}]

    fire.report("unit.checked_in", "", unit="L1", kind="", count="", members=seats)
    fire.report("air.reported", member="201", psi="4000")

    assert (fire.board()["personnel"], fire.board()["alarm"]) == (3, 2)


def test_a_time_can_be_seconds_or_milliseconds_since_1970(metro):
    fire, then = metro.open(), datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=1)
    seconds = int(then.timestamp())

    for given in (seconds, str(seconds), seconds * 1000, float(seconds)):
        assert datetime.fromisoformat(fire.report("unit.checked_in", given, unit="E1")["occurred_at"]) == then


def test_a_mistyped_query_parameter_is_named_but_never_stops_a_call(metro):
    fire = metro.open()
    routine, call = {"type": "par.started"}, {"type": "mayday.declared"}

    assert "did you mean status?" in metro.get("/v1/incidents?staus=open").json()["detail"]
    assert metro.get("/v1/incidents?_=123").status_code == 200
    assert metro.post(f"{fire.path}/events?dry=1", json=routine).json()["field"] == "dry"
    results = metro.ok("POST", f"{fire.path}/events?dry=1", [routine, call])["results"]
    assert [result["status"] for result in results] == [422, 201]


def test_a_mayday_does_not_carry_its_list_past_the_agency_check(metro):
    reports = [{"type": "mayday.declared"}, {"type": "unit.checked_in", "data": {"unit": "E1"}}]

    answer = metro.ok("POST", f"{metro.open().path}/events", reports, headers={"Fireground-Agency": "other"})

    assert [result["status"] for result in answer["results"]] == [201, 403]


def test_an_agency_with_no_time_zone_is_told_so_when_it_gives_a_local_time(server, metro):
    in_utc = server.admin.enrol(timezone="UTC")

    for api, is_told in ((metro, True), (in_utc, False)):
        report = api.open().send("par.started", "2026-03-14T02:21")
        query = api.get("/v1/incidents?since=2026-03-14")

        assert ("has set no time zone" in str(report.json().get("warnings"))) == is_told
        assert ("Fireground-Warning" in query.headers) == is_told


def test_a_long_list_is_answered_in_order(metro):
    reports = [{"type": "unit.checked_in", "data": {"unit": f"E{number}"}} for number in range(1, 400)]

    results = metro.ok("POST", f"{metro.open().path}/events", reports)["results"]

    assert [one["events"][0]["data"]["unit"] for one in results] == [f"{metro.agency}:E{n}" for n in range(1, 400)]


def test_a_filter_for_maydays_includes_a_drills_that_turns_real(metro):
    start, drill = metro.ok("GET", "/v1/feed?after=now")["next"], metro.open(drill=True)
    drill.report("mayday.declared"), drill.report("mayday.updated", text="x"), drill.report("mayday.updated", real=True)

    events = metro.ok("GET", "/v1/feed", params={"after": start, "type": "mayday.declared"})["events"]

    assert [event["mode"] for event in events] == ["drill", "live"]
    assert drill.timeline(type="mayday.declared") == events
