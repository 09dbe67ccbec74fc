import pytest

from stagewise import Pipeline
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.passes import order
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.config import Config
from stagewise.passes.optimise.decide_branches import decide_branches
from stagewise.passes.optimise.hoist_invariants import hoist_invariants
from stagewise.passes.optimise.promote_globals import promote_globals
from stagewise.passes.optimise.propagate_copies import propagate_copies
from stagewise.passes.optimise.remove_checks import remove_checks
from stagewise.passes.optimise.remove_dead_stores import remove_dead_stores
from stagewise.passes.optimise.share_slots import share_slots
from stagewise.passes.optimise.unroll_loops import unroll_loops
from tests.passes.optimise.linear import program

CHANGES = {
    "a constant reaches its use": (
        propagate_copies,
        "c := 3; d := c * 2; return d + c",
        "c := 3; d := 3 * 2; return 6 + 3",
    ),
    "a copy lasts until its source changes": (
        propagate_copies,
        "c := a; print c; a := b + 1; return c",
        "c := a; print a; a := b + 1; return c",
    ),
    "a path that cannot be taken spoils no constant": (
        propagate_copies,
        "c := 1; if c > 0 goto L; c := a; L: return c",
        "c := 1; if 1 > 0 goto L; c := a; L: return 1",
    ),
    "a branch on constants goes one way": (
        decide_branches,
        "L: if 2 < 1 goto L; if 1 < 2 goto L; return",
        "L: goto L; return",
    ),
    "a dead store goes but its effects stay": (
        remove_dead_stores,
        "c := a + 1; c := a / b; c := read(); c := 4; return c",
        "a / b; read(); c := 4; return c",
    ),
    "a counter stays within its loop's bounds": (
        remove_checks,
        "c := 0; L: print v[check(c, 9)]; c := c + 1; if c < 10 goto L; return",
        "c := 0; L: print v[c]; c := c + 1; if c < 10 goto L; return",
    ),
    "so does one that counts down": (
        remove_checks,
        "c := 9; L: print v[check(c, 9)]; c := c - 1; if c >= 0 goto L; return",
        "c := 9; L: print v[c]; c := c - 1; if c >= 0 goto L; return",
    ),
    "masks and remainders bound a subscript": (
        remove_checks,
        "if b < 0 goto L; print v[check(a & 7, 9)] + v[check(b % 10, 9)]; L: return",
        "if b < 0 goto L; print v[a & 7] + v[b % 10]; L: return",
    ),
    "a check that was passed is not repeated": (
        remove_checks,
        "v[check(a + b, 9)] := v[check(a + b, 9)]; return v[check(a + b, 9)]",
        "v[check(a + b, 9)] := v[a + b]; return v[a + b]",
    ),
    "an invariant is computed once": (
        hoist_invariants,
        "if a > 0 goto L; a := 1; L: c := c + a * b; if c < a * b goto L; return c",
        "if a > 0 goto before.1; a := 1; before.1: d := a * b; L: c := c + d; if c < d goto L;"
        "return c",
    ),
    "a global stays in a slot through a loop": (
        promote_globals,
        "L: g := g + a; if g < b goto L; return g",
        "c := g; L: c := c + a; if c < b goto L; g := c; return c",
    ),
    "values that are never live together share a slot": (
        share_slots,
        "c := a + 1; d := c; print d; e := b * 2; print e + b; return",
        "a := a + 1; print a; a := b * 2; print a + b; return",
    ),
}

GUARDS = {
    "paths that disagree": (propagate_copies, "c := 1; if a > 0 goto L; c := 2; L: return c"),
    "a value too large for the words": (
        propagate_copies.configure(arithmetic="trap16"),
        "c := 200 * 200; return c",
    ),
    "a store that the next trip reads": (remove_dead_stores, "L: print c; c := a; goto L"),
    "one trip too many": (
        remove_checks,
        "c := 0; L: print v[check(c, 9)]; c := c + 1; if c <= 10 goto L; return",
    ),
    "a negative remainder": (remove_checks, "return v[check(a % 10, 9)]"),
    "a sum that wraps": (
        remove_checks,
        "if a < 0 goto L; c := a + 1; if c > 9 goto L; print v[check(c, 9)]; L: return",
    ),
    "an operand that changed since its check": (
        remove_checks,
        "print v[check(a + b, 9)]; b := read(); return v[check(a + b, 9)]",
    ),
    "a check on only one path": (
        remove_checks,
        "if b > 0 goto L; print v[check(a, 9)]; L: return v[check(a, 9)]",
    ),
    "a division that may trap": (hoist_invariants, "L: print 1; print a / b; goto L"),
    "work that a loop may leave before": (
        hoist_invariants,
        "L: if c > 9 goto E; c := c + a * b; goto L; E: return",
    ),
    "an operand that the loop assigns": (hoist_invariants, "L: print a * b; b := read(); goto L"),
    "a slot that is read for its zero": (share_slots, "print a + b; return c"),
    "a value that goes round a loop": (
        share_slots,
        "L: print a + b + c; c := 1; d := 2; print d; goto L",
    ),
    "a limit that the loop assigns": (
        unroll_loops,
        "L: b := v[0]; a := a + 1; if a < b goto L; return",
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_pass_follows_its_rule(name):
    optimisation, before, after = CHANGES[name]
    assert optimisation(program(before)) == program(after)


@pytest.mark.parametrize("name", GUARDS)
def test_a_pass_leaves_alone(name):
    optimisation, text = GUARDS[name]
    tree = program(text)
    assert optimisation(tree) is tree


def test_a_global_that_a_callee_may_use_stays_global():
    tree = program("L: g := g + 1; q(); goto L", q="return r()", r="return g")
    assert promote_globals(tree) is tree


def test_the_main_program_neither_loads_nor_stores_its_globals():
    before, after = "g := g + 1; return g", "a := a + 1; return a"
    assert promote_globals(program("return", before)) == program("return", after)


@pytest.mark.parametrize("relation", ["<", "<="])
@pytest.mark.parametrize("step", [1, 3])
@pytest.mark.parametrize("start", [0, SMALLEST, LARGEST - 20])
def test_an_unrolled_loop_makes_the_same_trips(relation, step, start):
    loop = f"L: print a + v[a & 7]; a := a + {step}; if a {relation} b goto L; return a"
    tree = program(loop, "".join(f"print p({start}, {start + n});" for n in range(15)) + "return")
    unrolled = unroll_loops(tree)
    assert len([*unrolled.procedures[0].walk(s.Element)]) == 5
    assert Linear.interpreter(unrolled) == Linear.interpreter(tree)


def test_thousands_of_short_lived_values_share_one_slot():
    slots = map(s.Slot, range(5000))
    body = [stmt for x in slots for stmt in (s.Assign(x, s.ReadByte()), s.PrintByte(x))]
    assert slot_count(share_slots(s.Program((), (), s.main_program(*body, s.Return()))).main) == 1


def test_nothing_is_hoisted_where_overflow_traps():
    tree = program("L: print 1; print a * b; goto L")
    assert Pipeline(*order.passes(Config("csc488", 2, "b"), "optimise"))(tree) == tree


@pytest.mark.parametrize("level", [0, 1])
def test_the_lower_levels_have_none_of_these_passes(level):
    assert (
        order.passes(Config("vm", level, "b"), "inline")
        == order.passes(Config("vm", level, "b"), "optimise")
        == []
    )
