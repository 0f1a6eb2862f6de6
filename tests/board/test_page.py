import httpx
import pytest


def test_the_page_needs_no_key_and_may_load_nothing_from_elsewhere(server):
    page = httpx.get(server.url, follow_redirects=True, trust_env=False)

    assert (page.status_code, page.url.path) == (200, "/board")
    policy = dict(part.split(" ", 1) for part in page.headers["content-security-policy"].split("; "))
    assert policy["default-src"] == "'none'"
    assert {sources for name, sources in policy.items() if name.endswith("-src")} == {"'none'", "'self'"}


@pytest.mark.parametrize("name", ["nothing.js", "shared", "..%2Fpage.py", "%00"])
def test_only_the_pages_own_files_are_served(server, name):
    assert server.admin.get(f"/board/{name}").json()["code"] == "unknown"
