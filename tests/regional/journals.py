"""What the three journals hold."""

import psycopg

SERVICES = ("accountability", "dispatch", "notifier")


def rows(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchall()


def written(url):
    return [rows(url, f"SELECT body, report, digest FROM {name}.feed ORDER BY stream, seq") for name in SERVICES]


def is_relayed(url):
    behind = "SELECT FROM {0}.journal WHERE position > (SELECT position FROM {0}.cursors WHERE reader = 'relay')"
    return not any(rows(url, behind.format(name)) for name in SERVICES)
