"""npm's `oidc-provider`, run on loopback."""

import json
import secrets
import subprocess
from pathlib import Path

import httpx

from infra.cluster.processes import free_port
from tests.harness import soon


class Provider:
    def __init__(self, folder):
        self.port, self.people, self.folder = free_port(), {}, folder
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = {"oidc_issuer": self.url, "oidc_client_id": "fireground", "oidc_client_secret": "for-tests"}

    def start(self, origin):
        self.origin, log = origin, self.folder / "provider.log"
        command = ["node", Path(__file__).with_suffix(".mjs"), str(self.port), origin, self.folder / "people.json"]
        with log.open("ab") as output:
            self.process = subprocess.Popen(command, stdout=output, stderr=output)

        def is_ready():
            assert self.process.poll() is None, f"run `make lint-board` to install it\n{log.read_text()}"
            try:
                return httpx.get(f"{self.url}/.well-known/openid-configuration", trust_env=False).is_success
            except httpx.TransportError:
                return False

        soon(is_ready)

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def add_person(self, name, *groups):
        """Returns the person's login."""
        login = f"user{secrets.token_hex(3)}"
        self.people[login] = {"name": name, "groups": groups}
        (self.folder / "people.json").write_text(json.dumps(self.people))
        return login

    def answer(self, server_url, login):
        """Do the browser's part up to the provider's answer, and return the body that finishes the sign-in."""
        with httpx.Client(trust_env=False) as client:
            started = client.post(f"{server_url}/auth/sign-in/start", json={"page": "console"}).json()
            form = client.get(started["url"], follow_redirects=True)
            resume = client.get(form.url, params={"login": login}).next_request
            code = client.send(resume).next_request.url.params["code"]
        return {"page": "console", "code": code, "nonce": started["nonce"], "code_verifier": started["code_verifier"]}
