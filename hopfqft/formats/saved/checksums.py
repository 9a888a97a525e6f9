"""The checksums in the last line of a saved file: one for the header, and one for each *window* of the content.

The content is cut into windows of ``WINDOW`` bytes, so that a wrong checksum tells roughly where the damage is.
"""

import json
import zlib
from typing import Any

#: The graph lines get one checksum for each window of this many bytes, so that damage is found without a long search.
WINDOW = 2**20


def header_checksum(header: dict[str, Any]) -> int:
    """The CRC-32 of the header's values. It does not depend on the spacing or on the order of the keys."""
    return zlib.crc32(json.dumps(header, sort_keys=True).encode())


class Checksums:
    """The CRC-32 of each window of a text that comes in pieces of any size."""

    def __init__(self) -> None:
        self.complete: list[int] = []
        self.size = 0
        self._running = 0

    def add(self, text: bytes | memoryview) -> None:
        rest = memoryview(text)
        while rest:
            piece = rest[: WINDOW - self.size % WINDOW]
            self._running = zlib.crc32(piece, self._running)
            self.size += len(piece)
            rest = rest[len(piece) :]
            if self.size % WINDOW == 0:
                self.complete.append(self._running)
                self._running = 0

    def values(self) -> list[int]:
        """One for each complete window, and one for the rest, which may be empty."""
        return [*self.complete, self._running]
