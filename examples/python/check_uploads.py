"""Checks files as a service would: several at once, each with a deadline and a cap.

expressc build ifc4 --python --name step_check --out dist
pip install dist/step_check-*.whl
python check_uploads.py FILE...
"""

import sys
from concurrent.futures import ThreadPoolExecutor

import step_check


def check(path: str) -> tuple[bool, str]:
    """Whether to accept the file, and what to tell its sender."""
    try:
        report = step_check.validate(path, timeout=30, max_findings=3, jobs=1)
    except (OSError, step_check.NoVerdictError) as error:
        return False, f"{path}: not checked: {error}"
    lines = [f"{path}: {'valid' if report.valid else 'not valid'}"]
    lines += [f"  {finding}" for finding in report.findings]
    if more := sum(group["count"] for group in report.omitted):
        lines.append(f"  and {more} more")
    return report.valid, "\n".join(lines)


def main(paths: list[str]) -> int:
    """Prints the answer for each file, and gives the exit status."""
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(check, paths))
    for _, answer in results:
        print(answer)
    return 0 if all(is_accepted for is_accepted, _ in results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
