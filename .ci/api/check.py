#!/usr/bin/env python3
"""Checks that the libraries still have all that `released.txt` lists.

    check.py                 check this tree
    check.py --list TREE     print the list for another, such as a checkout of a release

A line of the list has a path, then the facts about it that a user's code may rely on, with tabs
between: a signature, a trait, or all the fields or variants of what can be built or matched whole.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from signatures import Json, generics, path_of, signature, type_of

HERE = Path(__file__).resolve().parent
# A select gains members as its schema does.
GENERATED = ["plib-core"]
LIBRARIES = ["parser", "sema", "codegen", "part21", "runtime", "validator"]
PACKAGES = [*(f"express-{name}" for name in LIBRARIES), "expressc", *GENERATED]
# The compiler's own markers; and `Is`, which the tests of the bindings cover.
UNLISTED = {
    "Freeze",
    "StructuralPartialEq",
    "TrivialClone",
    "UnsafeUnpin",
    "Unpin",
    "Is",
}
UNLISTED |= {"UnwindSafe", "RefUnwindSafe"}


class Api:
    """Rustdoc's JSON for each package of a tree."""

    def __init__(self, tree: Path) -> None:
        self.crates = dict(document(tree))
        self.defined = {
            tuple(place["path"]): (crate, crate["index"][key])
            for crate in self.crates.values()
            for key, place in crate["paths"].items()
            if place["crate_id"] == 0 and key in crate["index"]
        }

    def facts(self) -> list[str]:
        """Every line of the list."""
        found: set[str] = set()
        for name, crate in self.crates.items():
            found.update(
                self.of_module(crate, crate["index"][str(crate["root"])], name)
            )
        return sorted(found)

    def of_module(self, crate: Json, module: Json, path: str) -> Iterator[str]:
        """The facts about all that a module exports."""
        for item in items(crate, module["inner"]["module"]["items"]):
            use = item["inner"].get("use")
            if use is None:
                yield from self.of_item(crate, item, f"{path}::{item['name']}")
                continue
            target, name = self.follow(crate, str(use["id"])), f"{path}::{use['name']}"
            if use["is_glob"] and target and "module" in target[1]["inner"]:
                yield from self.of_module(*target, path)
            elif target is None or is_listed_elsewhere(
                name, target[0] is crate, target[1]
            ):
                yield name
            else:
                yield from self.of_item(*target, name)

    def follow(self, crate: Json, key: str) -> tuple[Json, Json] | None:
        """What a `use` leads to, if that is in this tree."""
        if key in crate["index"]:
            return crate, crate["index"][key]
        return self.defined.get(tuple(crate["paths"].get(key, {}).get("path", [])))

    def of_item(self, crate: Json, item: Json, path: str) -> Iterator[str]:
        """The facts about one item, which users know by `path`."""
        ((kind, inner),) = item["inner"].items()
        yield path
        if kind == "module":
            yield from self.of_module(crate, item, path)
        elif kind in ("struct", "enum"):
            yield from shape(crate, item, path)
            yield from implementations(crate, inner["impls"], path)
        elif kind == "trait":
            members = list(items(crate, inner["items"]))
            yield from (f"{path}::{it['name']}{described(it)}" for it in members)
            required = [
                it
                for it in members
                if not it["inner"].get("function", {}).get("has_body")
            ]
            yield f"{path} requires only {sorted(it['name'] for it in required)}"
        else:
            yield path + described(item)


def is_listed_elsewhere(path: str, is_own: bool, item: Json) -> bool:
    """Whether a `use` gives a whole crate, or what a generated crate's root or runtime has."""
    is_crate = item["inner"].get("module", {}).get("is_crate", False)
    return is_crate or (is_generated(path) and (not is_own or path.count("::") > 1))


def is_generated(path: str) -> bool:
    """Whether `path` is in a generated crate."""
    return path.split("::")[0].replace("_", "-") in GENERATED


def items(crate: Json, keys: list[int | None]) -> Iterator[Json]:
    """Those of the items that are public and not hidden."""
    return (crate["index"][str(key)] for key in keys if str(key) in crate["index"])


