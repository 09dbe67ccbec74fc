"""The marks that annotations carry. To a type checker, `Use[str]` is `str`."""

import enum
from typing import Annotated, TypeVar

T = TypeVar("T")


class Mark(enum.Enum):
    BINDER = "Binder"
    USE = "Use"
    EXPORTED = "Exported"
    SCOPED = "Scoped"
    CLOSED = "Closed"
    COLLECTS = "Collects"


# These mark a name. The argument is its namespace: `str`, or a `NewType` of it.

Binder = Annotated[T, Mark.BINDER]
"""A name that this node binds."""

Use = Annotated[T, Mark.USE]
"""A name that refers to the nearest binder in whose scope it stands."""

Exported = Annotated[T, Mark.EXPORTED]
"""A name that is bound by the nearest node above that holds this one in a `Collects` field."""

# These mark a field, or a part of one.

Scoped = Annotated[T, Mark.SCOPED]
"""Where this node's names are visible, beside those from outside."""

Closed = Annotated[T, Mark.CLOSED]
"""As `Scoped`, but no name from outside is visible in the namespaces of this node's `Binder`s."""

Collects = Annotated[T, Mark.COLLECTS]
"""Where the `Exported` names are found that this node binds."""
