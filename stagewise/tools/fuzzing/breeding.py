"""The next program to try: one of the corpus, a new one, or one derived from a promising one."""

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, partial
from random import Random
from typing import Literal, NamedTuple

from stagewise.framework import Language, Node, SchemaError, SourceError, Span, deep
from stagewise.tools.checking.grammar import Grammar, dice_of
from stagewise.tools.checking.hints import Hints
from stagewise.tools.checking.mutation import Mutator
from stagewise.tools.checking.places import size_of
from stagewise.tools.checking.supply import Splicer
from stagewise.tools.driver.generators import Traits
from stagewise.tools.fuzzing.features import numbered
from stagewise.tools.fuzzing.plan import Plan
from stagewise.tools.fuzzing.pool import Entry, Pool
from stagewise.tools.fuzzing.probe import Observation, Run
from stagewise.tools.fuzzing.sources import Corpus, plain_generator

TURNS = 3  # new programs of each generator, before the search prefers any
DERIVED = 0.65  # the share of the programs that come from the pool, once a pass has fired
BRED = 0.5  # the share of derived programs that are generated anew with their parent's traits
TRIES = 30  # attempts to make a mutant that the stage accepts
POOR = 0.15  # the chance that a mutant is used though it traps, or is mostly dead code
SPARES = 25  # how many programs parts are taken from; one is renewed every SPARES cases
LARGEST, GAIN = 100, 30  # a mutant may have LARGEST nodes, or GAIN more than its parent
STEPS_A_NODE = 20  # running this many steps costs about as much as compiling one node


class Case(NamedTuple):
    generator: int
    part: Node  # what mutations change; the generator completes it to `program`
    program: Node
    steps: int  # the limit on the steps of a run
    stdin: str | None = None  # the first input, if it has its own
    traits: Traits = ()
    origin: Literal["corpus", "fresh", "bred", "mutant"] = "fresh"
    age: int = 0  # how often it was mutated


class Tally(NamedTuple):
    """Counts of a generator's new programs so far: all, those that fired, and their nodes."""

    programs: int = 1
    fired: int = 1
    nodes: int = 60


