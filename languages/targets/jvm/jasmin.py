"""Writes a class in Jasmin, the JVM's assembly language, and reads the runtime from it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from stagewise import graphs
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.lines import line_table
from stagewise.languages.targets.jvm.naming import UNNAMED
from stagewise.languages.targets.jvm.opcodes import addresses, size

# Every mnemonic, and the words of directives.
_RESERVED = re.compile(
    r"""[ilfdabcs]a(load|store) | [ilfda](load|store|const)(_\w+)? | [ilfda]?return | [bs]ipush
    | [ilfd](add|sub|mul|div|rem|neg|cmp[lg]?|2[ilfdbcs]) | [il](shl|u?shr|and|x?or) | iinc
    | if(_[ia]cmp)?(eq|ne|lt|le|gt|ge) | if(non)?null | (goto|jsr|ret|ldc2?)(_w)? | int2\w+
    | (pop|dup)2?(_x[12])? | swap | nop | wide | new | (a|multia)?newarray | arraylength | athrow
    | (get|put)(field|static) | invoke\w+ | (table|lookup)switch | monitor(enter|exit)
    | checkcast | instanceof | breakpoint | from | to | is | using | default | method | interface
    | public | private | protected | static | final | synchronized | volatile | transient | native
    | abstract | strictfp | annotation | enum""",
    re.VERBOSE,
)


def listing(program: j.Class, name: str) -> str:
    """The text of a class whose labels are resolved. A label is named for its address."""
    taken = _identifier(name)
    this = json.dumps(taken)[1:-1]  # in ASCII, whatever encoding Jasmin reads
    lines = ["; Jasmin cannot give a class the name of this file."] * (taken != name)
    lines += [f".class public {this}", f".super {j.SUPERCLASS}", f".implements {j.INTERFACE}", ""]
    for field in program.fields:
        lines.append(f".field static {'final ' * field.final}{field.name} {field.descriptor}")
    for method in program.methods:
        lines += ["", *_method(method, this)]
    return "\n".join(lines) + "\n"


def _method(method: j.Method, this: str) -> Iterator[str]:
    yield f".method public {'static ' * method.static}{method.name}{method.descriptor}"
    yield f"    .limit stack {method.max_stack}"
    yield f"    .limit locals {method.max_locals}"
    targets = {target for each in method.code for target in graphs.targets(each)}
    lines, at = dict(line_table(method.code)), addresses(method.code)
    for position, instruction in enumerate(method.code):
        if at[position] in targets:
            yield f"L{at[position]}:"
        if position in lines:
            yield f"    .line {lines[position]}"
        yield f"    {_spelled(instruction, this)}"
    yield ".end method"


def _spelled(instruction: j.Instruction, this: str) -> str:
    """An instruction's text. It never says `wide` or `ldc_w`, which Jasmin chooses itself."""
    match instruction:
        case j.Op(op):
            return op
        case j.Push(value):
            short = f"iconst_{value}".replace("-", "m")
            return (short, f"bipush {value}", f"sipush {value}")[size(instruction) - 1]
        case j.Ldc(value):
            return f"ldc {json.dumps(value)}"
        case j.Local(op, index):
            return f"{op}_{index}" if index < 4 else f"{op} {index}"
        case j.Iinc(index, by):
            return f"iinc {index} {by}"
        case j.Member(op, name, descriptor, owner):
            gap = "" if descriptor.startswith("(") else " "
            return f"{op} {owner or this}/{name}{gap}{descriptor}"
        case j.Type(op, name):
            return f"{op} {name or this}"
        case j.NewArray(element):
            return f"newarray {element}"
        case j.Jump(op, target):
            return f"{op} L{target}"
        case j.Select("tableswitch", keys, targets, default):
            rows = [f"tableswitch {keys[0]} {keys[-1]}", *(f"L{target}" for target in targets)]
            return "\n        ".join([*rows, f"default : L{default}"])
        case j.Select(op, keys, targets, default):
            rows = [op, *(f"{key} : L{to}" for key, to in zip(keys, targets, strict=True))]
            return "\n        ".join([*rows, f"default : L{default}"])
    raise ValueError(f"{instruction!r} has no place in resolved code")


def _identifier(name: str) -> str:
    """A class's name as a Java identifier, which Jasmin's class files (version 46) require."""
    name = "".join([each if each.isalpha() or each in "0123456789" else "_" for each in name])
    return f"_{name}" if name[0].isdigit() or _RESERVED.fullmatch(name) else name


def read(text: str) -> j.Class:
    """The fields and methods of the runtime, which has no switch and no short forms."""
    fields = [j.Field(*each) for each in re.findall(r"(?m)^\.field static (\S+) (\S+)", text)]
    methods = []
    for static, name, descriptor, stack, local, body in _METHOD.findall(text):
        code = tuple([_instruction(line.strip()) for line in body.splitlines()])
        methods.append(j.Method(name, descriptor, code, bool(static), int(stack), int(local)))
    return j.Class(tuple(fields), tuple(methods))


_METHOD = re.compile(
    r"\.method public (static )?([^(]+)(\S+)\s+\.limit stack (\d+)\s+\.limit locals (\d+)\n"
    r"(.*?)\.end method",
    re.DOTALL,
)


def _instruction(line: str) -> j.Instruction:
    op: Any
    op, _, operand = line.partition(" ")
    match op:
        case _ if not operand:
            return j.Mark(op[:-1]) if op.endswith(":") else j.Op(op)
        case "bipush" | "sipush":
            return j.Push(int(operand))
        case "ldc":
            return j.Ldc(json.loads(operand))
        case "iload" | "istore" | "aload" | "astore":
            return j.Local(op, int(operand))
        case "iinc":
            index, by = operand.split()
            return j.Iinc(int(index), int(by))
        case "new" | "instanceof":
            return j.Type(op, j.THIS if operand == UNNAMED else operand)
        case "newarray":
            return j.NewArray("int" if operand == "int" else "byte")
        case _ if member := re.fullmatch(r"([^( ]+)/([^( ]+) ?(.+)", operand):
            owner, name, descriptor = member.groups()
            return j.Member(op, name, descriptor, j.THIS if owner == UNNAMED else owner)
    return j.Jump(op, operand)
