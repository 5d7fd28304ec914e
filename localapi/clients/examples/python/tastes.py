"""An agent that asks for access, remembers a taste and recalls it.

pip install ./localapi/clients/python
python localapi/clients/examples/python/tastes.py
"""

import sys

from locket_client import Denied, Locked, Locket

SCOPES = ["memory:read:preference", "memory:write:preference", "context:read:chat.turn"]

try:
    vault = Locket.connect("tastes", SCOPES, reason="To learn what you like")
except (Denied, Locked) as error:
    sys.exit(str(error))

vault.remember("Likes green tea", category="preference", tags=["drink"])
for memory in vault.recall("tea"):
    print("Recalled:", ascii(memory["content"]))
print("Worth knowing:", len(vault.context("chat.turn")["memories"]))
