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
from tests.passes.optimise.linear import IN_P, program
from tests.passes.texts import assert_keeps, assert_rewrites

CHANGES = {
    "a constant reaches its use": (propagate_copies, """
        @2 = 3          =>  @2 = 3
        @3 = @2 * 2         @3 = 3 * 2
        return @3 + @2      return 6 + 3
    """),
    "a copy lasts until its source changes": (propagate_copies, """
        @2 = @0      =>  @2 = @0
        print @2         print @0
        @0 = @1 + 1      @0 = @1 + 1
        return @2        return @2
    """),
    "a path that cannot be taken spoils no constant": (propagate_copies, """
          @2 = 1            =>    @2 = 1
          if @2 > 0 goto L        if 1 > 0 goto L
          @2 = @0                 @2 = @0
        L:                      L:
          return @2               return 1
    """),
    "a branch on constants goes one way": (decide_branches, """
        L:                 =>  L:
          if 2 < 1 goto L        goto L
          if 1 < 2 goto L        return
          return
    """),
    "a dead store goes but its effects stay": (remove_dead_stores, """
        @2 = @0 + 1       =>  @0 / @1
        @2 = @0 / @1          read_byte()
        @2 = read_byte()      @2 = 4
        @2 = 4                return @2
        return @2
    """),
    "a counter stays within its loop's bounds": (remove_checks, """
          @2 = 0                     =>    @2 = 0
        L:                               L:
          print $v[check(@2, 0..9)]        print $v[@2]
          @2 = @2 + 1                      @2 = @2 + 1
          if @2 < 10 goto L                if @2 < 10 goto L
          return                           return
    """),
    "so does one that counts down": (remove_checks, """
          @2 = 9                     =>    @2 = 9
        L:                               L:
          print $v[check(@2, 0..9)]        print $v[@2]
          @2 = @2 - 1                      @2 = @2 - 1
          if @2 >= 0 goto L                if @2 >= 0 goto L
          return                           return
    """),
    "masks and remainders bound a subscript": (remove_checks, """
          if @1 < 0 goto L
          print $v[check(@0 & 7, 0..9)] + $v[check(@1 % 10, 0..9)]
        L:
          return
        =>
          if @1 < 0 goto L
          print $v[@0 & 7] + $v[@1 % 10]
        L:
          return
    """),
    "a check that was passed is not repeated": (remove_checks, """
        $v[check(@0 + @1, 0..9)] = $v[check(@0 + @1, 0..9)]
        return $v[check(@0 + @1, 0..9)]
        =>
        $v[check(@0 + @1, 0..9)] = $v[@0 + @1]
        return $v[@0 + @1]
    """),
    "an invariant is computed once": (hoist_invariants, """
          if @0 > 0 goto L        =>    if @0 > 0 goto before.1
          @0 = 1                        @0 = 1
        L:                            before.1:
          @2 = @2 + @0 * @1             @3 = @0 * @1
          if @2 < @0 * @1 goto L      L:
          return @2                     @2 = @2 + @3
                                        if @2 < @3 goto L
                                        return @2
    """),
    "a global stays in a slot through a loop": (promote_globals, """
        L:                   =>    @2 = $g
          $g = $g + @0           L:
          if $g < @1 goto L        @2 = @2 + @0
          return $g                if @2 < @1 goto L
                                   $g = @2
                                   return @2
    """),
    "values that are never live together share a slot": (share_slots, """
        @2 = @0 + 1    =>  @0 = @0 + 1
        @3 = @2            print @0
        print @3           @0 = @1 * 2
        @4 = @1 * 2        print @0 + @1
        print @4 + @1      return
        return
    """),
}  # fmt: skip

