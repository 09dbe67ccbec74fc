import pytest

from stagewise import SchemaError
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.languages.desugaring import Delimited, Sharing
from stagewise.languages.flat import Flat
from stagewise.languages.surface import Surface
from tests.passes.desugar.trees import ONE, array, program, x

G, F = s.Variable("g"), s.Procedure("f", (s.Variable("n"),), (s.Return(),))
X = s.Variable("x")


def using(e, **declarations):
    return program(s.PrintNumber(e), s.Return(), **declarations)


@pytest.mark.parametrize("stage", [Core, Flat])
@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        (using(s.Const(2**31)), "does not fit in 32 bits"),
        (using(s.Shared("gg"), globals=[G]), "no variable 'gg' is declared; did you mean"),
        (using(s.Shared("n"), procedures=[F]), "no variable 'n'"),
        (using(s.Shared("a"), globals=[array("a", 2)]), "no variable 'a'"),
        (using(s.Element("g", ONE), globals=[G]), "no array 'g'"),
        (using(s.Call("f", ())), "no procedure 'f'"),
        (using(s.Call("f", ()), procedures=[F]), "f takes 1 arguments, not 0"),
        (using(ONE, globals=[G, G]), "'g' is declared twice"),
        (using(ONE, procedures=[F, F]), "'f' is declared twice"),
        (using(ONE, globals=[G.replace(initial=((0, 1),))]), "initial values"),
        (using(ONE, globals=[G.replace(cell="byte")]), "every cell is a word"),
        (using(ONE, globals=[G.replace(bounds=((1, 2),))]), "starts at 0"),
        (using(ONE, globals=[G.replace(bounds=((0, 2), (0, 2)))]), "one dimension"),
    ],
)
def test_core_and_what_follows_hold_what_core_promises(stage, tree, cause):
    with pytest.raises(SchemaError, match=cause):
        stage.validate(tree)


@pytest.mark.parametrize(
    ("stage", "tree", "cause"),
    [
        (Surface, program(s.Labelled("L", ()), s.Leave("L")), "lie inside their statement"),
        (Core, program(s.Eval(s.Seq((s.Return(),), ONE))), "crosses a Seq"),
        (Core, program(s.Goto("L"), s.Eval(s.Seq((s.Label("L"),), ONE))), "crosses a Seq"),
        (Core, program(s.Label("L"), s.Eval(s.Seq((s.Goto("L"),), ONE))), "crosses a Seq"),
        (Delimited, program(s.If(ONE, (s.Declare(X),))), "only a block"),
        (Core, using(x, globals=[X]), "'x' lies in memory"),
        (
            Sharing,
            program(s.Declare(X), s.Define(F.replace(body=(s.Return(x),)))),
            "another procedure declares 'x'",
        ),
        (Flat, using(s.Slot(-1)), "a slot is numbered from 0"),
        (Flat, program(s.Label("L"), s.JumpTable(ONE, ((2, "L"), (1, "L")), "L")), "ascend"),
    ],
)
def test_a_stage_holds_what_its_productions_promise(stage, tree, cause):
    with pytest.raises(SchemaError, match=cause):
        stage.validate(tree)


def test_procedures_may_share_the_names_of_their_parameters_with_each_other_and_a_global():
    f = F.replace(body=(s.Return(s.Var("n")),))
    assert program(globals=[s.Variable("n")], procedures=[f, f.replace(name="h")]) in Core
