"""Tokens. The longest comes first, and the reader takes the first that it has a use for."""

import re
from collections.abc import Collection
from typing import Any

from stagewise.framework import SchemaError

NAMES = r"[^\W\d]\w*(?:\.[0-9]+)*"  # with the endings that `fresh` gives
ESCAPE = "\\"
FOR_RULES = ("=>", "...")

_INTEGER = r"-?(?:0x[0-9a-fA-F]++|[0-9]++)"
_FLOAT = r"-?(?:[0-9]++(?:\.[0-9]++(?:e[-+]?[0-9]++)?|e[-+]?[0-9]++)|inf\b)|nan\b"
_STRING = r'b?"(?:[^"\\\n]++|\\.)*+"'

Token = tuple[Any, str]  # a terminal, which is a keyword or the class of a value, and its text


def may_be_keyword(text: str) -> bool:
    odd = re.search(r'[\s"\\]', text) or re.fullmatch(f"{_INTEGER}|{_FLOAT}|", text)
    return text.isprintable() and not odd and text not in FOR_RULES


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
    def __init__(
        self,
        keywords: Collection[str],
        prefixes: Collection[str],
        names: re.Pattern[str],
        comment: str,
        has_floats: bool,
    ) -> None:
        """One of the `prefixes` is a token of its own before a digit, as in the register `r0`."""
        self.names, self.comment = names, comment
        self.shorter = {
            word: [each for each in _longest_first(keywords) if _leads(each, word)]
            for word in keywords
        }
        words = [re.escape(w) + r"(?!\w)" * w[-1].isalnum() for w in _longest_first(keywords)]
        self.pattern = re.compile(
            f"(?P<other>{re.escape(comment)}|{re.escape(ESCAPE)})|(?P<string>{_STRING})"
            f"|(?=(?P<prefix>{'|'.join(map(re.escape, prefixes)) or '(?!)'})[0-9]|)"
            f"(?=(?P<keyword>{'|'.join(words) or '(?!)'})|)"
            f"(?=(?P<float>{_FLOAT if has_floats else '(?!)'})|(?P<int>{_INTEGER})|)"
        )
        for word in keywords:
            if word in FOR_RULES:
                raise SchemaError(f"{word!r} cannot be a keyword, since rules need it")
            if word.startswith(comment):
                raise SchemaError(f"{word!r} would start a comment; choose another `comment=`")
            if not may_be_keyword(word) or self.tokens(word, 0)[:1] != [(word, word)]:
                raise SchemaError(f"{word!r} cannot be a keyword, since it is read as a value")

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
        found = self.tokens(token + following, 0)
        return bool(found) and found[0][1] == token

    def is_name(self, text: str) -> bool:
        found = self.tokens(text, 0)
        is_whole = (str, text) in found and found[0] in ((str, text), (text, text))
        return is_whole and text.isprintable() and not re.search(r'[\s"]', text)


def _longest_first(words: Collection[str]) -> list[str]:
    return sorted(words, key=lambda word: (-len(word), word))


def _leads(start: str, word: str) -> bool:
    return word.startswith(start) and start != word and not start[-1].isalnum()
