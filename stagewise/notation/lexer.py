"""Lists the tokens that may start at a place, longest first, for the reader to choose from."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

from stagewise.framework import SchemaError
from stagewise.notation.ways import Leaf, Place, Way, all_pieces

NAMES = r"[^\W\d]\w*(?:\.[0-9]+)*"  # with the endings that `fresh` gives
ESCAPE = "\\"
REMARK = ";"  # a line that starts with it is a comment in every notation, as a dump's header is
ELLIPSIS = "..."  # no keyword, so that a rule can say "the rest of a list"

_INTEGER = r"-?(?:0x[0-9a-fA-F]++|[0-9]++)"
_FLOAT = r"-?(?:[0-9]++(?:\.[0-9]++(?:e[-+]?[0-9]++)?|e[-+]?[0-9]++)|inf\b)|nan\b"
_STRING = r'b?"(?:[^"\\\n]++|\\.)*+"'

Token = tuple[Any, str]  # a terminal, which is a keyword or the class of a value, and its text


def may_be_keyword(text: str) -> bool:
    odd = re.search(r'[\s"\\]', text) or re.fullmatch(f"{_INTEGER}|{_FLOAT}|", text)
    return text.isprintable() and not odd and text != ELLIPSIS


def name_pattern(names: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(names)
    except (re.error, TypeError) as error:
        raise SchemaError(f"`names` is no regular expression: {error}") from None
    for sample in [f"{letter}{gap}{letter}" for letter in "xX" for gap in ' \n"']:
        if (match := pattern.match(sample)) and match.end() > 1:
            raise SchemaError(f"`names` must not match a space or a quote, as in {sample!r}")
    return pattern


def split(text: str, names: re.Pattern[str]) -> list[str]:
    """The keywords and spaces of a form. A bracket, comma or semicolon stands alone."""
    pieces, at = [], 0
    plain = re.compile(r"\s+|[()\[\]{},;]|\w+(?:\.\w+)*|[^\w\s()\[\]{},;]+")
    while at < len(text):
        end = max(each.end() for each in (plain.match(text, at), names.match(text, at)) if each)
        pieces.append(text[at:end])
        at = end
    return pieces


class Lexer:
    def __init__(self, ways: Sequence[Way], names: re.Pattern[str], comment: str | None) -> None:
        if not (comment is None or re.fullmatch(r'(?!-$)[^\w\s"\\]+', str(comment))):
            raise SchemaError(f"a comment starts with a mark such as '#' or '//', not {comment!r}")
        pieces = [each for way in ways for each in all_pieces(way.pieces)]
        leaves = [each for each in pieces if isinstance(each, Leaf)]
        words = {each for each in pieces if isinstance(each, str)}
        words |= {word for leaf in leaves for word, _ in leaf.words}
        self.names, self.keywords = names, sorted(words, key=lambda word: (-len(word), word))
        self.shorter = {word: [w for w in self.keywords if _leads(w, word)] for word in words}
        comments = re.escape(comment) if comment else "(?!)"
        self.blanks = re.compile(rf"(?m)(?:^[^\S\n]*+{REMARK}.*+|[^\S\n]++|\n|{comments}.*+)*+")
        floats = _FLOAT if any(float in leaf.scalars for leaf in leaves) else "(?!)"
        keywords = [
            rf"{re.escape(w)}(?!\w)" if w[-1].isalnum() else re.escape(w) for w in self.keywords
        ]
        self.pattern = re.compile(
            f"(?P<other>{comments}|{re.escape(ESCAPE)})|(?P<string>{_STRING})"
            f"|(?=(?P<prefix>{'|'.join(map(re.escape, _prefixes(ways))) or '(?!)'})[0-9]|)"
            f"(?=(?P<keyword>{'|'.join(keywords) or '(?!)'})|)"
            f"(?=(?P<float>{floats})|(?P<int>{_INTEGER})|)"
        )
        for word in self.keywords:
            if comment and word.startswith(comment):
                raise SchemaError(f"{word!r} would start a comment; choose another `comment=`")
            if not may_be_keyword(word) or self.tokens(word, 0)[:1] != [(word, word)]:
                raise SchemaError(
                    f"{word!r} cannot be a keyword: that is no number, has no quote or backslash, "
                    f"and is not {ELLIPSIS!r}"
                )

    def tokens(self, text: str, at: int) -> list[Token]:
        """What may start here. Nothing does at a comment or an escape."""
        match = self.pattern.match(text, at)
        assert match is not None
        other, string, prefix, keyword, real, integer = match.groups()
        if other or string:
            return [(bytes if string[0] == "b" else str, string)] if string else []
        found: list[Token] = [(keyword, keyword)] if keyword else []
        if real or integer:
            found.append((float, real) if real else (int, integer))
        if (name := self.names.match(text, at)) and name[0]:
            found.append((str, name[0]))
        if len(found) > 1:
            found.sort(key=lambda token: -len(token[1]))
        if keyword:
            found += [(each, each) for each in self.shorter[keyword]]
        return [(prefix, prefix), *found] if prefix else found

    def stays_apart(self, token: str, following: str) -> bool:
        """Whether a token still ends where it should when this text follows it at once."""
        return self.tokens(token + following, 0)[:1] == self.tokens(token, 0)[:1]

    def is_name(self, text: str) -> bool:
        found = self.tokens(text, 0)
        is_whole = (str, text) in found and found[0] in ((str, text), (text, text))
        return is_whole and text.isprintable() and not re.search(rf'[\s"]|^{REMARK}', text)


def _prefixes(ways: Collection[Way]) -> list[str]:
    """The words that touch a number, as in the register `r0`. Each is a token before a digit."""
    return sorted(
        {
            word
            for way in ways
            for word, after in pairwise(way.pieces)
            if isinstance(word, str) and word[-1].isalpha() and isinstance(after, Place)
            if isinstance(after.filling, Leaf) and int in after.filling.scalars
        }
    )


def _leads(start: str, word: str) -> bool:
    return word.startswith(start) and start != word and not start[-1].isalnum()
