"""The framework in a function, a notebook, another process and a type checker."""

import importlib.util
import pickle
import re
import subprocess
import sys
from pathlib import Path

import cloudpickle
import pytest

from stagewise import SchemaError
from tests.framework.toy import Core, desugar_and, fold, python

CELL = """
from stagewise import *
class Expr(Node): ...
class Neg(Expr): operand: Expr
class Pair(Expr): parts: "tuple[Num | Neg, ...]"
class Num(Expr): value: int
ZERO = Num(0)
Source = Language("Source", Expr, [Neg, Pair, Num])
Plain = Source.extend("Plain", remove=[Neg], invariants={"it holds": lambda tree: True})
@rewrite(Source, Plain)
def negate(e: Neg) -> Expr:
    return Num(-e.operand.value)
@scheme()
def scaled(e: Expr, by: int) -> Expr:
    return e
@scaled.case
def _(e: Num, by: int) -> Expr:
    return Num(e.value * by) if e.value else ZERO
@rule
def scale(e: Num, by: int) -> Expr:
    return scaled(e, by)
@transform(Plain, Plain)
def double(tree: Expr, *, by: int = 2) -> Expr:
    return scale(tree, by)
pipeline, tree = negate >> double, Pair((Neg(Num(1)), ZERO))
assert repr(pipeline(tree)) == "Pair((Num(-2), Num(0)))"
"""
FUTURE = "from __future__ import annotations\n"
IN_A_FUNCTION = (
    "def make():" + CELL.replace("\n", "\n  ").replace("  from stagewise import *\n", "")
) + "return pipeline, tree\nfrom stagewise import *\npipeline, tree = make()"


@pytest.mark.parametrize("future", ["", FUTURE])
@pytest.mark.parametrize("code", [CELL, IN_A_FUNCTION])
def test_a_cell_or_a_function_can_be_run_twice(future, code):
    notebook = {"__name__": "__main__"}
    exec(future + code, notebook)
    stale = notebook["tree"]
    exec(future + code, notebook)
    assert notebook["pipeline"](notebook["tree"]).parts[0].value == -2
    with pytest.raises(SchemaError, match="declared twice"):
        notebook["pipeline"](stale)


def test_a_mistyped_annotation_gets_the_nearest_name():
    with pytest.raises(SchemaError, match="did you mean 'Neg'"):
        exec(FUTURE + CELL.replace("e: Neg", "e: Ngeg"), {})


@pytest.mark.parametrize("code", [CELL, FUTURE + IN_A_FUNCTION])
def test_a_notebooks_pipeline_travels_to_another_process_and_its_result_comes_back(code):
    notebook = {"__name__": "__main__"}
    exec(code, notebook)
    pipeline, tree = notebook["pipeline"], notebook["tree"]
    worker = """
        import cloudpickle, sys
        import tests.framework.toy  # so that the bits of the classes differ
        pipeline, tree = cloudpickle.load(sys.stdin.buffer)
        longer = (pipeline >> pipeline["double"]).configure("double#2", by=5)
        assert longer[-1].source is longer[0].target
        cloudpickle.dump(longer(tree), sys.stdout.buffer)
    """
    result = pickle.loads(python(worker, cloudpickle.dumps((pipeline, tree))))
    assert result == pipeline.configure("double", by=10)(tree)


@pytest.mark.parametrize("module", [pickle, cloudpickle])
def test_what_a_module_declares_arrives_as_the_very_same_objects(module):
    worker = """
        import pickle, sys
        pipeline, stage = pickle.load(sys.stdin.buffer)
        from tests.framework.toy import *
        assert stage is pipeline[0].target is Core and pipeline[1].function is fold.function
        print(pipeline(And(Var("p"), Var("q"))).orelse is FALSE, pipeline[1].options["limit"])
    """
    sent = module.dumps((desugar_and >> fold.configure(limit=7), Core))
    assert python(worker, sent).split() == [b"True", b"7"]


def test_output_and_messages_do_not_depend_on_the_hash_seed():
    code = """
        from tests.framework.toy import *
        from stagewise.framework.stages.description import describe
        strict = Core.extend("Strict", invariants={name: lambda tree: False for name in "abcdef"})
        print(describe(strict, full=True), *strict._excess(Statements), *Source._excess(strict))
        try:
            strict.validate(FALSE)
        except Exception as error:
            print(error)
    """
    assert len({python(code, PYTHONHASHSEED=seed) for seed in "123"}) == 1


def test_importing_the_framework_loads_no_compiler():
    loaded = python("import stagewise, sys; print(*sys.modules)").decode().split()
    assert {name.split(".")[1] for name in loaded if name.startswith("stagewise.")} == {"framework"}


MISTAKES = """
from stagewise import Node
class Expr(Node): ...
class Const(Expr): value: int
class Var(Expr): name: str
Const(1).replace(value=2).value + 1
Const("one")  # arg-type
Var(nme="x")  # call-arg
Const(1).value = 2  # misc
def missed(e: Const | Var) -> int:  # return
    match e:
        case Const(value): return value
def complete(e: Const | Var) -> int:
    match e:
        case Const(value): return value
        case Var(name): return len(name)
"""


@pytest.mark.skipif(not importlib.util.find_spec("mypy"), reason="mypy is not installed")
def test_mypy_catches_a_wrong_field_a_mutation_and_a_missed_case():
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "-c", MISTAKES]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert re.findall(r"error: .*\[(.*)\]$", done.stdout, re.M) == re.findall("# (.*)", MISTAKES)
