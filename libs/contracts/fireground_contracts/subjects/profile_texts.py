"""The text that an agency wrote for a profile. The published profile keeps neither its comments nor its `extends`."""

from .region import RegionFact


def profile_text_stream(agency: str, name: str) -> str:
    return f"@profile-text:{agency}:{name}"


class ProfileTextSaved(RegionFact):
    event_type = "profile.text_saved"

    version: str
    """The version of the profile that the text was published as."""
    text: str