class Breeder:
    """Makes the numbered programs of a search. `run(program, stdin, steps)` interprets one."""

    def __init__(
        self, plan: Plan, stage: Language, hints: Hints, run: Callable[[Node, str, int], Run | None]
    ) -> None:
        self._plan, self._hints, self._run, self._grammar = plan, hints, run, Grammar(stage)
        self.parsed: Callable[[str], Node] = lru_cache(2000)(stage.parse)
        self._spare = lru_cache(200)(self._made)
        recipe = plan.recipe
        corpus: dict[str, list[Node]] = {name: [] for name in recipe.compiler.languages}
        for seed in plan.corpus:
            corpus[seed.language].append(self.parsed(seed.text))
        plain = {x: plain_generator(plan, x, self._grammar, corpus[x]) for x in corpus}
        kinds = {x: recipe.compiler.generators(plain[x], recipe.config) for x in corpus}
        self.generators = [each for language in plan.languages or kinds for each in kinds[language]]
        self._tallies = [Tally() for _ in self.generators]
        self._of_corpus: dict[str, int] = {}  # the generator for each language in it
        for language in filter(corpus.get, corpus):
            self._of_corpus[language] = len(self.generators)
            self.generators.append(Corpus(plain[language], corpus[language]))
        self._shares = [each.share(hints) for each in self.generators]
        self.pool = Pool(self._shares)

    def count(self, generator: int, nodes: int, has_fired: bool) -> None:
        """Record a new program. A generator whose programs make passes fire gets more turns."""
        old = self._tallies[generator]
        self._tallies[generator] = Tally(old.programs + 1, old.fired + has_fired, old.nodes + nodes)

    def case(self, number: int) -> Case:
        random, pool = Random(f"{self._plan.seed} {number}"), self.pool
        with deep():
            if number < len(self._plan.corpus):
                language, text, stdin = self._plan.corpus[number]
                case = self._case(self._of_corpus[language], self.parsed(text), random)
                return case._replace(stdin=stdin, origin="corpus")
            if (turn := number - len(self._plan.corpus)) < TURNS * len(self._tallies):
                return self._fresh(turn % len(self._tallies), random)
            has_fired = any(each.fired for each in pool.entries)
            share = DERIVED if has_fired else DERIVED / 2
            # For a filter, new programs show more than mutants.
            share *= not self._plan.recipe.filters
            is_seeded = random.random() < pool.share_of_seeds
            if is_seeded or (pool.entries and random.random() < share):
                for _ in range(TRIES):
                    entry, near = pool.choose_seed(random) if is_seeded else pool.choose(random)
                    if entry.traits and random.random() < BRED:
                        return self._fresh(entry.generator, random, entry.traits)
                    if mutant := self._mutant(entry, near, number, random):
                        return mutant
            pairs = zip(self._shares, self._tallies, strict=False)
            weights = [share * (0.1 * x.programs + x.fired) / x.nodes for share, x in pairs]
            if not has_fired and number % 3 == 0:  # the hints may be wrong, so ignore the shares
                weights = [x.programs / x.nodes for x in self._tallies]
            return self._fresh(random.choices(range(len(weights)), weights)[0], random)

    def entry(self, case: Case, seen: Observation) -> Entry | None:
        """Make a pool entry for a program that ends, if the pool wants it.

        The pool wants each program of the corpus, and the cheapest one that has each feature.
        """
        is_seed, generator = case.origin == "corpus", self.generators[case.generator]

        def wanted(cost: float) -> Mapping[Hashable, Span | None]:
            return {x: at for x, at in seen.features.items() if is_seed or self.pool.wants(x, cost)}

        size = max(size_of(case.program), generator.least_cost)
        if generator.grower and generator.grower.stalls and not is_seed:
            return None
        run = (is_seed or wanted(size)) and self._run(case.program, seen.stdin, case.steps)
        if not run:
            return None
        cost = (size + run.steps / STEPS_A_NODE) * (3 if run.traps else 1)
        sites = {feature: at.column - 1 if at else None for feature, at in wanted(cost).items()}
        text = self._grammar.stage.unparse(case.part)
        origin = case.generator, case.traits, case.age
        entry = Entry(text, *origin, seen.stdin, run.steps, cost, bool(seen.fired), sites, is_seed)
        return entry if sites or is_seed else None

    def _case(self, index: int, part: Node, random: Random) -> Case:
        generator, part = self.generators[index], numbered(part)
        return Case(index, part, generator.completed(part, random), generator.steps)

    def _fresh(self, index: int, random: Random, inherited: Traits = ()) -> Case:
        part, traits = self.generators[index].fresh(random, self._hints, inherited)
        case = self._case(index, part, random)
        return case._replace(traits=traits, origin="bred" if inherited else "fresh")

    def _mutant(self, entry: Entry, near: int | None, number: int, random: Random) -> Case | None:
        generator, dice = self.generators[entry.generator], dice_of(random)
        grower, parent = generator.grower, self.parsed(entry.text)
        donor = partial(self._donor, entry, number, random)
        splicer = Splicer(self._grammar, random, dice, donor, generator.fixed)
        supply = grower.drawer(random, dice) if grower else splicer
        tree = Mutator(parent, supply, self._hints).mutated(near)
        most = max(LARGEST, size_of(parent) + GAIN)
        if tree == parent or not generator.least_cost / 3 <= (size := size_of(tree)) <= most:
            return None
        try:
            scoped, _ = self._grammar.naming.scoped(tree, dice.pick)
            case = self._case(entry.generator, scoped, random)
            self._grammar.stage.validate(case.program)
            self._plan.recipe.compiler.validate(case.program)
        except (SchemaError, SourceError):
            return None
        steps = min(generator.steps, 2 * entry.steps + 1000)
        if (run := self._run(case.program, entry.stdin, steps)) is None:
            return None
        is_poor = run.traps or (grower and not grower.is_busy(run.steps, size))
        if is_poor and random.random() > POOR:
            return None
        return case._replace(
            steps=steps, stdin=entry.stdin, traits=entry.traits, origin="mutant", age=entry.age + 1
        )

    def _donor(self, entry: Entry, number: int, random: Random) -> Node:
        """A tree to cut a part from."""
        other = self.pool.choose(random)[0] if self.pool.entries else entry
        if other.generator == entry.generator and random.random() < 0.2:
            return self.parsed(other.text)
        return self._spare(entry.generator, number // SPARES + random.randrange(SPARES))

    def _made(self, index: int, number: int) -> Node:
        random = Random(f"{self._plan.seed} {number} spare")
        return self.generators[index].spare(random, self._hints)
