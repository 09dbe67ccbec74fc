"""A formula as a Python expression."""

from collections.abc import Callable, Mapping
from typing import Any

from stagewise.rules.semantics import IS_CONSTANT, Semantics
from stagewise.rules.terms import Call, Name, Operation, Term, Value
from stagewise.rules.words import CONSTANTS, FUNCTIONS, RELATIONS, Trapped


class Globals(dict[str, Any]):
    """The global variables of a piece of generated code."""

    def of(self, value: Any) -> str:
        """A Python expression for a value: its literal, or else a new global that holds it."""
        is_word = type(value) is str and "." not in value  # a template gives `...` a meaning
        if is_word or value is None or (type(value) is int and value.bit_length() < 64):
            return repr(value)
        name = f"_the_{getattr(value, '__name__', '')}"
        if not name.isidentifier() or self.get(name, value) is not value:
            name = f"_global{len(self)}"
        self[name] = value
        return name


class Formulas:
    """Translates formulas to Python expressions, which raise `Trapped` if there is no value."""

    def __init__(self, semantics: Semantics, functions: Mapping[str, Any], names: Globals) -> None:
        self.words, self.functions, self.names = semantics._words, functions, names
        self.built_in = {**FUNCTIONS, IS_CONSTANT: semantics._is_constant}
        names |= {"_Trapped": Trapped, "_apply": self.words.apply, "_given": _given}

    def code(self, term: Term, bound: Mapping[str, str], is_part: bool = False) -> str:
        """The code for a formula, where `bound` has the code for each name.

        A function from Python may give `None`. That counts as false where a truth is wanted. If
        the formula `is_part` of a larger computation, `None` leaves the whole with no value.
        """
        match term:
            case Name(text):
                return bound[text]
            case Value(value):
                return self.names.of(value)
            case Call(function) if function in CONSTANTS:
                return self.names.of(self.words.constants[function])
            case Call(function, arguments):
                own: Callable[..., Any] | None = self.functions.get(function)
                name = self.names.of(own or self.built_in[function])
                call = f"{name}({', '.join([self.code(x, bound, True) for x in arguments])})"
                return f"_given({call})" if own and is_part else call
        assert isinstance(term, Operation)
        op = getattr(term.parts[0], "value", "")
        if op == "?":
            then, orelse = (self.code(each, bound, is_part) for each in term.parts[2:])
            return f"({then} if {self.code(term.parts[1], bound)} else {orelse})"
        is_logic = op in ("!", "&&", "||")
        operator, *operands = [self.code(each, bound, not is_logic) for each in term.parts]
        if is_logic or op in RELATIONS:
            word = {"&&": "and", "||": "or"}.get(op, op)
            truth = f"not {operands[0]}" if op == "!" else f" {word} ".join(operands)
            return f"(1 if {truth} else 0)"
        return f"_apply({operator}, {', '.join(operands)})"


def value_of(formula: Term, semantics: Semantics, functions: Mapping[str, Any]) -> Any:
    """The value of a formula that has no names, or `None` if it has none, as for `1 / 0`."""
    names = Globals()
    code = Formulas(semantics, functions, names).code(formula, {})
    try:
        return eval(code, dict(names))
    except Trapped:
        return None


def _given(value: Any) -> Any:
    if value is None:
        raise Trapped
    return value
