from stagewise.languages import syntax as s
from stagewise.passes.analyses.frames import new_slots, slot_count

PARAMS = s.Variable("a"), s.Variable("b")


def test_a_frame_holds_the_parameters_even_if_they_are_unused():
    assert slot_count(s.Procedure("f", PARAMS, (s.Return(),))) == 2


def test_new_slots_lie_past_the_highest_that_is_used():
    slots = new_slots(s.Procedure("f", PARAMS, (s.Return(s.Slot(4)),)))
    assert [next(slots), next(slots)] == [s.Slot(5), s.Slot(6)]
