"""The literals of `puts`, `printf` and `scanf`."""

import re
from typing import Any

from stagewise import SourceError, Span
from stagewise.languages import syntax as s
from stagewise.languages.sources.c.subset import unsupported
from stagewise.languages.sources.limits import WIDEST
from stagewise.languages.sources.scopes import wrong_count

_ANY_CONVERSION = re.compile(rb"(%[-+ #0-9.*hljztL]*[!-~]?)")
_CONVERSION = re.compile(r"%([-+ #0]*+)([0-9]{0,9})([diuxcs])")
_PERCENT: tuple[tuple[Any, int, str], bytes] = ("s", 0, ""), b"%"
_PLAIN: dict[object, Any] = {s.Conversion("d"): "%d", s.Conversion("c"): "%c"}
_DIRECTIVE = re.compile(rb"\s+|%[*0-9hljztL]*[!-~]?|[^%\s]")


def line(literal: bytes) -> tuple[bytes]:
    return (_up_to_nul(literal) + b"\n",)


def printed(
    literal: bytes, at: Span, args: list[s.Expr | bytes], call: Span
) -> s.Printf | s.Formatted:
    """A call of `printf`, with its format split into texts and conversions.

    The argument of a `%s` is a literal, so it joins the text around it. No text in the result is
    empty, and no two texts are neighbours.
    """
    parts = _ANY_CONVERSION.split(_up_to_nul(literal))
    conversions = [_conversion(part.decode(), at) for part in parts[1::2] if part != b"%%"]
    if len(args) < len(conversions):
        raise wrong_count("this format", len(conversions), len(args), call)
    pieces: list[Any] = [bytearray(parts[0])]
    pairs, values = zip(conversions, args, strict=False), []
    for part, text in zip(parts[1::2], parts[2::2], strict=True):
        (letter, width, flags), arg = _PERCENT if part == b"%%" else next(pairs)
        if isinstance(arg, bytes):
            if letter != "s":
                raise SourceError(f"'{part.decode()}' is given a string; write '%s'", at)
            pieces[-1] += (bytes.ljust if "-" in flags else bytes.rjust)(_up_to_nul(arg), width)
        elif letter == "s":
            raise unsupported("'%s' of anything but a string literal", arg.span or at)
        else:
            pieces += [s.Conversion(letter, width, flags, span=at), bytearray()]
            values.append(arg)
        pieces[-1] += text
    values += [arg for arg in args[len(conversions) :] if not isinstance(arg, bytes)]
    pieces = [bytes(each) if isinstance(each, bytearray) else each for each in pieces if each]
    if all(isinstance(each, bytes) or each in _PLAIN for each in pieces):
        return s.Printf(
            tuple([_PLAIN.get(each, each) for each in pieces]), tuple(values), span=call
        )
    return s.Formatted(tuple(pieces), tuple(values), span=call)


def _conversion(text: str, at: Span) -> tuple[Any, int, str]:
    """The letter, width and flags of a conversion such as `%-4d`."""
    if not (match := _CONVERSION.fullmatch(text)) or int(match[2] or 0) > WIDEST:
        advice = f"printf has %d, %i, %u, %x, %c, %s and %%, with flags and a width up to {WIDEST}"
        raise unsupported(f"the conversion '{text:.20}'", at, advice)
    flags, width, letter = match.groups()
    return letter.replace("i", "d"), int(width or 0), "".join(sorted(set(flags)))


def scanned(literal: bytes, at: Span, places: list[s.Place], call: Span) -> s.Scanf:
    pieces: list[Any] = []
    for part in _DIRECTIVE.findall(_up_to_nul(literal)):
        if not (part.isspace() or part in (b"%d", b"%c")):
            advice = "scanf has %d, %c and white space"
            raise unsupported(f"{repr(part[:20])[1:]} in the format of scanf", at, advice)
        pieces.append(" " if part.isspace() else part.decode())
    if len(places) < (wanted := len(pieces) - pieces.count(" ")):
        raise wrong_count("this format", wanted, len(places), call)
    if len(places) > wanted:
        raise unsupported("scanf with more arguments than conversions", call)
    return s.Scanf(tuple(pieces), tuple(places), span=call)


def _up_to_nul(literal: bytes) -> bytes:
    return literal.partition(b"\0")[0]
