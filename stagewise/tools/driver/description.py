"""All that the tools know of a compiler."""

import copy
import operator
import re
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from random import Random
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from stagewise.files import StrPath
from stagewise.framework import (
    FrozenMap,
    Language,
    Meter,
    Node,
    Pass,
    Pipeline,
    SchemaError,
    SourceError,
    Span,
    deep,
)
from stagewise.framework.nodes.annotations import signature
from stagewise.framework.stages.language import Interpreter
from stagewise.text import check_size, decode, normalise
from stagewise.tools.driver.parts import COLUMNS, Format, Frontend, Target, chosen, suffix_of
from stagewise.tools.driver.pipelines import as_pipeline, ending_in
from stagewise.tools.interpreting import print_result

if TYPE_CHECKING:
    from stagewise.tools.checking.law import Law
    from stagewise.tools.driver.generators import Generator
    from stagewise.tools.driver.profiler import Profiler

# A further choice is a flag, a key of a study and a field of a dump, so it cannot be one of these.
TAKEN = """
    ablate after aim args assembly avoid baseline brief budget configurations corpus counts defines
    file files filter full help jobs keep language level levels metric names orders out output
    passes paths patience plugin plugins programs repeats scheduler search seconds seed set skip
    stage stdin steps target trace version
""".split()  # noqa: SIM905


