"""Adds the crate's public items to tests/stored/rust_api.rs, for a release.

Each line is Rust that compiles only while one item keeps its shape. No line is ever
removed, so recording cannot hide a change.
"""

import itertools
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Json = Any

PROJECT = Path(__file__).resolve().parents[2]
STORED = PROJECT / "tests/stored/rust_api.rs"
HEADER = "// What was released, recorded by tests/released/record.py. Never edit it."
FORMAT_VERSION = 57

# Traits that stable Rust cannot name, or that a user cannot rely on.
UNHELD_TRAITS = {"Drop", "Freeze", "StructuralPartialEq", "UnsafeUnpin"}
# Rustdoc gives the private module of another crate's item. These ones are public.
FOREIGN_MODULES = {("jiff", "civil"), ("jiff", "tz")}
# What a line mentions if it needs a feature.
FEATURES = {
    "arrow": r"\bodbridge::arrow\b|\barrow_\w+::",
    **{
        name: rf"(?<![\w:]){name}::"
        for name in ("chrono", "rust_decimal", "serde_json", "time", "uuid")
    },
}
ELIDED = "'_"


class Unnameable(Exception):
    """The item mentions something private, as a sealed trait does."""


def variant_of(value: Json) -> tuple[str, Json]:
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def listed(items: Iterable[str], around: str = "<>") -> str:
    text = ", ".join(items)
    return f"{around[0]}{text}{around[1]}" if text else ""


