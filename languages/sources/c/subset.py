"""The words of C inside the subset and outside it, and how a construct is refused."""

from stagewise import SourceError, Span
from stagewise.languages.sources.c.headers import HEADERS

_KEYWORDS = """_Bool break case const continue default do else enum extern for goto if inline int
    register return signed sizeof static switch typedef void while"""
KEYWORDS = frozenset(_KEYWORDS.split())

_TYPES = "char short long unsigned float double _Complex __int128"
_FOREIGN = """auto restrict struct union volatile
    _Alignas _Alignof _Atomic _Generic _Imaginary _Noreturn _Static_assert _Thread_local
    __asm__ __attribute__ __extension__ __inline __inline__ __typeof__
    __func__ __DATE__ __FILE__ __TIME__"""

FOREIGN_TOKENS = {
    **{word: f"the type '{word}'" for word in _TYPES.split()},
    **{word: f"'{word}'" for word in _FOREIGN.split()},
    ".": "member access with '.'",
    "->": "member access through a pointer with '->'",
    "...": "'...', as in a variadic function,",
}

# These are not reserved: they are refused only where the program has not declared them.
FOREIGN_NAMES = {
    **{name: f"'{name}' of <{file}>" for file in HEADERS for name in HEADERS[file].lacks.split()},
    **{name: f"'{name}'" for name in ("asm", "nullptr", "typeof")},
}

MOST_LISTED = 100


class Unsupported(SourceError):
    """Perhaps valid C, but beyond the subset."""


def unsupported(construct: str, at: Span, advice: str = "") -> SourceError:
    return Unsupported(f"{construct} is not supported{advice and '; '}{advice}", at)


class Refusals:
    """The unsupported constructs of one file. Reading goes on past each, to find the others."""

    def __init__(self) -> None:
        self.places: dict[str, Span] = {}  # the first place at which each message applies

    def add(self, error: SourceError) -> None:
        """Note an unsupported construct, or raise any other fault.

        Once a construct has been refused, other faults are dropped, since they may only follow from
        it.
        """
        if not isinstance(error, Unsupported):
            if not self.places:
                raise error
        elif error.span and (error.message in self.places or len(self.places) < MOST_LISTED):
            self.places[error.message] = min(error.span, self.places.get(error.message, error.span))

    def raise_any(self) -> None:
        """Raise the first refusal in the file, with the rest as its `others`, one to a place."""
        messages = {at[:2]: (message, at) for message, at in reversed(self.places.items())}
        if errors := [SourceError(*messages[place]) for place in sorted(messages)]:
            errors[0].others = tuple(errors[1:])
            raise errors[0] from None
