"""What a validation gives. The names are those of the JSON report."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that is wrong with a file, or worth knowing about it."""

    severity: Literal["error", "warning", "note"]
    code: str
    """The kind of check, such as `where-rule` or `dangling-reference`."""
    rule: str | None
    """`entity.label` in lower case, if a rule is at issue."""
    instance: int | None
    """The number after `#`."""
    entity: str | None
    line: int | None
    column: int | None
    message: str
    related: list[int]
    """Other instances that have a part in it."""
    topic: str
    follows: int | None
    """The instance whose own fault may have caused this one."""
    values: list[dict[str, str]] = field(default_factory=list)
    """Each `expression` that a failed rule read, with its `value`."""
    fingerprint: str | None = None
    """What a baseline knows it by."""
    new: bool | None = None
    """With a baseline: whether that lacks it."""

    def __str__(self) -> str:
        place = "" if self.line is None else f"{self.line}:{self.column}: "
        return f"{place}{self.severity}[{self.code}]: {self.message}"


@dataclass(frozen=True, slots=True)
class Report:
    """The verdict on one file, and the findings behind it."""

    file: str
    schema: str
    target: str | None
    valid: bool
    """Whether every check ran to its end, and none found an error."""
    instances: int
    rules: dict[str, int]
    """How often a rule `passed`, `failed` or was `unknown`."""
    findings: list[Finding] = field(repr=False)
    """In the file's order. With `max_findings`, the rest are counted in `omitted`."""
    _json: str = field(repr=False)
    omitted: list[dict[str, Any]] = field(default_factory=list)
    """The `count` of findings left out, for each `severity`, `code` and `rule`."""
    unfinished: Literal["cancelled", "deadline"] | None = None
    """Why the run stopped early."""
    note: str | None = None
    ignored: list[str] = field(default_factory=list)
    new_errors: int | None = None
    """With a baseline: how many errors that lacks."""
    rule_times: list[dict[str, Any]] = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        """As `valid`, so that `if validate(path):` never lets a bad file through."""
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """A new copy of what `expressc validate --format json` prints."""
        report: dict[str, Any] = json.loads(self._json)
        return report

    def to_json(self) -> str:
        """The same as one line of text, which can serve as a baseline."""
        return self._json


class NoVerdictError(ValueError):
    """The file could not be judged, as when its header names another schema."""


_FINDING_KEYS = frozenset(it.name for it in fields(Finding))
_REPORT_KEYS = frozenset(it.name for it in fields(Report))


def parse(text: str) -> Report:
    """The report in one line of JSON."""
    report = json.loads(text)
    if report["valid"] is None:
        raise NoVerdictError(report["findings"][0]["message"])
    findings = [Finding(**_only(_FINDING_KEYS, it)) for it in report.pop("findings")]
    return Report(findings=findings, _json=text, **_only(_REPORT_KEYS, report))


def _only(keys: frozenset[str], values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}
