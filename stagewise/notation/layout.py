"""Puts a row of tokens on lines: blocks are indented, and a line of free text is kept short."""

import enum
from typing import Any

from stagewise.framework.nodes.printer import DEEPEST_INDENT, WIDTH, Line
from stagewise.notation.lexer import ESCAPE, Lexer
from stagewise.notation.ways import Gap, Indent, Piece, Place, Series, Way, holds_nodes

STEP = 2
SIGHT = 200  # how many of the characters that follow a token may change how it is read


class Mark(enum.Enum):
    OPEN = "a group, whose later lines are one step further in"
    ALIGN = "a group, whose lines start in one column"
    CLOSE = "the end of a group"
    LABEL = "a node that hangs to the left of its block"
    CONTINUE = "the next line of an escape"


def softened(way: Way) -> Way:
    """In free text, a line may break between items, and before any node but the first part."""
    pieces: list[Piece] = []
    for piece in way.pieces:
        if isinstance(piece, Place):
            spaces = [n for n, each in enumerate(pieces) if each is Gap.SPACE]
            earlier = [n for n, each in enumerate(pieces) if isinstance(each, Place)]
            if earlier and spaces and spaces[-1] > earlier[-1] and holds_nodes(piece.filling):
                pieces[next(n for n in spaces if n > earlier[-1])] = Gap.SOFT
            piece = Place(piece.part, _soft_filling(piece.filling))
        pieces.append(piece)
    return way._replace(pieces=tuple(pieces))


def _soft_filling(filling: Any) -> Any:
    if isinstance(filling, Series):
        separator = [*filling.separator]
        if separator[-1:] == [Gap.SPACE] and holds_nodes(filling):
            separator[-1] = Gap.SOFT
        return Series(filling.cls, _soft_filling(filling.item), tuple(separator))
    if hasattr(filling, "ways"):
        return type(filling)(filling.cls, tuple(map(softened, filling.ways)))
    return filling


class Page:
    def __init__(self, lexer: Lexer, by_lines: bool) -> None:
        self.lexer, self.by_lines = lexer, by_lines
        self.rows: list[tuple[int, list[str], list[Any]]] = [(0, [], [])]
        self.column = 0
        self.margins = [0]
        self.groups = [(0, True)]  # where the lines of each start, and whether it has only one
        self.apart: dict[tuple[str, str], bool] = {}

    def lines(self, row: list[Any]) -> list[Line]:
        widths = {} if self.by_lines else _widths(row)
        for n, each in enumerate(row):
            if type(each) is str:
                self.put(each)
            elif type(each) is Gap:
                self.gap(each)
            elif type(each) is Indent:
                self.margins.append(self.margins[-1] + each.columns)
                self.start(self.margins[-1])
            elif type(each) is not Mark:
                self.rows[-1][2].append(each)
            elif each is Mark.LABEL:
                self.hang(row, n)
            elif each is Mark.CONTINUE:
                self.start(self.margins[-1] if self.by_lines else self.groups[-1][0])
            elif widths and each is Mark.CLOSE:
                self.groups.pop()
            elif widths:
                margin = min(self.column + STEP * (each is Mark.OPEN), DEEPEST_INDENT)
                self.groups.append((margin, self.column + widths[n] < WIDTH))
        return [Line(" " * at + self.joined(tokens), nodes) for at, tokens, nodes in self.rows]

    def gap(self, gap: Gap) -> None:
        margin, fits = self.groups[-1]
        if gap is Gap.DEDENT:
            self.margins.pop()
        elif gap in (Gap.NEWLINE, Gap.BLANK):
            self.start(self.margins[-1] if gap is Gap.NEWLINE else 0)
        elif not fits and (gap is Gap.SOFT or self.column >= WIDTH - 10):
            self.start(margin)
        else:
            self.put(" ")

    def hang(self, row: list[Any], at: int) -> None:
        """Only a label that has its line to itself moves left."""
        margin, tokens, nodes = self.rows[-1]
        while at < len(row) and row[at] not in (Gap.NEWLINE, Gap.DEDENT, Mark.CLOSE):
            at += 1
        while at < len(row) and row[at] is Mark.CLOSE:
            at += 1
        is_alone = not tokens and (at == len(row) or row[at] in (Gap.NEWLINE, Gap.DEDENT))
        if is_alone and len(self.margins) > 1:
            self.rows[-1] = margin - (margin - self.margins[-2]) // 2, tokens, nodes

    def start(self, margin: int) -> None:
        self.rows.append((margin, [], []))
        self.column = margin

    def put(self, text: str) -> None:
        self.rows[-1][1].append(text)
        self.column += len(text)

    def joined(self, tokens: list[str]) -> str:
        """A space goes between two tokens that would be read as one."""
        following = ""
        for n in reversed(range(len(tokens))):
            token = tokens[n]
            if token[0] in (" ", ESCAPE):
                following = "" if token == " " else token[:1]
                continue
            if following and (token, following) not in self.apart:
                self.apart[token, following] = self.lexer.stays_apart(token, following)
            if following and not self.apart[token, following]:
                tokens[n], following = f"{token} ", ""
            following = token + following[:SIGHT]
        return "".join(tokens)


def _widths(row: list[Any]) -> dict[int, int]:
    """The width of each group on one line, by its place in the row."""
    widths: dict[int, int] = {}
    opened: list[tuple[int, int]] = []
    total = 0
    for n, each in enumerate(row):
        if each is Mark.OPEN or each is Mark.ALIGN:
            opened.append((n, total))
        elif each is Mark.CLOSE:
            start, before = opened.pop()
            widths[start] = total - before
        elif type(each) is str or type(each) is Gap:
            total += len(each) if type(each) is str else 1
    return widths
