import enum
from typing import Literal

import pytest

from stagewise import Node, SchemaError


class Colour(enum.StrEnum):
    RED = "red"
    BLUE = "blue"


class Paint(Node):
    colour: Literal[Colour.RED, Colour.BLUE]


def test_a_string_is_not_the_member_of_an_enum_that_it_equals():
    assert Paint(Colour.RED).colour is Colour.RED
    with pytest.raises(SchemaError, match=r"Paint\.colour holds"):
        Paint("red")
