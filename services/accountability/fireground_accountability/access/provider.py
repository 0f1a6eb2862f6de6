"""The region's OpenID Connect provider. Authlib runs the authorization code flow with PKCE, and checks the ID token."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

from fireground_chassis.directory import digest_of
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Forbidden, Unavailable, Unknown
from fireground_runtime.settings import Settings

TIMEOUT_SECONDS = 8


class SignInStart(OutputModel):
    """The browser keeps all but `url` until it comes back, so that any replica can finish the sign-in."""

    url: str
    """The provider's page, to send the browser to."""
    state: str
    """The provider sends this back. The browser must ignore an answer that has another."""
    nonce: str
    code_verifier: str


class Identity(NamedTuple):
    person: str
    name: str
    groups: list[str]


async def start(settings: Settings, page: str) -> SignInStart:
    """Ask the provider where to sign in. A tablet therefore stays on its board while the provider is down."""
    async with _client(settings) as client:
        # A tablet is shared, so the provider must not take the next person for the last one.
        options = {"prompt": "login"} if page == "board" else {}
        return SignInStart(**await client.create_authorization_url(_return_address(settings, page), **options))


async def finish(settings: Settings, page: str, code: str, nonce: str, code_verifier: str) -> Identity:
    async with _client(settings) as client:
        token = await client.fetch_access_token(_return_address(settings, page), code=code, code_verifier=code_verifier)
        expected = {"iss": client.server_metadata["issuer"], "aud": settings.oidc_client_id}
        checks = {claim: {"essential": True, "value": value} for claim, value in expected.items()}
        claims = await client.parse_id_token(token, nonce, checks)
        if claims is None:
            raise Forbidden("the identity provider sent no ID token; FIREGROUND_OIDC_SCOPES must include openid")
        # Some providers give a person's groups and name only when they are asked for them.
        is_complete = _groups_in(claims, settings.oidc_groups_claim) and "name" in claims
        if not is_complete and "userinfo_endpoint" in client.server_metadata:
            more = await client.userinfo(token=token)
            claims = {**more, **claims} if more.get("sub") == claims["sub"] else claims
    person = digest_of(f"{claims['iss']} {claims['sub']}")[:16]
    return Identity(person, _name_in(claims), _groups_in(claims, settings.oidc_groups_claim))


def _return_address(settings: Settings, page: str) -> str:
    return f"{(settings.public_url or '').rstrip('/')}/{page}"


def _name_in(claims: Mapping[str, Any]) -> str:
    """Give a name such as `Dana Alder (dalder)`. The login tells apart two people with the same name."""
    name, login = claims.get("name"), claims.get("preferred_username") or claims.get("email") or claims["sub"]
    full = f"{str(name)[:90]} ({str(login)[:100]})" if name else f"{str(login)[:100]} (signed in)"
    return "".join(filter(str.isprintable, full))


def _groups_in(claims: Mapping[str, Any], claim: str) -> list[str]:
    """Read the groups from a claim, or from a path into one such as `realm_access.roles`."""
    found: Any = claims
    for part in [claim] if claim in claims else claim.split("."):
        found = found.get(part) if isinstance(found, Mapping) else None
    return [group for group in (found if isinstance(found, list) else [found]) if isinstance(group, str)]


@asynccontextmanager
async def _client(settings: Settings) -> AsyncIterator[Any]:
    """Yield a client that has just read the provider's description, and turn its failures into refusals."""
    if not settings.oidc_issuer:
        raise Unknown("this server has no identity provider; use a key")
    client, refused, failed = await asyncio.to_thread(_new_client, settings)
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            issuer = (await client.load_server_metadata()).get("issuer")
            if str(issuer).rstrip("/") != settings.oidc_issuer.rstrip("/"):
                raise Unavailable(f"the identity provider calls itself {str(issuer)[:200]}; see FIREGROUND_OIDC_ISSUER")
            yield client
    except refused as error:
        raise Forbidden(f"the sign-in was not accepted ({str(error)[:200]}); start again") from None
    except failed as error:
        raise Unavailable(f"the identity provider does not answer ({type(error).__name__}); use a key") from None


def _new_client(settings: Settings) -> tuple[Any, tuple[type[Exception], ...], tuple[type[Exception], ...]]:
    """Return a client, the errors that mean a refusal, and the errors that mean no usable answer.

    Loading these libraries and the trusted certificates is slow, so it is done in a thread and only when needed.
    """
    import httpx2
    from authlib.common.errors import AuthlibBaseError
    from authlib.integrations.starlette_client import OAuth
    from joserfc.errors import JoseError

    options = {"scope": settings.oidc_scopes, "code_challenge_method": "S256", "verify": httpx2.create_ssl_context()}
    client = OAuth().register(
        "provider",
        client_id=settings.oidc_client_id,
        client_secret=settings.oidc_client_secret and settings.oidc_client_secret.get_secret_value(),
        server_metadata_url=f"{(settings.oidc_issuer or '').rstrip('/')}/.well-known/openid-configuration",
        client_kwargs=options,
    )
    return client, (AuthlibBaseError, JoseError), (httpx2.HTTPError, TimeoutError, ValueError)
