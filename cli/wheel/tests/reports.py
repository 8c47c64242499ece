"""Prints the wheel's report on each file, as `expressc validate --format json` does."""

import json
import sys

import step_check

for path in sys.argv[1:]:
    print(json.dumps(step_check.validate(path).to_dict()))
