"""Tries an installed wheel of IFC4. The conformance set `shipped` runs this among its files."""

import dataclasses
import gzip
import io
import random
import signal
import sys
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import step_check
from step_check import validate

HOUSE = Path("data/ifc/SampleHouse4.ifc")


def exchange(instances, schema="IFC4"):
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        f"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\n"
        f"DATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


def directions(count, ratio):
    return exchange(
        "\n".join(f"#{n}=IFCDIRECTION(({ratio},0.));" for n in range(1, count + 1))
    )


SOUND = directions(200, "1.")
FAULTY = directions(200, "0.")
LARGE = directions(1_000_000, "1.")


def damaged(seed):
    chance = random.Random(seed)
    data = bytearray(SOUND)
    for _ in range(chance.randrange(1, 8)):
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data[: chance.choice([len(data), chance.randrange(len(data))])])


def outcome(data):
    try:
        return validate(data).to_json()
    except step_check.NoVerdictError as error:
        return str(error)


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


class Calls(unittest.TestCase):
    def test_each_kind_of_source_gives_the_same_findings(self):
        wanted = validate(HOUSE)
        self.assertEqual(
            (wanted.file, wanted.valid, bool(wanted)), (str(HOUSE), False, False)
        )
        data = HOUSE.read_bytes()
        with HOUSE.open("rb") as file:
            for source in [
                str(HOUSE),
                data,
                bytearray(data),
                file,
                gzip.compress(data),
            ]:
                self.assertEqual(validate(source).findings, wanted.findings)
        self.assertTrue(validate(io.BytesIO(SOUND)).valid)

    def test_the_attributes_are_the_keys_of_the_json(self):
        first = validate(FAULTY)
        report = validate(
            FAULTY, baseline=first, max_findings=9, time_rules=True, ignore="header"
        )
        found = dataclasses.asdict(report)
        for key, value in report.to_dict().items():
            if key != "findings":
                self.assertEqual(found[key], value)
        for key, value in report.to_dict()["findings"][0].items():
            self.assertEqual(found["findings"][0][key], value)
        self.assertIs(validate(FAULTY, baseline=first.to_json().encode()).new_errors, 0)

    def test_options_reach_the_validator(self):
        rule = validate(FAULTY).findings[0].rule
        self.assertTrue(validate(FAULTY, ignore=[rule], jobs=1).valid)
        short = SOUND.replace(b"IFCDIRECTION", b"DRCTN")
        self.assertTrue(validate(short, short_names=b"IFCDIRECTION,DRCTN\n").valid)

    def test_a_cap_keeps_the_counts(self):
        whole, capped = validate(FAULTY), validate(FAULTY, max_findings=5)
        self.assertEqual(
            (capped.findings, capped.rules), (whole.findings[:5], whole.rules)
        )
        self.assertEqual(
            sum(it["count"] for it in capped.omitted), len(whole.findings) - 5
        )
        self.assertFalse(validate(FAULTY, max_findings=0).valid)

    def test_mistakes_are_ordinary_exceptions(self):
        self.assertRaises(FileNotFoundError, validate, "none.ifc")
        self.assertRaises(TypeError, validate, io.StringIO("text"))
        self.assertRaises(TypeError, validate, 7)
        self.assertRaises(TypeError, validate, SOUND, ignore=[7])
        for option in [
            {"jobs": 0},
            {"timeout": float("nan")},
            {"max_findings": -1},
            {"ignore": ["no_such_rule"]},
            {"encoding": "no-such-encoding"},
            {"baseline": b"{"},
        ]:
            self.assertRaises(ValueError, validate, SOUND, **option)
        self.assertRaisesRegex(
            step_check.NoVerdictError, "OTHER", validate, exchange("", "OTHER")
        )

    def test_what_is_no_exchange_file_is_not_valid(self):
        for data in [
            b"",
            b"\0" * 99,
            gzip.compress(SOUND)[:50],
            exchange("#1=A" + "(" * 99_999),
        ]:
            self.assertFalse(validate(data).valid)

    def test_it_has_stubs_and_docstrings(self):
        folder = Path(step_check.__file__).parent
        self.assertTrue(
            (folder / "py.typed").exists() and (folder / "__init__.pyi").exists()
        )
        self.assertIn("timeout", validate.__doc__ or "")
        self.assertTrue(step_check.CHECKSUMS[0].endswith(".exp"))


class Service(unittest.TestCase):
    def assert_stopped(self, report, why):
        self.assertEqual((report.valid, report.unfinished), (False, why))
        self.assertEqual({it.code for it in report.findings}, {"not-evaluated"})

    def test_a_deadline_or_a_cancel_is_never_valid(self):
        self.assert_stopped(validate(SOUND, timeout=0), "deadline")
        self.assertTrue(validate(SOUND, timeout=float("inf")).valid)
        cancel = threading.Event()
        threading.Timer(0.01, cancel.set).start()
        self.assert_stopped(validate(LARGE, cancel=cancel, jobs=1), "cancelled")
        self.assert_stopped(validate(SOUND, cancel=cancel), "cancelled")

    def test_other_threads_run_meanwhile(self):
        with ThreadPoolExecutor(1) as pool:
            run, turns = pool.submit(validate, LARGE, jobs=1), 0
            while not run.done():
                time.sleep(0.001)
                turns += 1
        self.assertTrue(run.result().valid)
        self.assertGreater(turns, 20)

    @unittest.skipUnless(sys.platform == "linux", "it counts threads in /proc")
    def test_ctrl_c_interrupts_the_call_and_ends_its_threads(self):
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        self.assertRaises(KeyboardInterrupt, validate, LARGE, jobs=1)
        give_up = time.monotonic() + 60
        while len(list(Path("/proc/self/task").iterdir())) > 1:
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.01)

    @unittest.skipUnless(sys.platform == "linux", "it reads its memory from /proc")
    def test_eight_threads_agree_with_one_and_memory_stays(self):
        files = [SOUND, FAULTY, *(damaged(seed) for seed in range(48))]
        wanted = [outcome(data) for data in files]
        sizes = []
        with ThreadPoolExecutor(8) as pool:
            for _ in range(3):
                agrees = pool.map(
                    lambda n: outcome(files[n % 50]) == wanted[n % 50], range(1000)
                )
                self.assertTrue(all(agrees))
                sizes.append(resident_megabytes())
        # To keep only the bytes of each file would take 10 MB.
        self.assertLess(sizes[2] - sizes[0], 6, sizes)


if __name__ == "__main__":
    unittest.main()
