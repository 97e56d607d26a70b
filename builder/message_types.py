"""Writes the TypeScript types of the messages between the page and Python, from the Python annotations.

Python is the one source: mypy checks the commands against their annotations, and tsc checks the page against what is
written here. The sources are parsed, not imported, since that keeps their docstrings and the names of their aliases,
and finds what they import only for type checking.

1. Every type in a module of `opennest.app` whose name ends in "messages" is declared.
2. Every command becomes an entry of `Commands`, with its parameters as `args` and its return type as `reply`.
3. Each type that those name is followed to the module that defines it, and declared too.
"""

import ast
import builtins
import json
import re
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from builder.project import ROOT, WEB

OUTPUT = WEB / "generated/messages.ts"

_APP, _COMMANDS, _BRIDGE = "opennest.app", "opennest.app.commands", "opennest.app.bridge"
_HEADER = "// Written by builder/message_types.py from the Python annotations. Change those, and not this file."
_PRIMITIVES = {"str": "string", "int": "number", "float": "number", "bool": "boolean", "bytes": "Uint8Array"}


class MessageTypeError(Exception):
    """An annotation cannot be written in TypeScript. The message names its file and line."""


def write_message_types() -> None:
    """Brings `OUTPUT` up to date, or ends the build with the place of an annotation that cannot be translated."""
    try:
        text = message_types(ROOT)
    except MessageTypeError as error:
        sys.exit(str(error))
    if not OUTPUT.exists() or OUTPUT.read_text(encoding="utf-8") != text:
        OUTPUT.parent.mkdir(exist_ok=True)
        OUTPUT.write_text(text, encoding="utf-8")


def message_types(root: Path) -> str:
    """Returns the TypeScript for the `opennest` package in this folder."""
    translator = _Translator(root)
    for path in sorted(root.joinpath(*_APP.split(".")).glob("*messages.py")):
        messages = translator.module(f"{_APP}.{path.stem}")
        for name in messages.definitions:
            translator.declare(messages, name)
    entries = [translator.command_entry(*command) for command in _commands(translator)]
    commands = _interface("Commands", "What each command takes and gives, by its name.", entries)
    return "\n\n".join([_HEADER, *translator.declarations.values(), commands]) + "\n"


class _SourceModule:
    """One parsed module: the types that it defines, and where its imported names come from."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.tree = ast.parse(path.read_text(encoding="utf-8"))
        self.definitions: dict[str, tuple[ast.ClassDef | ast.expr, str]] = {}
        """Each class, or the value of each alias, with its docstring."""
        for statement, doc in _with_docstrings(self.tree.body):
            match statement:
                case ast.ClassDef(name):
                    self.definitions[name] = statement, ast.get_docstring(statement) or ""
                case ast.Assign([ast.Name(name)], value) if not name.isupper():
                    self.definitions[name] = value, doc
        self.imports = {
            alias.asname or alias.name: (node.module or "", alias.name)
            for node in ast.walk(self.tree)
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }

    def error(self, node: ast.expr | ast.stmt, cause: str) -> MessageTypeError:
        """Returns an error that names this file and the node's line."""
        return MessageTypeError(f"{self.path}:{node.lineno}: {cause}")


