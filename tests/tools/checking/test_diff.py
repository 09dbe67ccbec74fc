from stagewise.tools.checking.diff import LONGEST, diff


def test_a_line_that_only_moved_or_lost_a_bracket_has_not_changed():
    lines = diff("(If\n  [(A)\n   (B)])", "(If\n   [(B)\n    (C)])")
    assert [line for line in lines if line[0] in "+-"] == ["-  [(A)", "+    (C)])"]


def test_one_change_in_a_huge_dump_is_shown_with_its_line_number():
    old = ["(Same)"] * 100_000
    new = [*old[:70_000], "(Other)", *old[70_001:]]
    lines = diff("\n".join(old), "\n".join(new))
    assert lines[0] == "@@ -69999 +69999 @@"
    assert sorted(line for line in lines if line[0] in "+-") == ["+(Other)", "-(Same)"]


def test_of_two_unlike_dumps_the_start_of_each_is_shown():
    lines = diff("(Tree)\n" * 50_000, f"(Code {'0' * 500})\n" * 50_000)
    assert {line[0] for line in lines} >= {"+", "-"}
    assert len(lines) <= LONGEST + 1
    assert max(map(len, lines)) < 130
    assert lines[-1] == "+ (49,976 more lines)"


def test_a_frequent_line_is_not_marked_for_that():
    old = ["push", "pop"] * 150
    new = ["x", *old[:150], "y", *old[150:], "z"]
    lines = diff("\n".join(old), "\n".join(new))
    assert [line for line in lines if line[0] in "+-"] == ["+x", "+y", "+z"]


def test_of_many_changes_the_first_are_shown():
    lines = diff("same\nold\n" * 500, "same\nnew\n" * 500)
    assert lines[LONGEST:] == ["(there are more changes)"]