class Writer:
    """Writes types and bounds as Rust, and gathers the generics of one check."""

    def __init__(self, names: dict[int, str], *generics: Json) -> None:
        self.names = names
        self.self_type = "Self"
        self.is_in_input = False
        self.lifetimes: list[str] = []
        self.types: list[str] = []
        self.predicates: list[str] = []
        self.pending = list(generics)

    def declare(self) -> None:
        """Takes in the generics, once `self_type` is known."""
        for generics in self.pending:
            for param in generics["params"]:
                self.parameter(param)
            self.predicates += map(self.predicate, generics["where_predicates"])

    def parameter(self, param: Json) -> None:
        name, (kind, it) = param["name"], variant_of(param["kind"])
        if kind == "lifetime":
            self.lifetimes += [name] if name != ELIDED else []
            self.predicates += (f"{name}: {other}" for other in it["outlives"])
        elif kind == "const":
            self.types.append(f"const {name}: {self.type(it['type'])}")
        elif not it["is_synthetic"]:
            self.add_type(name, it["bounds"])

    def add_type(self, name: str, bounds: Json) -> str:
        self.types.append(name)
        self.predicates += [f"{name}: {self.bounds(bounds)}"] if bounds else []
        return name

    def predicate(self, predicate: Json) -> str:
        kind, it = variant_of(predicate)
        if kind == "lifetime_predicate":
            return f"{it['lifetime']}: {' + '.join(it['outlives'])}"
        return f"{self.binder(it)}{self.type(it['type'])}: {self.bounds(it['bounds'])}"

    def binder(self, owner: Json) -> str:
        names = listed(param["name"] for param in owner["generic_params"])
        return names and f"for{names} "

    def bounds(self, bounds: Json) -> str:
        def write(kind: str, it: Json) -> str:
            if kind == "outlives":
                return str(it)
            maybe = "?" if it["modifier"] == "maybe" else ""
            return self.binder(it) + maybe + self.path(it["trait"])

        return " + ".join(write(*variant_of(bound)) for bound in bounds)

    def path(self, path: Json, constraints: Iterable[str] = ()) -> str:
        if path["id"] not in self.names:
            raise Unnameable(path["path"])
        name = self.names[path["id"]]
        if not path["args"]:
            return name + listed(constraints)
        kind, it = variant_of(path["args"])
        if kind == "parenthesized":
            inputs = ", ".join(map(self.type, it["inputs"]))
            return f"{name}({inputs}){self.output(it)}"
        own = (
            f"{each['name']} = {self.type(each['binding']['equality']['type'])}"
            for each in it["constraints"]
        )
        return name + listed([*map(self.argument, it["args"]), *own, *constraints])

    def argument(self, argument: Json) -> str:
        kind, it = variant_of(argument)
        return (
            self.type(it)
            if kind == "type"
            else it
            if kind == "lifetime"
            else it["expr"]
        )

    def output(self, signature: Json) -> str:
        return f" -> {self.type(signature['output'])}" if signature["output"] else ""

    def type(self, value: Json) -> str:
        kind, it = variant_of(value)
        match kind:
            case "primitive":
                return str(it)
            case "generic":
                return self.self_type if it == "Self" else str(it)
            case "resolved_path":
                return self.path(it)
            case "tuple":
                return f"({', '.join(map(self.type, it))}{',' * (len(it) == 1)})"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "borrowed_ref":
                mutable = "mut " * it["is_mutable"]
                return f"&{it['lifetime'] or ELIDED} {mutable}{self.type(it['type'])}"
            case "raw_pointer":
                return (
                    f"*{'mut' if it['is_mutable'] else 'const'} {self.type(it['type'])}"
                )
            case "dyn_trait":
                traits = [self.binder(t) + self.path(t["trait"]) for t in it["traits"]]
                return f"(dyn {' + '.join(filter(None, [*traits, it['lifetime']]))})"
            case "function_pointer":
                inputs = ", ".join(self.type(each) for _, each in it["sig"]["inputs"])
                # Its elided lifetimes are its own, so nothing may name them later.
                pointer = f"{self.binder(it)}fn({inputs}){self.output(it['sig'])}"
                return pointer.replace(f"&{ELIDED} ", "&")
            case "impl_trait" if self.is_in_input:
                return self.add_type(f"Impl{len(self.types)}", it)
            case "impl_trait":
                return f"impl {self.bounds(it)}"
            case "qualified_path":
                return f"<{self.type(it['self_type'])} as {self.path(it['trait'])}>::{it['name']}"
        raise NotImplementedError(f"a type of the kind {kind}")

    def input(self, value: Json) -> str:
        """As `type`, with a new type parameter in place of `impl Trait`."""
        self.is_in_input = True
        written = self.type(value)
        self.is_in_input = False
        return written

    def name_lifetimes(self, text: str) -> str:
        """Makes each elided lifetime a parameter, as an impl's header does."""

        def fresh(_: re.Match[str]) -> str:
            self.lifetimes.append(f"'l{len(self.lifetimes)}")
            return self.lifetimes[-1]

        return re.sub(rf"{ELIDED}\b", fresh, text)

    def function(self, inputs: str, output: str, body: str, name: str = "f") -> str:
        generics = listed(self.lifetimes + self.types)
        where = f" where {', '.join(self.predicates)}" if self.predicates else ""
        return f"fn {name}{generics}({inputs}){output}{where} {{ {body} }}"

    def has_bounds(self, subject: str, bounds: str) -> str:
        if not self.lifetimes and not self.types:
            return f"fn f() where {subject}: {bounds} {{}}"
        return self.function(
            f"it: Box<{subject}>", f" -> Box<impl {bounds} + ?Sized>", "it"
        )


def parameter_names(generics: Json, *, lifetimes: bool = True) -> list[str]:
    return [
        param["name"]
        for param in generics["params"]
        if not param["kind"].get("type", {}).get("is_synthetic")
        and (lifetimes or "lifetime" not in param["kind"])
    ]