class _Translator:
    """Turns annotations into TypeScript, and collects a declaration of each named type that they use."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.declarations: dict[str, str] = {}
        self._declared_in: dict[str, _SourceModule] = {}
        self._modules: dict[str, _SourceModule] = {}

    def module(self, name: str) -> _SourceModule:
        """Returns a module of the package by its dotted name, parsing it only once."""
        if name not in self._modules:
            path = self.root.joinpath(*name.split("."))
            self._modules[name] = _SourceModule(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))
        return self._modules[name]

    def command_entry(self, name: str, module: _SourceModule, function: ast.FunctionDef) -> str:
        """Returns a command's member of `Commands`. The first parameter is the session, which the page never sends."""
        signature = function.args
        if signature.vararg or signature.kwarg or function.returns is None:
            raise module.error(function, f"'{name}' must name each parameter, and have a return type.")
        first_optional = len(signature.args) - len(signature.defaults)
        parameters = [(parameter, index >= first_optional) for index, parameter in enumerate(signature.args)][1:]
        parameters += zip(signature.kwonlyargs, (default is not None for default in signature.kw_defaults), strict=True)
        members = []
        for parameter, is_optional in parameters:
            if parameter.annotation is None:
                raise module.error(function, f"'{parameter.arg}' has no type.")
            members.append(f"{parameter.arg}{'?' if is_optional else ''}: {self.type_of(module, parameter.annotation)}")
        args = f"{{ {'; '.join(members)} }}" if members else "Record<string, never>"
        # The session turns None into a reply, to which it may add a view.
        reply = " | ".join("Reply" if each == "null" else each for each in self._union(module, function.returns))
        return f'{_comment(ast.get_docstring(function))}"{name}": {{ args: {args}; reply: {reply} }};'

    def type_of(self, module: _SourceModule, annotation: ast.expr) -> str:
        """Returns the TypeScript type of the JSON that a value with this annotation becomes."""
        match annotation:
            case ast.Constant(None):
                return "null"
            case ast.Name(name) if name in _PRIMITIVES:
                return _PRIMITIVES[name]
            case ast.BinOp(op=ast.BitOr()):
                return " | ".join(self._union(module, annotation))
            case ast.Subscript(ast.Name(generic), inner):
                arguments = inner.elts if isinstance(inner, ast.Tuple) else [inner]
                if translated := self._generic(module, generic, arguments):
                    return translated
            case ast.Name(name) if declared := self.declare(module, name):
                return declared
            case ast.Attribute(ast.Name(alias), name) if module.imports.get(alias, ("",))[0].startswith("opennest"):
                if declared := self.declare(self.module(".".join(module.imports[alias])), name):
                    return declared
        raise module.error(annotation, f"'{ast.unparse(annotation)}' cannot be sent between the page and Python.")

    def declare(self, module: _SourceModule, name: str) -> str | None:
        """Declares the type that a module knows by this name. Returns its own name, or None if it is not ours."""
        if name not in module.definitions:
            origin, original_name = module.imports.get(name, ("", ""))
            return self.declare(self.module(origin), original_name) if origin.startswith("opennest") else None
        node, doc = module.definitions[name]
        if name not in self._declared_in:
            self._declared_in[name] = module
            if isinstance(node, ast.ClassDef):
                self.declarations[name] = self._class(module, node, doc)
            else:
                self.declarations[name] = f"{_comment(doc)}export type {name} = {self.type_of(module, node)};"
        elif self._declared_in[name] is not module:
            raise module.error(node, f"'{name}' is also the name of a type in {self._declared_in[name].path}.")
        return name

    def _union(self, module: _SourceModule, annotation: ast.expr) -> list[str]:
        if isinstance(annotation, ast.BinOp):
            return list(dict.fromkeys([*self._union(module, annotation.left), *self._union(module, annotation.right)]))
        return [self.type_of(module, annotation)]

    def _generic(self, module: _SourceModule, generic: str, arguments: list[ast.expr]) -> str | None:
        """Returns the type of `generic[arguments]`, or None if JSON has no such thing."""
        match generic, arguments:
            case "Literal", _:
                return " | ".join(json.dumps(ast.literal_eval(value)) for value in arguments)
            case "Annotated", [_, type_in_page]:
                return self.type_of(module, type_in_page)
            case "list", [item]:
                return self._array(module, item)
            case ("Sequence", [item]) | ("tuple", [item, ast.Constant(builtins.Ellipsis)]):
                return f"readonly {self._array(module, item)}"
            case "tuple", _:
                return f"readonly [{', '.join(self.type_of(module, item) for item in arguments)}]"
            case "dict", [key, value]:
                return f"Record<{self.type_of(module, key)}, {self.type_of(module, value)}>"
        return None

    def _array(self, module: _SourceModule, item: ast.expr) -> str:
        item_type = self.type_of(module, item)
        return f"({item_type})[]" if " " in item_type else f"{item_type}[]"

    def _class(self, module: _SourceModule, node: ast.ClassDef, doc: str) -> str:
        """Returns a labelled tuple for a NamedTuple, which JSON makes a list, and an interface for a TypedDict."""
        bases = [ast.unparse(base) for base in node.bases]
        fields = [
            (ast.unparse(statement.target), statement.annotation, field_doc)
            for statement, field_doc in _with_docstrings(node.body)
            if isinstance(statement, ast.AnnAssign)
        ]
        if bases == ["NamedTuple"]:
            items = ", ".join(f"{name}: {self.type_of(module, annotation)}" for name, annotation, _ in fields)
            return f"{_comment(doc)}export type {node.name} = readonly [{items}];"
        parents = [self.declare(module, base) for base in bases if base != "TypedDict"]
        if not bases or None in parents:
            raise module.error(node, f"'{node.name}' must be a TypedDict or a NamedTuple to reach the page.")
        all_optional = "total=False" in map(ast.unparse, node.keywords)
        members = []
        for name, annotation, field_doc in fields:
            match annotation:
                case ast.Subscript(ast.Name("NotRequired"), inner):
                    member = f"{name}?: {self.type_of(module, inner)};"
                case _:
                    member = f"{name}{'?' if all_optional else ''}: {self.type_of(module, annotation)};"
            members.append(_comment(field_doc) + member)
        extends = f" extends {', '.join(map(str, parents))}" if parents else ""
        return _interface(node.name + extends, doc, members)


def _commands(translator: _Translator) -> Iterator[tuple[str, _SourceModule, ast.FunctionDef]]:
    """Yields the name, module and function of each command, as `find_command` and the bridge would find them."""
    for path in sorted(translator.root.joinpath(*_COMMANDS.split(".")).glob("[!_]*.py")):
        module = translator.module(f"{_COMMANDS}.{path.stem}")
        prefix = "" if path.stem == "job" else f"{path.stem}."
        for node in module.tree.body:
            if isinstance(node, ast.FunctionDef) and "command" in map(ast.unparse, node.decorator_list):
                yield prefix + node.name, module, node
    bridge = translator.module(_BRIDGE)
    for method in ast.walk(bridge.tree):
        if isinstance(method, ast.FunctionDef) and method.name.startswith("storage_"):
            yield method.name.replace("_", ".", 1), bridge, method


def _with_docstrings(body: Sequence[ast.stmt]) -> Iterator[tuple[ast.stmt, str]]:
    """Yields each statement with the string that follows it, which is how attributes and aliases are documented."""
    for statement, following in zip(body, [*body[1:], None], strict=False):
        match following:
            case ast.Expr(ast.Constant(str(doc))):
                yield statement, doc
            case _:
                yield statement, ""


def _interface(heading: str, doc: str, members: Sequence[str]) -> str:
    body = textwrap.indent("".join(f"{member}\n" for member in members), "  ")
    return f"{_comment(doc)}export interface {heading} {{\n{body}}}"


def _comment(docstring: str | None) -> str:
    """Returns a docstring as a line of doc comment, which editors show in the page's code."""
    if not docstring:
        return ""
    text = re.sub(r"\bNone\b", "null", " ".join(docstring.split())).replace("*/", "* /")
    return f"/** {text} */\n"


if __name__ == "__main__":
    write_message_types()
