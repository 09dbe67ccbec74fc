import pytest

from stagewise.languages.outcome import Trapped
from stagewise.languages.typed.services import Heap


def test_a_negative_count_traps_even_where_a_freed_region_would_fit():
    heap = Heap(0)
    heap.free(heap.allocate(2, 8))
    with pytest.raises(Trapped):
        heap.allocate(-1, 8)
