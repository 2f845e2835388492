"""What passes between a session and its page: a JSON object with a `kind`, and perhaps some bytes."""

import json
import re
from collections.abc import Mapping
from typing import Protocol

from deepzoom.errors import InputError
from deepzoom.support import checks

MOST_BYTES = 2**25  # of one message from the page
_LENGTH_BYTES = 4
_LONGEST_NAME = 60


class Send(Protocol):
    """Any thread may call it, and it does not wait."""

    def __call__(self, message: Mapping[str, object], data: bytes = b"") -> None: ...


def packed(message: Mapping[str, object], data: bytes) -> bytes:
    """For a WebSocket: the length of the JSON, the JSON, and the bytes."""
    text = json.dumps(message).encode()
    return len(text).to_bytes(_LENGTH_BYTES) + text + data


class Message:
    """From the page, so nothing in it is trusted."""

    def __init__(self, values: object, data: bytes = b"") -> None:
        if not isinstance(values, dict):
            raise InputError("a message must be a JSON object")
        self._values = values
        self.data = data

    @classmethod
    def unpacked(cls, frame: bytes | str) -> "Message":
        end = len(frame) if isinstance(frame, str) else _LENGTH_BYTES + int.from_bytes(frame[:_LENGTH_BYTES])
        try:
            if isinstance(frame, str):
                return cls(json.loads(frame))
            return cls(json.loads(frame[_LENGTH_BYTES:end]), frame[end:])
        except (ValueError, RecursionError):
            raise InputError("a message must be a JSON object") from None

    def has(self, key: str) -> bool:
        return self._values.get(key) not in (None, "")

    def text(self, key: str) -> str:
        if isinstance(value := self._values.get(key, ""), list | dict):
            raise InputError(f"{key} must be text")
        return "" if value is None else str(value).encode(errors="replace").decode()

    def number(self, key: str, least: float, most: float) -> float:
        return checks.between(key, self.text(key), least, most)

    def whole(self, key: str, least: int = -(2**53), most: int = 2**53) -> int:
        return checks.integer(key, self.text(key), least, most)

    def point(self, key: str, most: float) -> complex:
        if not isinstance(pair := self._values.get(key), list) or len(pair) != 2:
            raise InputError(f"{key} must be two numbers")
        return complex(*(checks.between(key, part, -most, most) for part in pair))

    def size(self, most_pixels: int) -> tuple[int, int]:
        width, height = checks.size(self.text("size"))
        if width * height > most_pixels:
            raise InputError(f"the size may be at most {most_pixels:,} pixels here, not {width}x{height}")
        return width, height

    def stem(self, default: str) -> str:
        """Its `name`, with nothing left in it that could lead out of a folder or be taken for markup."""
        return re.sub(r"[\W_]+", "-", self.text("name")[:_LONGEST_NAME]).strip("-") or default
