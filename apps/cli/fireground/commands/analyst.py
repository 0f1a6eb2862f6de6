"""`fireground analyst`"""

import re
import secrets
from typing import Annotated, Any

import psycopg
import typer
from psycopg.sql import SQL, Identifier, Literal

from ..postgres.databases import Data, database_of
from ..postgres.programs import PostgresError
from ..terminal import fail, say

_MARK = "A fireground analyst"
_LET_IN = """
    ALTER ROLE {login} LOGIN PASSWORD {password} CONNECTION LIMIT 5;
    ALTER ROLE {login} SET default_transaction_read_only = on;
    ALTER ROLE {login} SET search_path = analytics;
    ALTER ROLE {login} SET statement_timeout = '60s';
    ALTER ROLE {login} SET idle_in_transaction_session_timeout = '30s';
    GRANT CONNECT ON DATABASE {database} TO {login};
    GRANT USAGE ON SCHEMA analytics TO {login};
    GRANT SELECT ON ALL TABLES IN SCHEMA analytics TO {login}"""
_SHUT_OUT = """
    REVOKE ALL ON ALL TABLES IN SCHEMA analytics FROM {login};
    REVOKE ALL ON SCHEMA analytics FROM {login};
    REVOKE ALL ON DATABASE {database} FROM {login};
    DROP ROLE {login}"""


def analyst(
    name: Annotated[str, typer.Argument(help="The Postgres login.")] = "analyst",
    remove: Annotated[bool, typer.Option("--remove", help="Remove the login.")] = False,
    data: Data = None,
) -> None:
    """Make a Postgres login that reads the `analytics` views and nothing else, or give it a new password."""
    if not re.fullmatch(r"(?!pg_)[a-z][a-z0-9_]{0,62}", name):
        fail(f"{name[:80]!r} should be lower-case letters, digits and underscores, and not start with pg_")
    password = secrets.token_urlsafe(24)
    try:
        with database_of(data) as url, psycopg.connect(url, connect_timeout=10) as connection:
            database = connection.info.dbname
            _change(connection, name, None if remove else password)
    except PostgresError as error:
        fail(error)
    except psycopg.errors.InsufficientPrivilege as error:
        fail(f"{error.diag.message_primary}; run this as a database user that has CREATEROLE and owns the views")
    except psycopg.Error as error:
        fail(f"the database: {error}".strip())
    if remove:
        say(f"Removed {name}.")
    else:
        say(f"login     {name}\npassword  {password}\ndatabase  {database}\n")
        say("The password is shown only now. It reads every agency's figures, in the schema analytics.")
        say("A data folder's Postgres takes connections while `fireground serve --postgres-port PORT` runs.")


def _change(connection: psycopg.Connection[Any], name: str, password: str | None) -> None:
    """Make the login or set its password. With no password, remove the login."""
    owns = connection.execute(
        "SELECT pg_has_role(nspowner, 'USAGE') FROM pg_namespace WHERE nspname = 'analytics'"
    ).fetchone()
    if owns is None:
        fail("this database has no analytics views yet; start the server on it once")
    if not owns[0]:
        fail("this database user cannot grant the views; run this as their owner, with CREATEROLE, or as a superuser")
    found = connection.execute(
        "SELECT shobj_description(oid, 'pg_authid') FROM pg_roles WHERE rolname = %s", [name]
    ).fetchone()
    if found and found[0] != _MARK:
        fail(f"the role {name} exists and is not an analyst's; choose another name")
    names = {"login": Identifier(name), "database": Identifier(connection.info.dbname)}
    if password is None:
        if not found:
            fail(f"there is no analyst {name}")
        connection.execute(SQL(_SHUT_OUT).format(**names))
        return
    if not found:
        connection.execute(SQL("CREATE ROLE {0}; COMMENT ON ROLE {0} IS {1}").format(Identifier(name), Literal(_MARK)))
    # Hashed here, so that the server's log can never hold it.
    hashed = connection.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256").decode()
    connection.execute(SQL(_LET_IN).format(**names, password=Literal(hashed)))
