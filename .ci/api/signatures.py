"""Rustdoc's JSON for types and signatures, as Rust. A path is cut to its last name."""

from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]


def signature(function: Json) -> str:
    """What follows a function's name, without the names of its parameters."""
    return generics(function.get("generics", {})) + call(
        [ty for _, ty in function["sig"]["inputs"]], function["sig"]["output"]
    )


def call(inputs: list[Json], output: Json | None) -> str:
    """`(A, B) -> C`."""
    return f"({', '.join(map(type_of, inputs))})" + (
        f" -> {type_of(output)}" if output else ""
    )


def generics(declared: Json) -> str:
    """The type parameters that have names, and their bounds."""
    found = []
    for parameter in declared.get("params", []):
        ty = parameter["kind"].get("type")
        if ty and not ty["is_synthetic"]:
            found.append(
                ": ".join(filter(None, [parameter["name"], bounds(ty["bounds"])]))
            )
    for predicate in declared.get("where_predicates", []):
        if it := predicate.get("bound_predicate"):
            found.append(f"{type_of(it['type'])}: {bounds(it['bounds'])}")
    return angled(found)


def bounds(all_bounds: list[Json]) -> str:
    """`A + B`."""
    return " + ".join(
        path_of(it["trait_bound"]["trait"]) for it in all_bounds if "trait_bound" in it
    )


def angled(parts: Iterable[str]) -> str:
    """`<A, B>`, or nothing."""
    text = ", ".join(parts)
    return f"<{text}>" if text else ""


def path_of(path: Json) -> str:
    """`Name<Arguments>`."""
    name: str = path["path"].split("::")[-1]
    arguments = path["args"] or {}
    if it := arguments.get("parenthesized"):
        return name + call(it["inputs"], it["output"])
    given = arguments.get("angle_bracketed", {})
    types = [type_of(it["type"]) for it in given.get("args", []) if "type" in it]
    for it in given.get("constraints", []):
        if equal := it["binding"].get("equality"):
            types.append(f"{it['name']} = {type_of(equal['type'])}")
    return name + angled(types)


def type_of(ty: Json) -> str:
    """A type. Of lifetimes, only `'static` is shown."""
    ((kind, it),) = ty.items()
    match kind:
        case "primitive" | "generic":
            return str(it)
        case "resolved_path":
            return path_of(it)
        case "borrowed_ref":
            lifetime = "'static " if it["lifetime"] == "'static" else ""
            return (
                f"&{lifetime}{'mut ' if it['is_mutable'] else ''}{type_of(it['type'])}"
            )
        case "tuple":
            return call(it, None)
        case "slice":
            return f"[{type_of(it)}]"
        case "array":
            return f"[{type_of(it['type'])}; {it['len']}]"
        case "impl_trait":
            return f"impl {bounds(it)}"
        case "dyn_trait":
            return "dyn " + " + ".join(path_of(each["trait"]) for each in it["traits"])
        case "function_pointer":
            return "fn" + signature(it)
        case "qualified_path":
            return f"{type_of(it['self_type'])}::{path_of({'path': it['name'], 'args': it['args']})}"
    raise ValueError(f"rustdoc gave a kind of type that is not known here: {kind}")
