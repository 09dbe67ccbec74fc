"""WHILE text to Surface."""

from stagewise import Span, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.sources.builder import Builder, Parts, body, makers, nodes, spelt
from stagewise.languages.sources.parser import Parser
from stagewise.languages.sources.tokens import number, span, string
from stagewise.languages.sources.while_.checks import arrays
from stagewise.languages.surface import Surface

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"'}
SPELLINGS = spelt({"/": ["/", "\\"], "%": ["%"], "==": ["==", "="], "!=": ["!="]})
OPERATORS = {**makers(SPELLINGS), "&&": s.And, "||": s.Or}


class _Builder(Builder):
    operators = OPERATORS

    def break_(self, parts: Parts) -> s.Break:
        return s.Break(span=span(parts[0]))

    def update(self, parts: Parts) -> s.Eval:
        place, sign, value = parts
        return s.Eval(s.Update(sign[0], place, value, span=span(sign)), span=place.span)

    def for_(self, parts: Parts) -> s.ForUpto:
        keyword, counter, _, first, _, last, _, statement = parts
        return s.ForUpto(counter, first, last, body(statement), span=span(keyword))

    def read(self, parts: Parts) -> s.Assign:
        at = span(parts[0])
        return s.Assign(nodes(parts)[0], s.ReadNumber(span=at), span=at)

    def write_number(self, parts: Parts) -> s.PrintNumber:
        return s.PrintNumber(parts[1], span=span(parts[0]))

    def text(self, parts: Parts) -> bytes:
        return string(parts[0], ESCAPES)

    def write_text(self, parts: Parts) -> s.PrintText:
        return s.PrintText(parts[len(parts) // 2], span=span(parts[0]))

    def new(self, parts: Parts) -> s.Clear:
        at = span(parts[2])
        return s.Clear(parts[2].value, s.Const(0, span=at), number(parts[4]), span=at)


_PARSER = Parser(__file__, _Builder(), OPERATORS)


@rewrite(Surface, Surface)
def _end_lines(write: s.PrintNumber | s.PrintText) -> s.Body:
    if isinstance(write, s.PrintText):
        return (s.PrintText(write.text + b"\n"),)
    return (write, s.PrintText(b"\n"))


def read(text: str) -> s.Program:
    """Every `write` ends its line, unless some string of the program holds a line end."""
    start = Span(1, 1)
    main = s.main_program(*_PARSER.parse(text)).replace(span=start)
    program = s.Program(arrays(main), (), main, span=start)
    if any(b"\n" in write.text for write in main.walk(s.PrintText)):
        return program
    ended: s.Program = _end_lines(program)
    return ended
