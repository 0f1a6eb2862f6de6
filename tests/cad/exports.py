"""Made-up call exports, in the shape that Tyler New World writes."""

NAMESPACES = (
    'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" '
    'xmlns="http://www.newworldsystems.com/Aegis/CAD/Peripheral/CallExport/2011/02"'
)
PRIVATE = ("Quillfeather", "555-0177", "Marrowby", "ZX-4410")


def elements(**parts):
    return "".join(f"<{tag}>{text}</{tag}>" if text else f'<{tag} i:nil="true"/>' for tag, text in parts.items())


def export(
    call="4410", agencies=("Police", "Fire"), arrived="2026-03-14 02:14:31Z", closed=None, flag=None, root="Call"
):
    is_closed = "true" if (closed if flag is None else flag) else "false"
    contexts = [elements(AgencyType=one, CallType=f"{one} call", RadioChannel="Tac 1") for one in agencies]
    incidents = [elements(AgencyType=one, Jurisdiction=f"{one}-1") for one in agencies]
    crew = [
        elements(FirstName="Ann", LastName="Ríos", IDNumber="101", IsPrimaryOfficer="true"),
        elements(FirstName="Bo", LastName="Birch", IDNumber=None, ShieldNumber=None),
    ]
    times = elements(DispatchDateTime="2026-03-14 02:10:04Z", EnrouteDateTime=None, ArriveDateTime=arrived)
    times += elements(ClearDateTime="0001-01-01T00:00:00")
    personnel = "".join(elements(UnitPersonnel=one) for one in crew)
    units = [
        elements(UnitNumber="E1", Type="Engine", Jurisdiction="Fire-1", Personnel=personnel) + times,
        elements(UnitNumber="P9", Type="Patrol", Jurisdiction="Police-1") + times,
    ]
    body = elements(
        AgencyContexts="".join(elements(AgencyContext=one) for one in contexts),
        AlarmLevel="0",
        AssignedUnits="".join(elements(Unit=one) for one in units),
        CallId=call,
        CallerName="Quillfeather",
        CallerPhone="555-0177",
        CloseDateTime=closed,
        ClosedFlag=is_closed,
        CreateDateTime="2026-03-14 02:09:30Z",
        Incidents="".join(elements(Incident=one) for one in incidents),
        Location=elements(FullAddress="12 Mill Lane", LatitudeY="-361", LongitudeX="-361"),
        Narratives=elements(Narrative=elements(Text="Marrowby is upstairs")),
        NatureOfCall="Quillfeather smells smoke",
        Persons=elements(Person=elements(LastName="Marrowby")),
        Vehicles=elements(Vehicle=elements(LicensePlate="ZX-4410")),
    )
    return f'<?xml version="1.0" encoding="utf-8"?><{root} {NAMESPACES}>{body}</{root}>'