class Description:
    """What the tools look up about a compiler. Its subclass `Compiler` explains the arguments."""

    # A language whose first stage is its own has a description of its own, a branch. The tools turn
    # to that only where a file, a flag or a tree names it.
    branches: Mapping[str, "Description"] = FrozenMap()
    is_branch = False
    # A study compares these levels only if it is asked for them.
    further_levels: Collection[int] = ()
    takes_args = False  # If true, a program's input is the text of `--args`, and not a stream.
    # This is the extension of the format that a filter reads and writes, if filters are allowed.
    filter_suffix: str | None = None
    avoidable: Sequence[str] = ()  # the parts of the language that `fuzz --avoid` can leave out
    defines: Mapping[str, str] | None = None  # the macros of `-D`, if a reader takes any
    # This loads the means to count the executions of blocks, if the compiler has any.
    profiler: "Callable[[], Profiler] | None" = None

    def __init__(
        self,
        name: str,
        pipeline: Pipeline | Pass | Callable[..., Pipeline | Pass],
        *,
        read: Callable[[str], Any] | None = None,
        suffixes: Sequence[str] = (),
        show: Callable[[Any], str] | None = None,
        generate: Callable[..., Any] | None = None,
        languages: Mapping[str, Frontend] = FrozenMap(),
        targets: Mapping[str, Target] = FrozenMap(),
        levels: Collection[int] = (),
        choices: Mapping[str, Collection[str]] = FrozenMap(),
        read_input: Callable[[str], Iterable[Any]] | None = None,
        generate_input: Callable[[Random], str] | None = None,
        show_result: Callable[[Any], str] = str,
        same: Callable[[Any, Any], bool] = operator.eq,
        metrics: Mapping[str, Callable[[Any, Any], float]] = FrozenMap(),
    ) -> None:
        self.name, self._pipeline, self.targets = name, pipeline, dict(targets)
        self.read_input, self.generate_input = read_input, generate_input
        self.show_result, self.same, self.metrics = show_result, same, dict(metrics)
        every = {"target": list(targets), "level": levels, **choices}
        self.choices: dict[str, Any] = {key: values for key, values in every.items() if values}
        self._check_words([name, *languages, *targets], choices)
        self._check_pipeline()
        if languages and (read or suffixes or show or generate):
            raise SchemaError(f"{name}: with `languages`, each Frontend has its own reader")
        if not (languages or read):
            read, show = self.first_stage().parse, show or self.first_stage().show
        self.languages = dict(languages)
        if read:
            self.languages[name] = Frontend(read, suffixes=suffixes, show=show, generate=generate)

    def pipeline(self, **choices: Any) -> Pipeline:
        """The passes for a target, a level and any further choices. Each has a default."""
        made, config = self._pipeline, self.configure(**choices)
        if not isinstance(made, Pipeline | Pass):
            made = made(**{key: getattr(config, key) for key in self.choices})
        if not (isinstance(made, Pipeline | Pass) and len(passes := as_pipeline(made))):
            raise SchemaError(f"{self.name} needs a pipeline with a pass in it, not {made!r}")
        execute = self.target(getattr(config, "target", None)).execute
        return (
            passes if passes[-1].target.interpreter or not execute else ending_in(passes, execute)
        )

    def read(self, text: str, language: str | None = None) -> Any:
        """The tree of a program, by default in the first language. A fault is a `SourceError`."""
        frontend, text = self.frontend(language), normalise(text)
        check_size(text)
        with deep():
            try:
                tree = frontend.read(text)
            except RecursionError:
                raise SourceError("the program is nested too deeply", Span(1, 1)) from None
        try:
            self.first_stage().validate(tree)
        except SchemaError as error:
            raise SourceError(str(error), error.node) from None
        return tree

    def show(self, tree: Node, language: str | None = None) -> str:
        """The source of a tree, or without a printer the text of its stage."""
        with deep():
            return (self.frontend(language).show or self.first_stage().show)(tree)

    # What the tools look up.

    def frontend(self, language: str | None) -> Frontend:
        name = chosen("language", language or next(iter(self.languages)), self.every_language())
        return self.for_language(name).languages[name]

    def for_language(self, language: str | None) -> "Description":
        return self.branches.get(language or "", self)

    def defining(self, macros: Sequence[str]) -> "Description":
        """A copy whose readers know these macros. Each is NAME=VALUE, or NAME for NAME=1."""
        if not macros:
            return self
        made, parts = copy.copy(self), [each.partition("=") for each in macros]
        made.defines = {name: value if equals else "1" for name, equals, value in parts}
        return made

    def for_root(self, root: type) -> "Description":
        """The description for trees whose root has this class."""
        own = (x for x in self.branches.values() if issubclass(root, x.first_stage().entry))
        return next(own, self)

    def with_branches(self) -> list["Description"]:
        return [self, *self.branches.values()]

    def every_language(self) -> list[str]:
        return [*self.languages, *self.branches]

    def every_choice(self) -> dict[str, Any]:
        """The values of each choice, including those that only a branch has."""
        merged = dict(self.choices)
        for branch in self.branches.values():
            for key, values in branch.choices.items():
                if more := [each for each in values if each not in merged[key]]:
                    merged[key] = [*merged[key], *more]
        return merged

    def target(self, name: str | None) -> Target:
        return Target() if name is None else self.targets[name]

    def suffixes(self) -> dict[str, str]:
        """The language that each extension names."""
        return {s: name for name, frontend in self.languages.items() for s in frontend.suffixes}

    def formats_of(self, path: StrPath) -> dict[str, Format]:
        """The format that a file's extension names, for each target that has one."""
        every = ((name, each) for name, target in self.targets.items() for each in target.formats)
        return {name: each for name, each in every if each.suffix == suffix_of(path)}

    def inputs(self, stdin: str) -> tuple[Any, ...]:
        """The interpreters' arguments after the tree."""
        try:
            found = self.read_input(stdin) if self.read_input else ()
            if not isinstance(found, Iterable):
                kind = type(found).__name__
                raise SchemaError(f"`read_input` must give a list of arguments, not {kind}")
            return tuple(found)
        except ValueError as error:
            advice = "; the input is empty: `run` reads standard input, and the other commands "
            advice += "read the file NAME.in beside the program"
            problem = f"its input cannot be read: {error}"
            raise SourceError(problem if stdin.strip() else problem + advice) from None

    # What a subclass may override.

    def configure(self, **choices: Any) -> Any:
        """What a plugin gets as `config`. It has an attribute for every choice.

        A default is that of the pipeline's function, or else the highest level or the first value.
        """
        for key in choices:
            chosen("choice", key, self.choices)
        config = {}
        for key, values in self.choices.items():
            parameter = signature(self._pipeline).parameters.get(key)
            declared = parameter and parameter.default
            default = max(values) if key == "level" else next(iter(values))
            default = declared if declared in [*values] else default
            config[key] = chosen(key, choices.get(key, default), values)
        return SimpleNamespace(**config)

    def first_stage(self) -> Language:
        return self.pipeline()[0].source

    def target_for(self, last: Language, asked: str | None) -> str | None:
        """The target of a pipeline that ends in `last`. A plugin may have changed its back end."""
        return asked

    def validate(self, tree: Node) -> None:
        """Make a reader's checks of a tree that no reader made. A fault is a `SourceError`."""

    def dumped_language(self, language: str | None) -> str | None:
        """The language that the header of a dump names, if any."""
        return language or next(iter(self.languages))

    def launch(self, run: Interpreter, tree: Node, name: str, meter: Meter, args: str) -> int:
        """Run the program `name` on this process's standard streams, and give its exit code."""
        stdin = decode(sys.stdin.buffer.read()) if self.read_input else ""
        return print_result(run, tree, self.inputs(stdin), meter, name, self.show_result)

    def usual_args(self, tree: Node) -> str:
        """The arguments that a program gets if `--args` is not given."""
        return ""

    def check_args(self, tree: Node, args: str) -> None:
        """Raise `SourceError` if the tree shows that a run could not take them."""

    def for_filter(self, tree: Node) -> str:
        raise NotImplementedError

    def from_filter(self, text: str, given: Node) -> Node:
        """The tree of what a filter made of `given`. A fault is a `SourceError`."""
        raise NotImplementedError

    def law(self, tree: Node, passes: Pipeline, stdin: str) -> "Law":
        """How to judge what `passes` make of one program."""
        from stagewise.tools.checking.law import Law  # a plain compile never loads the checker

        return Law(self.inputs(stdin), self.same, listens=True)

    def generators(self, plain: "Generator", config: Any) -> Sequence["Generator"]:
        """The kinds of program for `fuzz` in one language. The first is `plain`, its own."""
        return [plain]

    def programs_around(self, node: Node, variables: Mapping[str, int]) -> Iterable[Node]:
        """Programs that show the value of a node, whose `variables` have these values."""
        return [node]

    def reference(self, target: str | None) -> Pipeline:
        """The passes whose output a study takes for right. With none, it interprets the source."""
        return Pipeline()

    def libraries(self) -> Sequence[str]:
        """The installed packages whose version can change a row of a study."""
        return ()

    def _check_words(self, names: list[str], choices: Mapping[str, Collection[str]]) -> None:
        """Refuse a name that could not stand in a flag or in the header of a dump."""
        for word in [*names, *(value for values in choices.values() for value in values)]:
            if not (isinstance(word, str) and re.fullmatch(r"\w[^\s,]*", word)):
                raise SchemaError(f"a name is one word, with no space or comma, not {word!r}")
        if clash := next((name for name in self.metrics if name in (*COLUMNS, "format")), None):
            raise SchemaError(f"{self.name}: every study has a column {clash!r}: rename the metric")
        for key in choices:
            if key in TAKEN or f"{key}s" in TAKEN or not key.isidentifier():
                raise SchemaError(f"{self.name}: a choice cannot be called {key!r}")

    def _check_pipeline(self) -> None:
        """Check the pipeline's signature without building it, which might import every pass."""
        if not isinstance(self._pipeline, Pipeline | Pass):
            with suppress(TypeError):
                signature(self._pipeline).bind(**self.choices)
                return
        elif self.choices.keys() <= {"target"}:
            return
        wanted = f"a function of {', '.join(self.choices)}" if self.choices else "a Pipeline"
        raise SchemaError(f"{self.name}: give as its pipeline {wanted}")
