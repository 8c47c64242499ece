from ._report import Finding, NoVerdictError, Report
from ._validate import validate

__all__ = ["CHECKSUMS", "Finding", "NoVerdictError", "Report", "validate"]
__version__: str

CHECKSUMS: tuple[str, ...]
