import pytest
import wasmtime

from stagewise.compiler import TargetError, compile, execute, read
from stagewise.languages.outcome import InvalidCode
from stagewise.languages.targets.csc488.instructions import Image
from stagewise.languages.targets.sf4 import instructions as sf4
from stagewise.languages.targets.vm import instructions as vm
from stagewise.languages.targets.wasm.artifact import Binary


def changed(target, **fields):
    artifact = compile(read("write 1"), target)
    return artifact.replace(program=artifact.program.replace(**fields))


def bytecode(*code, **fields):
    main = changed("vm").program.routines[-1]
    return changed("vm", routines=(main.replace(code=(*code, *main.code), **fields),))


def module(text):
    memory = '(memory (export "memory") (export "stagewise.1") 1)'
    return Binary(bytes(wasmtime.wat2wasm(f"(module {text} {memory})")))


START = '(func (export "_start"))'


@pytest.mark.parametrize(
    "artifact",
    [
        bytecode(vm.Binary("+")),
        bytecode(vm.Jump(99)),
        changed("sf4", code=(sf4.Instruction("push", "l", ()),)),
        Image((1 << 20,), (0,)),
        Binary(b"\0asm\1\0\0\0\x0a\x7f"),
        module('(func (export "_start") i32.const 1)'),
        module(""),
        module(f'(import "env" "f" (func)) {START}'),
        module(f'(import "wasi_snapshot_preview1" "proc_exit" (func)) {START}'),
        module(f'(data (i32.const 70000) "x") {START}'),
    ],
)
def test_every_machine_finds_malformed_code_invalid(artifact):
    with pytest.raises(InvalidCode, match="is malformed: "):
        execute(artifact)


@pytest.mark.parametrize(
    "artifact",
    [
        bytecode(slots=1 << 30),
        changed("sf4", data=(sf4.Space(1 << 40),)),
        Image((0,) * 40_000, (0,) * 40_000),
    ],
)
def test_code_that_is_too_large_for_the_machine_is_not_invalid(artifact):
    with pytest.raises(TargetError) as caught:
        execute(artifact)
    assert not isinstance(caught.value, InvalidCode)


def test_a_wasmtime_with_no_room_to_run_is_no_fault_of_the_code(monkeypatch):
    monkeypatch.setattr("stagewise.vm.wasm.engine.HOST_STACK", 1 << 60)
    with pytest.raises(TargetError, match="wasmtime cannot run") as caught:
        execute(module(START))
    assert not isinstance(caught.value, InvalidCode)
