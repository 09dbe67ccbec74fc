from stagewise.languages import syntax as s
from stagewise.passes.analyses.calls import components, recursive
from tests.passes.desugar.trees import program


def test_a_procedure_is_recursive_if_it_lies_on_a_cycle():
    graph = {"a": "bd", "b": "c", "c": "bd", "d": "", "e": "e"}
    procedures = [
        s.Procedure(name, (), tuple(s.TailCall(callee, ()) for callee in callees))
        for name, callees in graph.items()
    ]
    assert recursive(program(procedures=procedures)) == {"b", "c", "e"}


def test_callees_come_first_however_long_the_chain():
    graph = {str(n): (str(n + 1),) for n in range(10_000)} | {"10000": ()}
    assert components(graph) == [[name] for name in reversed(graph)]
