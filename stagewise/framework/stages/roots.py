"""Type variables for the class of a tree's root. Each defaults to `Any`.

Before Python 3.13 only `typing_extensions` has defaults, and only a type checker needs them.
`In` is covariant so that a list of unlike passes is still a list of passes. A pass checks its input
when it runs.
"""

from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    import typing_extensions

    from stagewise.framework.nodes.node import Node

    In = typing_extensions.TypeVar("In", bound=Node, covariant=True, default=Any)
    Out = typing_extensions.TypeVar("Out", bound=Node, covariant=True, default=Any)
    Next = typing_extensions.TypeVar("Next", bound=Node, default=Any)
else:
    In, Out, Next = TypeVar("In"), TypeVar("Out"), TypeVar("Next")
