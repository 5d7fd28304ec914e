"""The calls of an agent."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, cast
from urllib.parse import quote

from .errors import Forbidden, LocketError
from .shapes import Context, Memory
from .transport import call

DEFAULT_URL = "http://127.0.0.1:7411"
_DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code"
_WORTH_WAITING = ("authorization_pending", "vault_locked", "rate_limited")


def _show_code(code: str) -> None:
    print(f"Run `locket` to approve this agent. The code to match is {code}.", file=sys.stderr)


def _listed(words: Iterable[str] | None) -> list[str] | None:
    """Take a lone string as one word, and not as its letters."""
    if words is None:
        return None
    return [words] if isinstance(words, str) else list(words)


class Locket:
    """An agent that holds a token. `url` defaults to $LOCKET_URL, and then to the usual port."""

    def __init__(self, token: str, *, url: str | None = None) -> None:
        self.token = token.strip()
        self.url = url or os.environ.get("LOCKET_URL") or DEFAULT_URL

    @classmethod
    def connect(
        cls,
        name: str,
        scopes: Iterable[str],
        *,
        reason: str | None = None,
        url: str | None = None,
        on_code: Callable[[str], None] = _show_code,
    ) -> Locket:
        """Ask the owner for access, and wait for the answer. Keep `token` for the next run."""
        scope = " ".join(_listed(scopes) or [])
        if not scope:
            raise ValueError("name at least one scope, such as memory:read:preference")
        agent = cls("", url=url)
        app = agent._call("POST", "/v1/apps", client_name=name, scope=scope)
        client = {"client_id": app["client_id"], "client_secret": app["client_secret"]}
        request = agent._call("POST", "/v1/oauth/device", reason=reason, **client)
        on_code(request["user_code"])
        poll = {"grant_type": _DEVICE_GRANT, "device_code": request["device_code"], **client}
        while not agent.token:
            time.sleep(request["interval"])
            try:
                agent.token = agent._call("POST", "/v1/oauth/token", **poll)["access_token"]
            except LocketError as error:
                if error.code not in _WORTH_WAITING:
                    raise
        return agent

    def scopes(self) -> list[str]:
        """Return what the owner has granted, which may be less than was asked for."""
        return cast("list[str]", self._call("GET", "/v1/connection")["scopes"])

    def remember(
        self,
        content: str,
        *,
        category: str | None = None,
        kind: str | None = None,
        key: str | None = None,
        tags: Iterable[str] | None = None,
        confidence: int | None = None,
        importance: int | None = None,
        thread: str | None = None,
        occurred_at: datetime | None = None,
        expires_at: datetime | None = None,
        space: str | None = None,
    ) -> str:
        """Save one memory and return its id. One outside the grant raises `Forbidden`."""
        answer = self._call(
            "POST",
            "/v1/memories",
            content=content,
            category=category,
            kind=kind,
            key=key,
            tags=_listed(tags),
            confidence=confidence,
            importance=importance,
            thread=thread,
            occurred_at=occurred_at,
            expires_at=expires_at,
            space=space,
        )
        if answer["dropped"]:
            raise Forbidden("forbidden", answer["dropped"][0]["reason"])
        return str(answer["memoryIds"][0])

    def recall(
        self,
        query: str,
        *,
        category: str | None = None,
        tags: Iterable[str] | None = None,
        since: datetime | None = None,
        until: datetime | None = None,
        limit: int | None = None,
        space: str | None = None,
    ) -> list[Memory]:
        """Return the readable memories that match best."""
        answer = self._call(
            "POST",
            "/v1/memories/search",
            query=query,
            category=category,
            tags=_listed(tags),
            since=since,
            until=until,
            limit=limit,
            space=space,
        )
        return cast("list[Memory]", answer["memories"])

    def context(self, intent: str, *, query: str | None = None, max_tokens: int | None = None) -> Context:
        """Return what is most worth knowing. It needs the scope `context:read:<intent>`."""
        return cast("Context", self._call("GET", "/v1/context", intent=intent, query=query, max_tokens=max_tokens))

    def forget(self, memory_id: str) -> None:
        """Retire a memory. The owner can bring it back."""
        self._call("DELETE", "/v1/memories/" + quote(memory_id, safe=""))

    def _call(self, method: str, path: str, **fields: object) -> Any:
        return call(self.url, self.token, method, path, fields)