def described(item: Json) -> str:
    """What follows the name of a function, a constant, an alias or a field."""
    ((kind, inner),) = item["inner"].items()
    if kind == "function":
        return signature(inner)
    if kind == "struct_field":
        return f": {type_of(inner)}"
    return (
        f": {type_of(inner['type'])}"
        if isinstance(inner, dict) and inner.get("type")
        else ""
    )


def shape(crate: Json, item: Json, path: str) -> Iterator[str]:
    """The fields or variants of a struct, an enum or a variant."""
    ((kind, inner),) = item["inner"].items()
    is_open = "non_exhaustive" in str(item["attrs"])
    if kind == "enum":
        variants = list(items(crate, inner["variants"]))
        for variant in variants:
            yield from shape(crate, variant, f"{path}::{variant['name']}")
        if not (is_open or inner["has_stripped_variants"] or is_generated(path)):
            yield f"{path} has only {sorted(it['name'] for it in variants)}"
        return
    form = next(iter(inner["kind"].values())) if isinstance(inner["kind"], dict) else []
    keys = form["fields"] if isinstance(form, dict) else form
    fields = [it["name"] + described(it) for it in items(crate, keys)]
    if (
        is_open
        or None in keys
        or (isinstance(form, dict) and form["has_stripped_fields"])
    ):
        yield from (f"{path}.{field}" for field in fields)
    else:
        yield f"{path} {{ {', '.join(sorted(fields))} }}"


def implementations(crate: Json, keys: list[int | None], path: str) -> Iterator[str]:
    """The methods of a type, and its traits."""
    for item in items(crate, keys):
        block = item["inner"]["impl"]
        if block["trait"] is None:
            yield from (
                f"{path}::{it['name']}{described(it)}"
                for it in items(crate, block["items"])
            )
        elif not (block["blanket_impl"] or block["is_negative"]):
            trait = path_of(block["trait"])
            if trait.split("<")[0] not in UNLISTED:
                bounds = "" if block["is_synthetic"] else generics(block["generics"])
                fact = f"{path} impl{bounds} {trait} for {type_of(block['for'])}"
                yield fact.removesuffix(f" for {path.split('::')[-1]}")


def document(tree: Path) -> Iterator[tuple[str, Json]]:
    """Runs rustdoc, and gives each crate's name with its JSON."""
    with tempfile.TemporaryDirectory() as folder:
        # JSON is unstable. Only rustdoc is told so, which keeps cargo's earlier work fresh.
        rustdoc = Path(folder, "rustdoc")
        flags = "-Zunstable-options --output-format=json --cap-lints=allow"
        rustdoc.write_text(f'#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@" {flags}\n')
        rustdoc.chmod(0o755)
        command = ["cargo", "doc", "--quiet", "--lib", "--no-deps"]
        command += [f"--package={name}" for name in PACKAGES]
        output = tree / os.environ.get("CARGO_TARGET_DIR", "target") / "doc"
        names = [name.replace("-", "_") for name in PACKAGES]
        for name in names:
            # With no page, cargo runs rustdoc again.
            (output / name / "index.html").unlink(missing_ok=True)
            (output / f"{name}.json").unlink(missing_ok=True)
        subprocess.run(
            command, cwd=tree, env={**os.environ, "RUSTDOC": str(rustdoc)}, check=True
        )
    return (
        (name, json.loads((output / f"{name}.json").read_bytes())) for name in names
    )


def listing(facts: list[str]) -> str:
    """A line for each path."""
    lines: dict[str, list[str]] = {}
    for fact in facts:
        path = re.split(r"(?!::)(?<!:)\W", fact)[0]
        lines.setdefault(path, [path]).extend(filter(None, [fact.removeprefix(path)]))
    return "\n".join("\t".join(line) for line in lines.values())


def main(arguments: list[str]) -> int:
    """Gives the exit status."""
    if arguments[:1] == ["--list"]:
        print(listing(Api(Path(arguments[1])).facts()))
        return 0
    lines = [
        line.split("\t") for line in (HERE / "released.txt").read_text().splitlines()
    ]
    released = [path + fact for path, *facts in lines for fact in facts or [""]]
    lost = sorted(set(released) - set(Api(HERE.parent.parent).facts()))
    print(*(f"lost: {fact}\n" for fact in lost), sep="", end="")
    print(
        f"public API: {len(released) - len(lost)} of {len(released)} released facts hold"
    )
    return 1 if lost or not released else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
