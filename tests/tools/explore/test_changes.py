from hypothesis import given
from hypothesis import strategies as st

from stagewise.tools.explore.changes import changes


def between(old, new):
    return changes([(text, 0) for text in old], [(text, 0) for text in new])


@given(st.text("abcdefg"), st.text("abcdefg"))
def test_the_changes_turn_the_old_lines_into_the_new(old, new):
    result = old
    for start, end, first, last in reversed(between(old, new)):
        result = result[:start] + new[first:last] + result[end:]
    assert result == new


def test_only_what_changed_is_marked():
    assert between("aabaab", "aabaab") == []
    assert between("aabxaab", "aabyzaab") == [(3, 4, 3, 5)]
    assert between("abcd", "bcda") == [(0, 1, 0, 0), (4, 4, 3, 4)]


def test_equal_lines_are_told_apart_by_their_origins():
    assert changes([("a", 1), ("a", 2)], [("a", 2)]) == [(0, 1, 0, 0)]


def test_each_change_in_a_long_listing_of_few_different_lines_is_found():
    assert between("abx" * 20_000, "aby" * 20_000) == [(n, n + 1) * 2 for n in range(2, 60_000, 3)]
