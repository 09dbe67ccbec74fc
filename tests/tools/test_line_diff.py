import difflib
from functools import cache
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from stagewise.tools.line_diff import WINDOW, changes, unified

TEXTS = st.text("abcde", max_size=30)


def marked(old, new):
    return sum(b - a + d - c for a, b, c, d in changes(old, new))


def patched(old, new):
    result = list(old)
    for start, end, first, last in reversed(changes(old, new)):
        result[start:end] = new[first:last]
    return result


@cache
def fewest(old, new):
    if not (old and new):
        return len(old + new)
    if old[0] == new[0]:
        return fewest(old[1:], new[1:])
    return 1 + min(fewest(old[1:], new), fewest(old, new[1:]))


@given(TEXTS, TEXTS)
def test_the_changes_turn_the_old_lines_into_the_new_and_none_is_needless(old, new):
    assert patched(old, new) == list(new)
    assert marked(old, new) == fewest(old, new)


def test_only_what_changed_is_marked():
    assert changes("aabaab", "aabaab") == []
    assert changes("aabxaab", "aabyzaab") == [(3, 4, 3, 5)]
    assert changes("uaaaaaa", "aaaaaau") == [(0, 1, 0, 0), (7, 7, 6, 7)]


def test_an_insertion_is_not_split_by_a_line_that_it_repeats():
    assert changes("abq", "xayabr") == [(0, 0, 0, 3), (2, 3, 5, 6)]


def test_each_change_in_a_long_listing_of_few_different_lines_is_found():
    assert changes("abx" * 20_000, "aby" * 20_000) == [(n, n + 1) * 2 for n in range(2, 60_000, 3)]


def test_scattered_deletions_from_a_long_listing_are_all_that_is_marked():
    old = Random(0).choices("abcdefgh", k=10 * WINDOW)
    new = [line for n, line in enumerate(old) if n % 50]
    assert marked(old, new) == len(old) - len(new)


def test_a_line_that_moves_across_a_long_listing_is_all_that_is_marked():
    rest = ["push", "pop"] * 2 * WINDOW
    assert marked(["moved", *rest], [*rest, "moved"]) == 2


def test_a_long_listing_is_found_again_after_an_insertion_longer_than_the_window():
    old = [line for n in range(2 * WINDOW) for line in (n, "pop")]
    assert marked([*old, "a"], ["b", *["pop"] * 3 * WINDOW, *old]) == 3 * WINDOW + 2


def test_long_listings_with_little_in_common_still_get_a_true_diff():
    old, new = (Random(seed).choices(range(3 * WINDOW), k=4 * WINDOW) for seed in (1, 2))
    assert patched(old, new) == new


@given(st.sets(st.integers(0, 30)), st.sets(st.integers(0, 30)), st.integers(0, 3))
def test_a_unified_diff_has_the_usual_form(old, new, context):
    old, new = ([str(n) for n in sorted(each)] for each in (old, new))
    usual = [*difflib.unified_diff(old, new, n=context, lineterm="")]
    assert [*unified(old, new, context)] == usual[2:]


def test_layout_can_be_left_out_of_account_unless_nothing_else_changed():
    assert [*unified(["a", "b"], ["  a", "c"], layout=False)][1:] == ["   a", "-b", "+c"]
    assert [*unified(["a", "b"], ["a", "  b"], layout=False)][1:] == [" a", "-b", "+  b"]
