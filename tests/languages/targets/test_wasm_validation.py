import random

import pytest
import wasmtime

from stagewise import SchemaError
from stagewise.compiler import execute
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.encoding import encode
from stagewise.languages.targets.wasm.stages import Instructions
from stagewise.languages.targets.wasm.wasi import START


def module(*body):
    twice = w.Function("twice", 1, 1, 0, (w.Local("local.get", 0),))
    return w.Module(1, (), (w.GlobalWord("g"),), (twice, w.Function("m", 0, 0, 1, body, START)))


def code(rng, labels):
    plain = [w.Const(1)] * 5 + [w.Op(op) for op in ("drop", "drop", "i32.add", "unreachable")]
    plain += [w.Local("local.tee", 0), w.Local("local.get", 1), w.Global("global.set", "g")]
    plain += [w.Call("twice"), w.Access("i32.store"), w.Op("return")]
    plain += [w.Br(op, label) for label in labels for op in ("br", "br_if")]
    for _ in range(rng.randrange(4)):
        inner = [*labels, f"L{len(labels)}"]
        if len(labels) == 2 or rng.random() < 0.8:
            yield rng.choice(plain)
        elif rng.random() < 0.5:
            yield w.Block(rng.choice(["block", "loop"]), inner[-1], (*code(rng, inner),))
        else:
            yield w.If((*code(rng, labels),), (*code(rng, labels),), rng.randrange(2))


def test_a_module_is_in_its_stage_just_if_wasmtime_takes_it():
    rng, engine, valid = random.Random(0), wasmtime.Engine(), 0
    for _ in range(3000):
        tree = module(*code(rng, []), *code(rng, []))
        try:
            wasmtime.Module.validate(engine, encode(tree).code)
        except wasmtime.WasmtimeError:
            assert tree not in Instructions, tree
        else:
            assert tree in Instructions, tree
            valid += 1
    assert 200 < valid < 2800


@pytest.mark.parametrize(
    ("instruction", "cause"),
    [
        (w.Br("br", "L"), "the label 'L'"),
        (w.Call("nothing"), "no function 'nothing'"),
        (w.Global("global.get", "h"), "no global 'h'"),
        (w.Const(2**32), "32 bits"),
    ],
)
def test_what_cannot_be_encoded_is_outside_the_stage(instruction, cause):
    with pytest.raises(SchemaError, match=cause):
        Instructions.validate(module(instruction))


def test_a_branch_goes_to_the_innermost_open_block_of_its_name():
    def add(n):
        return w.Local("local.get", 0), w.Const(n), w.Op("i32.add"), w.Local("local.set", 0)

    def left(*body):
        return w.Block("block", "L", (*body, w.Br("br", "L"), *add(100)))

    body = left(left(*add(1)), *add(2)), left(*add(4)), w.Local("local.get", 0), w.Call("exit")
    tree = module(*body)
    tree = tree.replace(imports=(w.Import("exit", "proc_exit", 1, 0),))
    assert Instructions.interpreter(tree).exit_code == execute(encode(tree)).exit_code == 7
