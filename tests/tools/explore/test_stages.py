from stagewise.tools.explore.stages import Row, _changes


def between(old, new):
    return _changes(*([Row(text, (line,), ()) for text, line in rows] for rows in (old, new)))


def test_equal_rows_are_told_apart_by_their_origins():
    assert between([("a", 1), ("a", 2)], [("a", 2)]) == [(0, 1, 0, 0)]


def test_a_row_whose_origin_alone_changed_is_not_marked():
    assert between([("a", 1), ("a", 2), ("a", 3)], [("a", 3), ("a", 4), ("a", 5)]) == []


def test_a_row_that_only_moved_in_or_out_is_not_marked():
    assert between([("a", 1)], [("if p:", 1), ("    a", 1)]) == [(0, 0, 0, 1)]
