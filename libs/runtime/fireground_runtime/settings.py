"""Settings, from `FIREGROUND_*` in the environment."""

from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FIREGROUND_", env_ignore_empty=True, hide_input_in_errors=True)

    database_url: SecretStr | None = None
    admin_key: SecretStr | None = None
    rate_limit: Annotated[float, Field(ge=0)] = 1000
    webhook_allow: Annotated[list[IPv4Network | IPv6Network], NoDecode] = []
    public_url: str | None = None
    self_test_seconds: Annotated[float, Field(ge=0)] = 900
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_issuer: Annotated[str, Field(pattern=r"^(https://.|http://(127\.0\.0\.1|localhost)(:\d+)?(/|$))")] | None = (
        None
    )
    oidc_scopes: str = "openid profile email"
    oidc_groups_claim: str = "groups"
    oidc_hours: Annotated[float, Field(gt=0, le=168)] = 12

    kafka_brokers: str | None = None
    kafka_prefix: Annotated[str, Field(pattern=r"^[A-Za-z0-9._-]{1,100}$")] = "fireground"
    kafka_partitions: Annotated[int, Field(ge=1)] = 12
    kafka_replication: Annotated[int, Field(ge=1)] | None = None
    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "SCRAM-SHA-512"
    kafka_username: str | None = None
    kafka_password: SecretStr | None = None
    kafka_ca_file: str | None = None
    kafka_cert_file: str | None = None
    kafka_key_file: str | None = None

    @field_validator("webhook_allow", mode="before")
    @classmethod
    def _networks(cls, value: Any) -> Any:
        is_text = isinstance(value, str)
        return [ip_network(one, strict=False) for one in value.replace(",", " ").split()] if is_text else value

    @field_validator("oidc_issuer")
    @classmethod
    def _sign_in_is_complete(cls, issuer: str | None, info: ValidationInfo) -> str | None:
        if issuer and not (info.data.get("oidc_client_id") and info.data.get("public_url")):
            raise ValueError("signing in also needs FIREGROUND_OIDC_CLIENT_ID and FIREGROUND_PUBLIC_URL")
        return issuer
