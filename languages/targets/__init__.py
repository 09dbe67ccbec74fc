"""The stages of each back end, from its instructions to its artifact."""

from typing import ClassVar

from stagewise import Node


class Artifact(Node):
    """What `assemble` gives: all that is needed to run the program."""

    target: ClassVar[str]
