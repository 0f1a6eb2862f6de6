"""However rotations and revocations race, a key is replaced by at most one other."""

from concurrent.futures import ThreadPoolExecutor

from tests.harness import Api, Server


def at_once(*calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: call(), calls))


def test_rotations_at_once_leave_one_working_key(metro):
    keys = f"/v1/agencies/{metro.agency}/keys"
    old = metro.ok("POST", keys, {"name": "tablet", "roles": ["command"]})

    answers = at_once(*[lambda: metro.post(f"{keys}/{old['id']}/rotation")] * 6)

    assert sorted(answer.status_code for answer in answers) == [201, *[404] * 5]
    assert [key["name"] for key in metro.ok("GET", keys)["keys"]].count("tablet") == 1


def test_a_rotation_does_not_outlive_a_revocation_that_succeeded(metro):
    keys = f"/v1/agencies/{metro.agency}/keys"
    for _ in range(10):
        path = f"{keys}/{metro.ok('POST', keys, {'name': 'tablet', 'roles': ['command']})['id']}"

        answers = at_once(lambda path=path: metro.delete(path), lambda path=path: metro.post(f"{path}/rotation"))

        assert [answer.status_code for answer in answers] in ([204, 404], [404, 201])


def test_rotations_of_the_admin_key_at_once_leave_one_working_key(databases, tmp_path):
    with Server(tmp_path / "log", database_url=databases()) as server:
        admin = Api(server.url, server.admin.ok("POST", "/v1/admin-key/rotation")["key"])

        answers = at_once(*[lambda: admin.post("/v1/admin-key/rotation")] * 6)

        assert sorted(answer.status_code for answer in answers) == [201, *[401] * 5]
        (new,) = [answer.json()["key"] for answer in answers if answer.is_success]
        assert Api(server.url, new).get("/v1/me").is_success
