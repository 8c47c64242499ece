"""`validate`: takes its arguments, and waits for the native half."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Protocol

from . import _native
from ._report import Report, parse

# How long it may take to notice Ctrl-C or `cancel`.
_POLL_MILLISECONDS = 20


class _BinaryFile(Protocol):
    def read(self) -> bytes: ...


_Source = str | os.PathLike[str] | bytes | bytearray | memoryview | _BinaryFile


def validate(
    source: _Source,
    *,
    ignore: Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
    cancel: threading.Event | None = None,
    max_findings: int | None = None,
    encoding: str | None = None,
    short_names: _Source | None = None,
    baseline: Report | _Source | None = None,
    show_unknown: bool = False,
    time_rules: bool = False,
    work_limit: int | None = None,
    name: str | None = None,
) -> Report:
    """Checks a file against every constraint and rule of its schema.

    A damaged file is no exception: it gives a report that is not valid. The GIL
    is released, and any number of threads may call this at once.

    Args:
        source: A path, the file's bytes, or a binary file. It may be in gzip or zip.
        ignore: Rules, entities, codes or topics whose findings are not wanted.
        jobs: The threads to use; by default, one for each core.
        timeout: The deadline, in seconds from this call. The rules that are
            unfinished by then are `not-evaluated`, and the report is not valid.
        cancel: Setting this event stops the run as a deadline does.
        max_findings: The most findings to keep. The rest are counted in `omitted`.
        encoding: The code page of a file that is not Unicode, such as `windows-1251`.
        short_names: A table of `LONG,SHORT` entity names, given as `source` is.
        baseline: An earlier report, or its JSON given as `source` is.
        show_unknown: Also give a note for each rule that is UNKNOWN.
        time_rules: Fill in `rule_times`.
        work_limit: The steps that one rule may take.
        name: What the report calls the file; by default, its path.

    Raises:
        OSError: A file cannot be read.
        TypeError: An argument is of the wrong kind, such as a file in text mode.
        ValueError: An option is wrong, such as an unknown name in `ignore`.
        NoVerdictError: The file is for a schema that this was not built from.
    """
    start = time.monotonic()
    _check_least("jobs", jobs, 1)
    _check_least("timeout", timeout, 0)
    _check_least("max_findings", max_findings, 0)
    _check_least("work_limit", work_limit, 1)
    data = _read(source)
    settings = SimpleNamespace(
        ignore=[ignore] if isinstance(ignore, str) else list(ignore),
        jobs=jobs,
        max_findings=max_findings,
        encoding=encoding,
        short_names=_text(short_names),
        baseline=baseline.to_json()
        if isinstance(baseline, Report)
        else _text(baseline),
        show_unknown=bool(show_unknown),
        time_rules=bool(time_rules),
        work_limit=work_limit,
        is_cancelled=cancel is not None and cancel.is_set(),
        timeout=None if timeout is None else timeout - (time.monotonic() - start),
    )
    run = _native.Run(
        _encodable(_name(source) if name is None else name), data, settings
    )
    del data
    try:
        while (text := run.wait(_POLL_MILLISECONDS)) is None:
            if cancel is not None and cancel.is_set():
                run.cancel()
    finally:
        # After Ctrl-C, its threads must not go on.
        run.cancel()
    return parse(text)


def _check_least(option: str, value: float | None, least: int) -> None:
    if value is not None and (math.isnan(value) or value < least):
        raise ValueError(f"{option} must be at least {least}, not {value}")


def _read(source: _Source) -> bytes:
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb") as file:
            return file.read()
    data = source.read() if hasattr(source, "read") else source
    if isinstance(data, (bytes, bytearray, memoryview)):
        return bytes(data)
    raise TypeError(
        f"expected a path, bytes or a binary file, not {type(source).__name__}"
    )


def _text(source: _Source | None) -> str | None:
    if source is None:
        return None
    data = _read(source)
    # PowerShell's `>` saves text as UTF-16.
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return data.decode("utf-16" if is_utf16 else "utf-8", errors="replace")


def _name(source: _Source) -> str:
    path = (
        source
        if isinstance(source, (str, os.PathLike))
        else getattr(source, "name", None)
    )
    return (
        os.fsdecode(path) if isinstance(path, (str, bytes, os.PathLike)) else "<bytes>"
    )


def _encodable(name: str) -> str:
    """A path may hold bytes that are no text."""
    return name.encode(errors="replace").decode()
