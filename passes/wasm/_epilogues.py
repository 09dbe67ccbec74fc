"""A statement that runs on every way out of a procedure."""

from stagewise import here, rule
from stagewise.languages import syntax as s
from stagewise.passes.analyses.tail_calls import returned


@rule
def with_epilogue(end: s.Return | s.TailCall, result: s.Slot, epilogue: s.Stmt) -> s.Body:
    """return e  =>  result := e; epilogue; return result"""
    result = here(result)
    return s.Assign(result, returned(end)), epilogue, s.Return(result)