GUARDS = {
    "paths that disagree": (propagate_copies, "@2 = 1; if @0 > 0 goto L; @2 = 2; L: return @2"),
    "a value too large for the words": (
        propagate_copies.configure(arithmetic="trap16"),
        "@2 = 200 * 200; return @2",
    ),
    "a store that the next trip reads": (remove_dead_stores, "L: print @2; @2 = @0; goto L"),
    "one trip too many": (
        remove_checks,
        "@2 = 0; L: print $v[check(@2, 0..9)]; @2 = @2 + 1; if @2 <= 10 goto L; return",
    ),
    "a negative remainder": (remove_checks, "return $v[check(@0 % 10, 0..9)]"),
    "a sum that wraps": (
        remove_checks,
        "if @0 < 0 goto L; @2 = @0 + 1; if @2 > 9 goto L; print $v[check(@2, 0..9)]; L: return",
    ),
    "an operand that changed since its check": (
        remove_checks,
        "print $v[check(@0 + @1, 0..9)]; @1 = read_byte(); return $v[check(@0 + @1, 0..9)]",
    ),
    "a check on only one path": (
        remove_checks,
        "if @1 > 0 goto L; print $v[check(@0, 0..9)]; L: return $v[check(@0, 0..9)]",
    ),
    "a division that may trap": (hoist_invariants, "L: print 1; print @0 / @1; goto L"),
    "work that a loop may leave before": (
        hoist_invariants,
        "L: if @2 > 9 goto E; @2 = @2 + @0 * @1; goto L; E: return",
    ),
    "an operand that the loop assigns": (
        hoist_invariants,
        "L: print @0 * @1; @1 = read_byte(); goto L",
    ),
    "a slot that is read for its zero": (share_slots, "print @0 + @1; return @2"),
    "a value that goes round a loop": (
        share_slots,
        "L: print @0 + @1 + @2; @2 = 1; @3 = 2; print @3; goto L",
    ),
    "a limit that the loop assigns": (
        unroll_loops,
        "L: @1 = $v[0]; @0 = @0 + 1; if @0 < @1 goto L; return",
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_pass_follows_its_rule(name):
    assert_rewrites(*CHANGES[name], within=IN_P)


@pytest.mark.parametrize("name", GUARDS)
def test_a_pass_leaves_alone(name):
    assert_keeps(*GUARDS[name], within=IN_P)


def test_a_global_that_a_callee_may_use_stays_global():
    text = """
        global g
        proc p(a, b):
          L:
            $g = $g + 1
            q()
            goto L
        proc q():
            return r()
        proc r():
            return $g
        program:
            return
    """
    assert_keeps(promote_globals, text)


def test_the_main_program_neither_loads_nor_stores_its_globals():
    before, after = "$g = $g + 1; return $g", "@0 = @0 + 1; return @0"
    assert promote_globals(program("return", before)) == program("return", after)


@pytest.mark.parametrize("relation", ["<", "<="])
@pytest.mark.parametrize("step", [1, 3])
@pytest.mark.parametrize("start", [0, SMALLEST, LARGEST - 20])
def test_an_unrolled_loop_makes_the_same_trips(relation, step, start):
    loop = f"L: print @0 + $v[@0 & 7]; @0 = @0 + {step}; if @0 {relation} @1 goto L; return @0"
    tree = program(loop, "".join(f"print p({start}, {start + n}); " for n in range(15)) + "return")
    unrolled = unroll_loops(tree)
    assert len([*unrolled.procedures[0].walk(s.Element)]) == 5
    assert Linear.interpreter(unrolled) == Linear.interpreter(tree)


def test_thousands_of_short_lived_values_share_one_slot():
    slots = map(s.Slot, range(5000))
    body = [stmt for x in slots for stmt in (s.Assign(x, s.ReadByte()), s.PrintByte(x))]
    assert slot_count(share_slots(s.Program((), (), s.main_program(*body, s.Return()))).main) == 1


def test_nothing_is_hoisted_where_overflow_traps():
    tree = program("L: print 1; print @0 * @1; goto L")
    assert Pipeline(*order.passes(Config("csc488", 2, "b"), "optimise"))(tree) == tree


@pytest.mark.parametrize("level", [0, 1])
def test_the_lower_levels_have_none_of_these_passes(level):
    assert (
        order.passes(Config("vm", level, "b"), "inline")
        == order.passes(Config("vm", level, "b"), "optimise")
        == []
    )
