"""Where a line that is too long may break."""

from stagewise.notation.ways import Compound, Filling, Gap, Piece, Place, Series, Way, holds_nodes


def with_breaks(way: Way) -> Way:
    """Let a line break between the items of a list, and at the space before a child.

    A first child stays on the line of the keyword before it, as the test of an `if` does.
    """
    pieces: list[Piece] = []
    spaces: list[int] = []  # since the last child
    is_first = True
    for piece in way.pieces:
        if isinstance(piece, Place):
            if spaces and not is_first and holds_nodes(piece.filling):
                pieces[spaces[-1]] = Gap.SOFT
            piece = Place(piece.part, _inside(piece.filling))
            spaces, is_first = [], False
        elif piece is Gap.SPACE:
            is_first = is_first and not spaces
            spaces.append(len(pieces))
        pieces.append(piece)
    return way._replace(pieces=tuple(pieces))


def _inside(filling: Filling) -> Filling:
    if isinstance(filling, Compound):
        return Compound(filling.cls, tuple(map(with_breaks, filling.ways)))
    if not isinstance(filling, Series):
        return filling
    separator = filling.separator
    if separator[-1:] == (Gap.SPACE,) and holds_nodes(filling):
        separator = (*separator[:-1], Gap.SOFT)
    return Series(filling.cls, _inside(filling.item), separator)
