import pytest

from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.store import Store


def test_a_kill_at_any_byte_of_a_write_costs_that_value_alone(tmp_path):
    path = tmp_path / "store"
    Store(path).add("first", {"n": 1})
    whole = path.stat().st_size
    Store(path).add("second", {"n": 22})
    data = path.read_bytes()
    for cut in range(whole, len(data) - 1):
        path.write_bytes(data[:cut])
        Store(path).add("third", 3)
        store = Store(path)
        assert {key: store.get(key) for key in store} == {"first": {"n": 1}, "third": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [("my notes\n", "not written by stagewise"), ('{"stagewise store": 2}\n', "has format 2")],
)
def test_any_other_file_is_refused_and_left_alone(tmp_path, text, message):
    (tmp_path / "store").write_text(text)
    with pytest.raises(StudyError, match=message):
        Store(tmp_path / "store")
    assert (tmp_path / "store").read_text() == text
