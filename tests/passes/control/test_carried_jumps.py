import pytest

from stagewise import rewrite
from stagewise.compiler import check, pipeline, read
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.linear import Linear


class JumpIfEqual(s.Stmt):
    left: s.Expr
    right: s.Expr
    label: str


@rewrite(Linear, Linear.extend("Fused", add=[JumpIfEqual]))
def fuse(jump: s.Branch):
    match jump:
        case s.Branch("==", a, b, label):
            return JumpIfEqual(a, b, label)
    return jump


@rewrite(Flat.extend("FlatFused", add=[JumpIfEqual]), Flat)
def unfuse(jump: JumpIfEqual):
    return s.Branch("==", jump.left, jump.right, jump.label)


@pytest.mark.parametrize("target", ["vm", "wasm"])
@pytest.mark.parametrize("stdin", ["1", "3"])
def test_what_only_a_plugins_jump_leads_to_is_kept(target, stdin):
    program = read(
        "read n; i := 0; while i < 4 do { if n != i then x := 1 else x := 2; write x; i += 1 }"
    )
    passes = pipeline(target).insert_after("share-slots", unfuse).insert_after("b-scheme", fuse)
    verdict = check(program, passes, stdin)
    assert verdict.ok, verdict
    assert "fuse" in verdict.changed
