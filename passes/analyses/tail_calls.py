"""Which calls may give their caller's result."""

from collections import Counter

from stagewise.languages.syntax import (
    Call,
    Const,
    Eval,
    Procedure,
    Program,
    Return,
    Stmt,
    TailCall,
)


def gives_zero(stmt: Stmt) -> bool:
    """Whether this is a return that does no more than running off the procedure's end."""
    return isinstance(stmt, Return) and (
        stmt.value is None or (isinstance(stmt.value, Const) and stmt.value.value == 0)
    )


class Results:
    """What each procedure gives, and whether anything looks at it."""

    def __init__(self, program: Program) -> None:
        self._procedures = procedures = {each.name: each for each in program.procedures}
        self._zero = {
            name
            for name, procedure in procedures.items()
            if all(map(gives_zero, procedure.walk((Return, TailCall))))
        }
        # A result is needed if it is an operand, or may be handed up as a result that is needed.
        handed_up = {name: _returned_calls(each) for name, each in procedures.items()}
        uses = Counter(call.name for call in program.walk((Call, TailCall)))
        uses.subtract(e.value.name for e in program.walk(Eval) if isinstance(e.value, Call))
        uses.subtract(callee for callees in handed_up.values() for callee in callees)
        self._needed: set[str] = set()
        pending = [name for name, count in uses.items() if count]
        while pending:
            if (name := pending.pop()) in procedures and name not in self._needed:
                self._needed.add(name)
                pending += handed_up[name]
                pending += [c.name for c in procedures[name].walk(Call) if c.name in self._zero]

    def may_return(self, caller: Procedure, callee: str) -> bool:
        """Whether `return callee(...)` may be a jump: both have a result, or neither has."""
        called = self._procedures.get(callee)
        return called is not None and (called.result is None) == (caller.result is None)

    def may_end_with(self, caller: Procedure, callee: str) -> bool:
        """Whether `callee(...); return 0` may be a jump: it gives 0, or nothing looks."""
        unseen = callee in self._zero or caller.name not in self._needed
        return unseen and self.may_return(caller, callee)


def _returned_calls(procedure: Procedure) -> list[str]:
    calls = [end.value for end in procedure.walk(Return) if isinstance(end.value, Call)]
    return [call.name for call in calls] + [call.name for call in procedure.walk(TailCall)]
