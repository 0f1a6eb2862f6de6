"""Storing the text of an agency's profile, and giving an editor the text of any profile."""

from typing import Any

import yaml
from pydantic import BaseModel

from fireground_chassis.auth.dependencies import Trainer
from fireground_chassis.http.routing import new_router
from fireground_contracts.events import parse_event
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.profile_texts import ProfileTextSaved, profile_text_stream
from fireground_sop import library
from fireground_sop.language.profile import Profile

from ..context import Context, ContextDep

router = new_router(prefix="/v1", tags=["profiles"])
_WRITTEN_OUT = "# The uploaded text was not kept, so this is the stored profile, written out.\n"


class ProfileText(OutputModel):
    version: str
    text: str


@router.get("/agencies/{agency}/profiles/{name}/text")
async def get_profile_text(service: ContextDep, caller: Trainer, agency: str, name: str) -> ProfileText:
    """Returns the text that the agency last uploaded under this name, or else the shipped profile's file."""
    caller.require_agency(agency)
    await service.directory.refresh()
    if not (pin := service.directory.profile_named(agency, name)):
        raise Unknown(f"there is no profile {name[:80]}")
    if (agency, name) not in service.directory.latest_profiles and name in library.shipped_names():
        text = (library.SHIPPED_FOLDER / f"{name}.yaml").read_text(encoding="utf-8")
    elif (saved := await _last_saved(service, agency, name)) and saved.version == pin.version:
        text = saved.text
    else:
        text = written_out(service.profiles(pin))
    return ProfileText(version=pin.version, text=text)


async def save_text(service: Context, actor: str, agency: str, pin: Pin, text: str) -> None:
    fact = ProfileTextSaved(version=pin.version, text=text)
    if await _last_saved(service, agency, pin.name) != fact:
        await service.write_to_directory(actor, lambda: [fact], profile_text_stream(agency, pin.name))


def written_out(profile: Profile) -> str:
    """Write a stored profile as a file that means the same. It allows for the defaults that every file extends."""
    inherited = library.shipped(library.BASE).rules
    rules: dict[str, Any] = {name: None for name in inherited if name not in profile.rules}
    for name, rule in profile.rules.items():
        if rule != inherited.get(name):
            fields = _stated(rule).keys() | (_stated(inherited[name]).keys() if name in inherited else set())
            rules[name] = {field: value for field, value in rule.model_dump(mode="json").items() if field in fields}
    document = profile.model_dump(mode="json", exclude={"name", "rules"}) | {"rules": rules}
    return _WRITTEN_OUT + yaml.safe_dump(document, sort_keys=False, allow_unicode=True, width=120)


def _stated(model: BaseModel) -> dict[str, Any]:
    return model.model_dump(mode="json", exclude_defaults=True)


async def _last_saved(service: Context, agency: str, name: str) -> ProfileTextSaved | None:
    rows = await service.slow_database.rows(
        "SELECT body FROM accountability.journal WHERE stream = %s ORDER BY version DESC LIMIT 1",
        [profile_text_stream(agency, name)],
    )
    fact = parse_event(rows[0][0].encode()).fact if rows else None
    return fact if isinstance(fact, ProfileTextSaved) else None
