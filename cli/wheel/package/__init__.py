"""Validates ISO 10303-21 files against the EXPRESS schemas that this was built from.

Call `validate` with a path, bytes or a binary file; the file's header chooses
the schema. `CHECKSUMS` has the SHA-256 and the name of each file compiled in.
"""

from . import _native
from ._report import Finding, NoVerdictError, Report
from ._validate import validate

__all__ = ["CHECKSUMS", "Finding", "NoVerdictError", "Report", "validate"]
__version__: str = _native.VERSION

CHECKSUMS: tuple[str, ...] = tuple(_native.CHECKSUMS)
