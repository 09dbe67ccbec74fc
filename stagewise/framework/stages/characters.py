"""Naming a character that only looks like the one that belongs there."""

import unicodedata

# What word processors and PDFs put in the place of a plain character.
_LOOKALIKES = {
    '"': "\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb",
    "'": "\u2018\u2019\u201a\u201b\u2032\u00b4",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "*": "\u00d7\u2217",
    "/": "\u00f7\u2044\u2215",
    "<=": "\u2264",
    ">=": "\u2265",
}


def named(character: str) -> str:
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()


def unexpected(character: str) -> str:
    """The message for a character that starts no word. It names any that is not plain ASCII."""
    if character.isascii() and character.isprintable():
        return f"unexpected character {character!r}"
    name = named(character)
    plain = unicodedata.normalize("NFKC", character)
    plain = next((key for key, alike in _LOOKALIKES.items() if character in alike), plain)
    if plain == " ":
        return f"unexpected character {name}; write a plain space instead"
    if plain.isascii() and plain.isprintable():
        return f"unexpected character {name}; write {plain} instead"
    return f"unexpected character {name}"
