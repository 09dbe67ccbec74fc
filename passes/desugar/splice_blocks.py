"""With no declarations left, a block only groups."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.desugaring import Lifted


@transform(Lifted, Core)
def splice_blocks(program: s.Program) -> s.Program:
    """a; { b; c }; d  =>  a; b; c; d"""
    return _splice(program)


@rule
def _splice(block: s.Block) -> list[s.Stmt]:
    return _gather(block, [])


def _gather(block: s.Block, body: list[s.Stmt]) -> list[s.Stmt]:
    """Nested blocks fill one list, so that no statement is copied once for each level."""
    for stmt in block.body:
        if isinstance(stmt, s.Block):
            _gather(stmt, body)
        else:
            body.append(_splice(stmt))
    return body
