"""Settings, from `FIREGROUND_*` in the environment."""

from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, field_validator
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