class Crate:
    """Gives the checks of each public item."""

    def __init__(self, document: Json) -> None:
        self.index = {int(key): item for key, item in document["index"].items()}
        self.exports = list(self.walk(self.index[document["root"]], "odbridge"))
        self.names = {
            int(key): self.foreign_name(entry["path"])
            for key, entry in document["paths"].items()
            if entry["crate_id"]
        }
        for key, path in self.exports:
            self.names.setdefault(key, path)
        self.kinds = {int(key): it["kind"] for key, it in document["paths"].items()}

    @staticmethod
    def foreign_name(path: list[str]) -> str:
        if path[0] in ("core", "alloc", "std"):
            return "::".join(["std", *path[1:-1][:1], path[-1]])
        kept = 2 if tuple(path[:2]) in FOREIGN_MODULES else 1
        return "::".join([*path[:-1][:kept], path[-1]])

    def walk(self, module: Json, prefix: str) -> Iterator[tuple[int, str]]:
        for item in self.items(module["inner"]["module"]["items"]):
            use = item["inner"].get("use")
            if use and use["is_glob"]:
                raise NotImplementedError("a glob export")
            key, name = (use["id"], use["name"]) if use else (item["id"], item["name"])
            yield key, f"{prefix}::{name}"
            if key in self.index and "module" in self.index[key]["inner"]:
                yield from self.walk(self.index[key], f"{prefix}::{name}")

    def items(self, keys: Iterable[int]) -> list[Json]:
        return [self.index[key] for key in keys]

    def writer(self, *generics: Json, self_type: str = "Self") -> Writer:
        writer = Writer(self.names, *generics)
        writer.self_type = self_type
        writer.declare()
        return writer

    def checks(self) -> Iterator[str]:
        for key, path in self.exports:
            yield f"use {path};"
            item = self.index.get(key)
            if not item or item["crate_id"]:
                if self.kinds.get(key) in ("struct", "enum"):
                    yield f"fn f(it: *mut {path}) -> *mut {self.names[key]} {{ it }}"
                continue
            kind, it = variant_of(item["inner"])
            match kind:
                case "struct" | "enum":
                    yield from self.data_type(path, item, kind, it)
                case "trait":
                    yield from self.trait(path, it)
                case "type_alias":
                    yield from self.alias(path, it)
                case "function":
                    yield from self.function(self.writer(it["generics"]), path, it)
                case "module" | "macro":
                    pass
                case _:
                    raise NotImplementedError(f"an item of the kind {kind}")
        for item in self.index.values():
            impl = item["inner"].get("impl")
            if impl and not item["crate_id"] and not impl["blanket_impl"]:
                yield from self.impl(impl)

    def alias(self, path: str, alias: Json) -> Iterator[str]:
        writer = self.writer(alias["generics"])
        name = path + listed(parameter_names(alias["generics"]))
        yield writer.function(
            f"it: *mut {name}", f" -> *mut {writer.type(alias['type'])}", "it"
        )
        params = alias["generics"]["params"]
        if any(param["kind"].get("type", {}).get("default") for param in params):
            required = [p["name"] for p in params if not p["kind"]["type"]["default"]]
            given = (
                writer.type(p["kind"]["type"]["default"] or {"generic": p["name"]})
                for p in params
            )
            short = listed(required)
            yield f"fn f{short}(it: *mut {path}{short}) -> *mut {path}{listed(given)} {{ it }}"

    def data_type(self, path: str, item: Json, kind: str, it: Json) -> Iterator[str]:
        name = path + listed(parameter_names(it["generics"]))
        writer = self.writer(it["generics"], self_type=name)
        if kind == "struct":
            yield from self.fields(writer, path, item, it["kind"])
            return
        variants = {
            f"{path}::{each['name']}": each for each in self.items(it["variants"])
        }
        for constructor, item_of_variant in variants.items():
            variant = item_of_variant["inner"]["variant"]
            yield from self.fields(
                writer, constructor, item_of_variant, variant["kind"]
            )
            if variant["discriminant"]:
                yield f"assert!({constructor} as i128 == {variant['discriminant']['value']});"
        if "non_exhaustive" not in item["attrs"] and not it["has_stripped_variants"]:
            arms = " | ".join(f"{constructor} {{ .. }}" for constructor in variants)
            yield writer.function(f"it: {name}", "", f"match it {{ {arms} => () }}")

    def fields(
        self, writer: Writer, path: str, item: Json, shape: Json
    ) -> Iterator[str]:
        """A struct or a variant can be read, and built if a user could build it."""
        kind, it = variant_of(shape)
        keys = it if kind == "tuple" else it["fields"] if it else []
        fields = self.items(key for key in keys if key is not None)
        types = {f["name"]: writer.type(f["inner"]["struct_field"]) for f in fields}
        name = writer.self_type
        for field, written in types.items():
            body = f"if let {path} {{ {field}: it, .. }} = it {{ let _: *const {written} = &raw const *it; }}"
            yield writer.function(f"it: &{name}", "", body)
        is_partial = (
            None in keys if kind == "tuple" else it and it["has_stripped_fields"]
        )
        if is_partial or "non_exhaustive" in item["attrs"]:
            yield writer.function(
                f"it: &{name}", "", f"if let {path} {{ .. }} = it {{}}"
            )
        elif kind == "tuple":
            pointer = f"fn({', '.join(types.values())}) -> {name}"
            yield writer.function("", f" -> {pointer}", path)
        else:
            values = listed((f"{field}: loop {{}}" for field in types), "{}")
            yield writer.function("", f" -> {name}", f"{path} {values}".strip())

    def function(self, writer: Writer, path: str, function: Json) -> Iterator[str]:
        signature, header = function["sig"], function["header"]
        if header["is_async"] or header["is_unsafe"]:
            raise NotImplementedError(f"{path} is async or unsafe")
        explicit = listed(parameter_names(function["generics"], lifetimes=False))
        path += explicit and f"::{explicit}"
        inputs = [writer.input(value) for _, value in signature["inputs"]]
        output = writer.output(signature)
        # Outside a method, an elided lifetime in the result would not be the receiver's.
        is_method = inputs and signature["inputs"][0][0] == "self"
        if is_method and inputs[0].startswith(f"&{ELIDED}") and ELIDED in output:
            writer.lifetimes.append("'receiver")
            inputs[0] = inputs[0].replace(ELIDED, "'receiver", 1)
            output = output.replace(ELIDED, "'receiver")
        is_opaque = "impl " in output
        if is_opaque or header["is_const"]:
            declared = ", ".join(f"a{at}: {it}" for at, it in enumerate(inputs))
            call = f"{path}({', '.join(f'a{at}' for at in range(len(inputs)))})"
            yield "const " * header["is_const"] + writer.function(
                declared, output, call
            )
        # A pointer's type must match exactly, where a call would allow coercions.
        pointer = f"fn({', '.join(inputs)}){' -> _' if is_opaque else output}"
        # The arguments imply the bounds that the named lifetimes need.
        implied = ", ".join(
            f"_: {it}" for it in inputs if re.search(r"'(?!_|static)", it)
        )
        yield writer.function(implied, "", f"let _: {pointer} = {path};")

    def impl(self, impl: Json) -> Iterator[str]:
        def start(*generics: Json) -> Writer:
            writer = Writer(self.names, impl["generics"], *generics)
            writer.self_type = writer.name_lifetimes(writer.type(impl["for"]))
            writer.declare()
            return writer

        members = [
            (it["name"], *variant_of(it["inner"])) for it in self.items(impl["items"])
        ]
        if not impl["trait"]:
            for name, kind, it in members:
                writer = start(it["generics"]) if kind == "function" else start()
                path = f"<{writer.self_type}>::{name}"
                if kind == "function":
                    yield from self.function(writer, path, it)
                else:
                    yield writer.function("", f" -> {writer.type(it['type'])}", path)
        elif not impl["is_negative"] and impl["trait"]["path"] not in UNHELD_TRAITS:
            writer = start()
            associated = [
                f"{name} = {writer.type(it['type'])}"
                for name, kind, it in members
                if kind == "assoc_type"
            ]
            bound = writer.name_lifetimes(writer.path(impl["trait"], associated))
            yield writer.has_bounds(writer.self_type, bound)

    def trait(self, path: str, trait: Json) -> Iterator[str]:
        name = path + listed(parameter_names(trait["generics"]))

        def for_user(*generics: Json) -> Writer:
            writer = self.writer(trait["generics"], *generics, self_type="User")
            writer.types.append("User")
            writer.predicates.append(f"User: {name}")
            return writer

        if trait["is_dyn_compatible"]:
            yield self.writer(trait["generics"]).function(f"_: &dyn {name}", "", "")
        members = self.items(trait["items"])
        for member in members:
            kind, it = variant_of(member["inner"])
            called = f"<User as {name}>::{member['name']}"
            if kind == "function":
                yield from self.function(for_user(it["generics"]), called, it)
            else:
                writer = for_user()
                yield writer.function("", f" -> {writer.type(it['type'])}", called)
        try:
            supertraits = for_user().bounds(trait["bounds"])
        except Unnameable:
            return
        if supertraits:
            writer = for_user()
            writer.predicates.append("User: ?Sized")
            yield writer.has_bounds("User", supertraits)
        # The parameter keeps the type from having a new supertrait, even an auto trait.
        generics = listed([*parameter_names(trait["generics"]), "Any"])
        where = supertraits and f" where Self: {supertraits}"
        head = f"struct User<Any>(Any); impl{generics} {name} for User<Any>{where}"
        for chosen in (members, filter(self.is_required, members)):
            yield f"{head} {{ {' '.join(map(self.definition, chosen))} }}"

    @staticmethod
    def is_required(member: Json) -> bool:
        kind, it = variant_of(member["inner"])
        return not it["has_body" if kind == "function" else "value"]

    def definition(self, member: Json) -> str:
        kind, it = variant_of(member["inner"])
        if kind == "assoc_const":
            return (
                f"const {member['name']}: {self.writer().type(it['type'])} = panic!();"
            )
        writer = self.writer(it["generics"])
        inputs = ", ".join(
            f"{name if name == 'self' else '_'}: {writer.type(value)}"
            for name, value in it["sig"]["inputs"]
        )
        return writer.function(
            inputs, writer.output(it["sig"]), "loop {}", member["name"]
        )


