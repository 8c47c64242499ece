"""Times the wheel's call and IfcOpenShell's in one process. Prints seconds by name, as JSON."""

import json
import sys
import time
from collections.abc import Callable

import ifc_check


def times(call: Callable[[], object], rounds: int) -> list[float]:
    """The times of the calls in rising order, after one to warm up."""
    found = []
    for _ in range(rounds + 1):
        start = time.perf_counter()
        call()
        found.append(time.perf_counter() - start)
    return sorted(found[1:])


def peer(path: str) -> None:
    """IfcOpenShell's validation, with rules."""
    import ifcopenshell
    import ifcopenshell.validate

    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), logger, express_rules=True)


def stopped(path: str, timeout: float) -> None:
    """A call that must meet its deadline."""
    report = ifc_check.validate(path, timeout=timeout)
    if report.valid or report.unfinished != "deadline":
        raise SystemExit(f"{path} is too small to meet a deadline")


house, large, *with_peer = sys.argv[1:]
figures = {
    "wheel": times(lambda: ifc_check.validate(house), 21),
    "reading": times(lambda: stopped(large, 0), 5),
    "deadline": times(lambda: stopped(large, 0.1), 5),
    "peer": times(lambda: peer(house), 3) if with_peer else [],
}
print(json.dumps(figures))
