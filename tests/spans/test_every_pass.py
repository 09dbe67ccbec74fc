"""What must hold of the source lines after every pass."""

import pytest

from stagewise import children
from stagewise.compiler import read
from stagewise.compiler.targets import TARGETS
from stagewise.languages import syntax as s
from stagewise.languages.outcome import line_of
from stagewise.passes.analyses.tail_calls import gives_zero
from tests.spans.programs import PROGRAMS, mark
from tests.spans.roles import HEAD, JUMP, LABEL, LOOP, MAKERS, PROCEDURES, RETURN, is_a, role
from tests.targets import recipe

LEVELS = [(target, level, "b") for target in TARGETS for level in (0, 1, 2)]
SCHEMES = [("vm", level, scheme) for scheme in ("naive", "r", "b-labels") for level in (0, 2)]

# These make small programs take the paths that are meant for huge ones.
SPLITTING = [
    ("wasm", 1, "b", "spill-slots.keep=2"),
    ("wasm", 1, "b", "split-procedures.most=900"),
    ("jvm", 1, "b", "split_tables.LARGEST=2"),
    ("jvm", 1, "b", "widen_jumps.REACH=8"),
    ("jvm", 1, "b", "split_methods.LONGEST_COMPILED=150"),
]


class Compilation:
    def __init__(self, language, passes):
        self.lines = dict(enumerate(PROGRAMS[language], 1))
        self.program = read("\n".join(PROGRAMS[language]), language=language)
        steps = [step for step in passes.steps(self.program) if step.after is not step.before]
        self.stages = [(step.by.name, step.after) for step in steps]
        # The jumps between the parts of a procedure belong to its head.
        is_split = {"split-procedures", "split-methods"} & {name for name, _ in self.stages}
        self.drivers = self.numbers(HEAD) if is_split else set()
        self.homes = {}  # of each line, the head of its innermost procedure
        for procedure in self.program.walk(s.Procedure):
            if line_of(procedure) not in self.homes.values():  # C's <main> shares that of main
                self.homes |= {line_of(node): line_of(procedure) for node in procedure.walk()}

    def faults(self, check):
        """Those of the first stage that has any."""
        for name, tree in self.stages:
            if found := [(name, self.lines.get(line), line, what) for line, what in check(tree)]:
                return found
        return []

    def numbers(self, *patterns):
        return {n for n, text in self.lines.items() if is_a(text, *patterns)}


@pytest.fixture(
    scope="module",
    params=[
        (language, *choice) for language in PROGRAMS for choice in LEVELS + SCHEMES + SPLITTING
    ],
    ids=lambda choice: "-".join(map(str, choice)),
)
def compiled(request):
    language, target, level, scheme, *settings = request.param
    with pytest.MonkeyPatch.context() as patch:
        if target == "jvm" and settings:  # its limits are no options
            name, value = settings.pop().split("=")
            patch.setattr(f"stagewise.passes.jvm.{name}", int(value))
        return Compilation(language, recipe(target, level, scheme, settings=settings).build())


def test_a_constant_keeps_its_line(compiled):
    marks = {mark(n): n for n, text in compiled.lines.items() if str(mark(n)) in text}

    def strays(tree):
        found = set()
        for node in tree.walk():
            values = getattr(node, "value", None), *getattr(node, "operands", ())
            found |= {(line_of(node), v) for v in values if type(v) is int and v in marks}
        wanted = {(line, value) for value, line in marks.items()}
        return found ^ wanted if children(tree) else ()  # an image may be bare words

    assert compiled.faults(strays) == []


def test_a_jump_a_label_or_a_return_lies_on_a_line_that_makes_one(compiled):
    makers = {kind: {None, *compiled.numbers(*patterns)} for kind, patterns in MAKERS.items()}
    makers["jump"] |= compiled.drivers

    def strays(tree):
        placed = [(line_of(node), node) for node in tree.walk() if role(node)]
        return [(line, node) for line, node in placed if line not in makers[role(node)]]

    assert compiled.faults(strays) == []


def test_a_return_keeps_its_line(compiled):
    """It may be inlined, or become a jump. A last `return 0` may need no code."""
    ends = [each.body[-1] for each in compiled.program.walk(s.Procedure)]
    wanted = {line_of(each) for each in compiled.program.walk(s.Return)}
    wanted -= {line_of(end) for end in ends if gives_zero(end)}

    def lost(tree):
        lines = {line_of(node) for node in tree.walk()}
        return [(line, "no code") for line in wanted - lines] if children(tree) else []

    assert compiled.faults(lost) == []


def test_a_jump_back_lies_on_its_loop_or_on_a_jump_of_the_source(compiled):
    makers = compiled.numbers(LOOP, JUMP, RETURN, LABEL) | compiled.drivers

    def strays(tree):
        for procedure in tree.walk(s.Procedure):
            above = set()
            for stmt in procedure.body:
                if type(stmt) is s.Label:
                    above.add(stmt.name)
                elif type(stmt) is s.Goto and stmt.label in above and line_of(stmt) not in makers:
                    yield line_of(stmt), stmt

    assert compiled.faults(strays) == []


def test_no_statement_has_an_operand_from_the_head_of_its_procedure(compiled):
    """One would, if a pass made a node once and used it in many statements."""
    heads = compiled.numbers(HEAD)

    def strays(tree):
        for stmt in tree.walk((s.Assign, s.Branch, s.PrintNumber, s.Return)):
            if line_of(stmt) not in heads:
                yield from [(line_of(stmt), e) for e in stmt.walk() if line_of(e) in heads]

    assert compiled.faults(strays) == []


def test_each_node_of_a_procedure_has_a_line_in_it_or_in_one_that_it_calls(compiled):
    named = {each.name: line_of(each) for each in compiled.program.walk(s.Procedure)}
    reach = {head: {head} for head in named.values()}
    for each in compiled.program.walk(s.Procedure):
        reach[line_of(each)] |= {named[call.name] for call in each.walk(s.Call)}
        reach[line_of(each)] |= {line_of(inner) for inner in each.walk(s.Procedure)}

    def strays(tree):
        for procedure in tree.walk(PROCEDURES):
            homes = reach.get(line_of(procedure), ())  # the runtime has no line at all
            for node in procedure.walk():
                if node.span and compiled.homes.get(line_of(node)) not in homes:
                    yield line_of(node), node
                elif not node.span and homes and role(node):
                    yield None, node

    assert compiled.faults(strays) == []