def line_of(check: str) -> str:
    needed = (name for name, mention in FEATURES.items() if re.search(mention, check))
    gates = "".join(f'#[cfg(feature = "{name}")] ' for name in needed)
    return f"{gates}const _: () = {{ {check.replace(f'&{ELIDED} ', '&')} }};"


def documented() -> Json:
    target = PROJECT / "target"
    cargo = ["cargo", "rustdoc", "--lib", "--all-features", "--target-dir", str(target)]
    subprocess.run(
        [*cargo, "--", "-Zunstable-options", "--output-format=json"],
        cwd=PROJECT,
        env={**os.environ, "RUSTC_BOOTSTRAP": "odbridge"},
        check=True,
    )
    return json.loads((target / "doc/odbridge.json").read_text())


def record(document: Json) -> None:
    if document["format_version"] != FORMAT_VERSION:
        sys.exit(
            f"rustdoc wrote format {document['format_version']}, and this reads "
            f"{FORMAT_VERSION} (Rust 1.95): use that Rust, or update {__file__}"
        )
    earlier = STORED.read_text().splitlines()[1:] if STORED.exists() else []
    lines = set(itertools.chain(earlier, map(line_of, Crate(document).checks())))
    STORED.write_text("\n".join([HEADER, *sorted(lines), ""]))
    print(f"added {len(lines) - len(earlier)} lines to {STORED}")


if __name__ == "__main__":
    record(documented())
