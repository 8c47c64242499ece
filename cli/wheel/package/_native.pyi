from typing import final

__all__ = ["CHECKSUMS", "VERSION", "Run"]

VERSION: str
CHECKSUMS: list[str]

@final
class Run:
    def __new__(cls, name: str, data: bytes, settings: object) -> Run: ...
    def wait(self, milliseconds: int) -> str | None: ...
    def cancel(self) -> None: ...
