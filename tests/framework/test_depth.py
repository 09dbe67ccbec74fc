import gc
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from stagewise import (
    Hoisting,
    Node,
    SchemaError,
    analysis,
    deep,
    fresh,
    hoist,
    rewrite,
    rule,
    scheme,
)
from tests.framework.toy import (
    FALSE,
    Add,
    And,
    Assign,
    Block,
    Call,
    Const,
    Core,
    Expr,
    If,
    Not,
    Source,
    Statements,
    Stmt,
    Var,
    desugar_and,
)  # fmt: skip

DEPTH = 100_000
X = Var("x")


def chain(leaf):
    """Most links are a field, and every tenth a tuple."""
    for level in range(DEPTH):
        leaf = Not(leaf) if level % 10 else Call("f", (leaf,))
    return leaf


@pytest.fixture(scope="module")
def before():
    return chain(And(X, X))


@pytest.fixture(scope="module")
def after():
    return chain(If(X, X, FALSE))


def test_a_deep_tree_is_rewritten_compared_and_hashed_in_a_thread(before, after):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(lambda: len({desugar_and(before), after})).result() == 1


def test_a_deep_tree_is_validated_with_a_short_path(before):
    with pytest.raises(SchemaError, match=r"And is not in Core, at Not.* more\.\.\. ") as caught:
        Core.validate(before)
    assert len(str(caught.value)) < 300


def test_a_deep_tree_is_printed_in_linear_space_and_parsed(before):
    text = Source.unparse(before)
    assert len(text) < 70 * DEPTH
    assert Source.parse(text) == before


def test_a_deep_tree_is_pickled_and_has_a_repr(before):
    assert pickle.loads(pickle.dumps(before)) == before
    assert repr(before).count("Not(") == 0.9 * DEPTH


def test_rules_schemes_and_analyses_go_as_deep(before):
    @rule
    def count(e: Not | Var, depth: int) -> Expr:
        return Const(depth) if isinstance(e, Var) else count.children(e, depth + 1)

    @scheme()
    def height(e: Expr) -> int:
        return 1 + height(e.args[0]) if isinstance(e, Call) else 0

    @height.case
    def _(e: Not) -> int:
        return 1 + height(e.operand)

    @analysis
    def size(node: Node, below: list[int]) -> int:
        return 1 + sum(below)

    assert next(count(before, 0).walk(Const)).value == 0.9 * DEPTH
    assert (height(before), size(before)) == (DEPTH, DEPTH + 3)


def test_a_statement_is_hoisted_from_as_deep(before):
    @rewrite(Statements, Statements, hoisting=Hoisting(Stmt, Expr, lambda e, _: e))
    def lift(e: And) -> Expr:
        hoist(Assign("t", e))
        return Var("t")

    assert lift(Block((Assign("r", before),))).body[0] == Assign("t", And(X, X))


def test_the_recursion_limit_and_the_collector_are_restored_even_after_an_error():
    @rewrite(Core, Core)
    def fail(e: Var) -> Expr:
        raise KeyError

    found = sys.getrecursionlimit(), gc.isenabled()
    desugar_and(And(X, X))
    with pytest.raises(KeyError):
        fail(X)
    assert (sys.getrecursionlimit(), gc.isenabled()) == found
    assert found[0] < DEPTH


def test_threads_that_share_a_pass_get_the_same_names():
    @rewrite(Core, Core)
    def name(e: Const) -> Expr:
        return Var(fresh())

    tree, limit = Call("f", (Add(X, FALSE),) * 5000), sys.getrecursionlimit()
    with ThreadPoolExecutor(4) as pool:
        results = [*pool.map(name, [tree] * 8)]
    assert all(result.args[-1].right == Var("t.5000") for result in results)
    assert sys.getrecursionlimit() == limit


def test_cyclic_garbage_made_during_a_pause_is_collected_in_the_end():
    class Cycle:
        pass

    with deep():
        cycle = Cycle()
        cycle.self, watched = cycle, weakref.ref(cycle)
        del cycle
    for _ in range(12):
        with deep():
            kept = [[] for _ in range(100_000)]
        del kept
    assert watched() is None


def test_what_the_user_froze_stays_frozen():
    script = """
import gc, stagewise
gc.freeze()
with stagewise.deep():
    kept = [[] for _ in range(100_000)]
print(gc.get_freeze_count() > 1000)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"


@pytest.mark.parametrize("again", ["sum(size(e) for _ in 'x')", "[*map(size, [e])]"])
def test_runaway_recursion_through_c_is_an_error_and_no_crash(again):
    script = f"""
from tests.framework.toy import Core, Var
from stagewise import rewrite
def size(e): return {again}
@rewrite(Core, Core)
def slip(e: Var): return size(e)
try: slip(Var("x"))
except RecursionError: print("caught")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "caught\n"
