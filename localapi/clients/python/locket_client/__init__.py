"""A client for the agent API of a Locket vault."""

from .client import Locket
from .errors import Denied, Forbidden, Locked, LocketError, Revoked, Unreachable
from .shapes import Context, Memory

__all__ = [
    "Context",
    "Denied",
    "Forbidden",
    "Locked",
    "Locket",
    "LocketError",
    "Memory",
    "Revoked",
    "Unreachable",
]
