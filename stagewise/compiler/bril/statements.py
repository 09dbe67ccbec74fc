"""Random Bril code that ends and meets no error. Each method adds a statement of one kind."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from random import Random
from typing import NamedTuple

from stagewise.compiler.bril.variables import Code
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.operations import OPERATIONS
from stagewise.languages.wide import wrap

DEEPEST = 3  # how deep statements nest
MOST_WORK = 400  # a rough limit on the instructions that one call runs
TRIPS = 3  # the most trips of a loop whose counter can serve as an index

# The operations that give a value whatever their operands are.
TOTAL = {
    op: each
    for op, each in OPERATIONS.items()
    if each.apply and op not in ("div", "int2char", "float2bits", "bits2float")
}


class Callee(NamedTuple):
    head: b.Function
    work: int  # an estimate of the instructions that a call runs
    recurs: bool = False  # if so, its first argument is the depth of the recursion


class Statements(Code):
    def __init__(
        self,
        random: Random,
        features: Collection[str],
        callees: Sequence[Callee],
        result: str | None,
    ) -> None:
        super().__init__(random, features)
        self.callees, self.result = callees, result
        self.types = ["int", "int", "bool", *[x for x in ("float", "char") if x in features]]
        self.ops = [op for op, each in TOTAL.items() if each.params[0] in self.types]
        self.ops = [*random.sample(self.ops, random.randint(3, len(self.ops))), "add", "sub", "mul"]
        self.earlier: list[b.Value | b.Call] = []  # instructions that `again` may repeat
        self.depth, self.trips, self.work = 0, 1, 0
        self.odds = {kind: odds * random.choice((0, 1, 1, 3)) for kind, odds in self._kinds()}
        self.odds[self.operation] = 5

    def _kinds(self) -> Iterator[tuple[Callable[[], object], float]]:
        yield from [(self.assign, 2), (self.copy, 3), (self.again, 6), (self.clobber, 3)]
        yield from [(self.divide, 1), (self.show, 2), (self.convert, 0.5), (self.call, 2)]
        yield self.count, 0.6
        yield from [(self.choice, 1.2), (self.loop, 0.7), (self.tangle, 0.4), (self.leave, 0.3)]
        if "memory" in self.features:
            yield from [(self.region, 1), (self.load, 4), (self.store, 4), (self.alias, 2)]
            yield from [(self.indirect, 0.3), (self.walk, 0.6), (self.sweep, 0.6)]

    def some(self, count: int) -> None:
        start = len(self.body)
        for kind in self.random.choices([*self.odds], [*self.odds.values()], k=count):
            kind()
        self.work += self.trips * (len(self.body) - start)

    @contextmanager
    def inner(self, trips: int = 1) -> Iterator[None]:
        self.depth, self.trips = self.depth + 1, self.trips * trips
        with self.nested():
            yield
        self.depth, self.trips = self.depth - 1, self.trips // trips

    def block(self, trips: int = 1) -> None:
        with self.inner(trips):
            self.some(self.random.randint(0, 5) if self.depth <= DEEPEST else 0)
            if self.chance(0.6):
                self.show()

    # Straight code

    def assign(self) -> None:
        type = self.random.choice(self.types)
        self.body.append(b.Const(self.dest(type), type, self.literal(type)))

    def copy(self) -> None:
        self.compute(type := self.random.choice(self.types), "id", self.operand(type))

    def operation(self) -> None:
        params, result, _ = TOTAL[op := self.random.choice(self.ops)]
        self.repeatable(str(result), op, *map(self.operand, params))

    def repeatable(self, type: str, op: str, *args: str) -> None:
        self.compute(type, op, *args)
        self.earlier.append(self.body[-1])  # type: ignore[arg-type]

    def again(self) -> None:
        """Repeat an earlier instruction, for passes that look for common subexpressions.

        Sometimes the operands are swapped, which catches a pass that takes `sub` to commute.
        """
        if not (old := self.repeated()):
            return self.operation()
        if isinstance(old, b.Value) and old.op in TOTAL and self.chance(0.4):
            old = old.replace(args=old.args[::-1])
        self.body.append(old := old.replace(dest=old.type and self.dest(old.type)))
        if old.dest and self.chance(0.5):
            self.effect("print", old.dest)
        return None

    def repeated(self) -> b.Value | b.Call | None:
        ready = [each for each in self.earlier if all(x in self.scope for x in each.args)]
        return self.random.choice(ready[-3:] if self.chance(0.7) else ready) if ready else None

    def clobber(self) -> None:
        """Overwrite a variable that was just read or set, so that facts about it go stale."""
        near = [x for each in self.body[-4:] for x in (b.dest_of(each), *b.reads(each))]
        plain = {name for type in self.types for name in self.known(type, "plain")}
        if names := [x for x in near if x and x in plain]:
            type = self.scope[name := self.random.choice(names)].type
            if self.chance(0.6):
                self.body.append(b.Const(name, type, self.literal(type)))
            else:
                self.compute(type, "id", self.operand(type), dest=name)

    def divide(self) -> None:
        """Divide by a constant other than 0, or under `if divisor != 0`.

        A pass that hoists the division out of that test may make the program divide by zero.
        """
        dividend = self.operand("int")
        if self.chance(0.5):
            divisor = self.constant(self.literal("int") or -1, role="divisor")
            return self.repeatable("int", "div", dividend, divisor)
        zero, two = self.constant(0, role="fixed"), self.constant(2, role="fixed")
        source = self.recent([*self.known("int", "plain"), zero])
        divisor = self.compute("int", "id", source, dest=self.new("int", "fixed"))
        is_loop = self.trips == 1 and self.chance(0.6)
        with self.counting(zero, two, 1, "lt", 2) if is_loop else nullcontext():
            test = self.compute("bool", "eq", divisor, zero, dest=self.new("bool"))
            with self.guarded(test, holds=False):
                self.effect("print", self.compute("int", "div", dividend, divisor))
        return None

    def convert(self) -> None:
        if "char" in self.features and self.chance(0.5):
            self.compute("char", "int2char", self.compute("int", "char2int", self.operand("char")))
        elif {"float", "bitcast"} <= {*self.features}:
            x = self.operand("float")
            x = self.compute("float", "bits2float", self.operand("int")) if self.chance(0.4) else x
            # Bril does not specify the bits of a NaN, and `x == x` rules one out.
            with self.guarded(self.compute("bool", "feq", x, x)):
                self.effect("print", self.compute("int", "float2bits", x))
        else:
            self.effect("nop")

    def show(self, most: int = 3) -> None:
        names = [name for name, each in self.scope.items() if each.role == "plain"]
        if names := [name for name in names if not b.pointee(self.scope[name].type)]:
            self.effect("print", *names[-self.random.randint(1, most) :])

    # Memory

    def pointer(self, *roles: str) -> str | None:
        pairs = self.scope.items()
        names = [
            x for x, each in pairs if b.pointee(each.type) in self.types and each.role in roles
        ]
        return self.recent(names) if names else None

    @contextmanager
    def allocated(self, types: Sequence[str]) -> Iterator[None]:
        """Allocate and fill a region of three cells for each type, and free them afterwards."""
        with self.nested():
            size, one = self.constant(3, role="fixed"), self.constant(1, role="fixed")
            for type in map(b.pointer_to, types):
                self.regions.append("")
                at = self.regions[-1] = self.compute(
                    type, "alloc", size, dest=self.new(type, "region")
                )
                for n in range(3):
                    at = (
                        self.compute(type, "ptradd", at, one, dest=self.new(type, "cell"))
                        if n
                        else at
                    )
                    self.effect("store", at, self.operand(str(b.pointee(type))))
            yield
            for _ in types:
                self.effect("free", self.regions.pop())

    def region(self) -> None:
        if self.depth < DEEPEST:
            with self.allocated([self.random.choice(self.types)] * self.random.randint(1, 2)):
                self.block()

    def load(self) -> None:
        if at := self.pointer("plain", "region", "cell"):
            self.repeatable(str(b.pointee(self.scope[at].type)), "load", at)

    def store(self) -> None:
        if at := self.pointer("plain", "region", "cell"):
            self.effect("store", at, self.operand(str(b.pointee(self.scope[at].type))))

    def alias(self) -> None:
        """Make another pointer into a region, by `id` or `ptradd`."""
        if not (old := self.pointer("plain", "region")):
            return
        type, role, level = self.scope[old]
        lasting = [x for x in self.known(type, "plain") if self.scope[x].level >= level]
        if self.chance(0.5):
            dest = self.recent(lasting) if lasting and self.chance(0.6) else self.new(type)
            moves = role == "region" and self.chance(0.5)
            self.compute(
                type, "ptradd" if moves else "id", old, *[self.constant(1)] * moves, dest=dest
            )
        elif role == "region" and (indices := self.known("int", "index")):
            self.compute(type, "ptradd", old, self.recent(indices), dest=self.new(type, "cell"))
        else:  # the pointer may leave the region and come back, which is legal
            away = self.literal("int") * self.chance(0.4)
            back = self.constant(wrap(self.random.randint(0, 1) - away))
            at = self.new(type, "cell")
            old = self.compute(type, "ptradd", old, self.constant(away), dest=at) if away else old
            self.compute(type, "ptradd", old, back, dest=at)

    def walk(self) -> None:
        """Store through a pointer, advance it, and store again: one name, but two cells."""
        if old := self.pointer("plain", "region"):
            type, one = self.scope[old].type, self.constant(1, role="fixed")
            at, cell = (
                self.compute(type, "id", old, dest=self.new(type, "cell")),
                str(b.pointee(type)),
            )
            self.effect("store", at, self.operand(cell))
            self.compute(type, "ptradd", at, one, dest=at)
            self.effect("store", at, self.operand(cell))
            self.effect("print", self.compute(cell, "load", old))

    def indirect(self) -> None:
        """Store a pointer in memory and load it back, which makes an alias that is hard to see."""
        if old := self.pointer("plain", "region"):
            type = self.scope[old].type
            holder = self.new(b.pointer_to(type), "fixed")
            self.compute(b.pointer_to(type), "alloc", self.constant(1), dest=holder)
            self.effect("store", holder, old)
            self.compute(type, "load", holder, dest=self.new(type))
            self.effect("free", holder)

    # Control

    def test(self) -> str:
        if self.chance(0.4):
            return self.operand("bool")
        op = self.random.choice(("lt", "le", "eq", "gt", "ge"))
        return self.compute("bool", op, self.operand("int"), self.operand("int"))

    @contextmanager
    def guarded(self, test: str, holds: bool = True) -> Iterator[None]:
        then, after = self.label("then"), self.label("after")
        self.body += b.Branch(test, *(then, after)[:: 1 if holds else -1]), b.Label(then)
        with self.nested():
            yield
        self.body.append(b.Label(after))

    def choice(self) -> None:
        test, (then, orelse, join) = self.test(), map(self.label, ("then", "else", "join"))
        if self.chance(0.3):
            with self.guarded(test, self.chance(0.5)):
                return self.block()
        self.body.append(b.Branch(test, then, then if self.may_strand(0.15) else orelse))
        type = self.random.choice(self.types)
        both = self.new(type)  # each arm's first constant gets this name, which is free again
        del self.scope[both]
        values = [self.literal(type), self.literal(type)]
        if self.chance(0.4):  # the arms agree, or only seem to, as 0.0 == -0.0
            values = (
                [0.0, -0.0] if type == "float" and "extremes" in self.features else values[:1] * 2
            )
        for label in self.random.sample((then, orelse), 2):
            self.body.append(b.Label(label))
            with self.nested():
                self.constant(values.pop(), type)
                self.block()
            self.body.append(b.Jump(join))
        self.body[-1:] = [*self.body[-1:] * self.chance(0.3), b.Label(join)]
        self.new(type)
        return self.effect("print", both) if self.chance(0.5) else None

    def loop(self) -> None:
        """A `while` loop, which may make no trip, or a `do`-`while` loop."""
        head, body, done = map(self.label, ("head", "body", "done"))
        at_top = self.chance(0.6)
        with self.nested():
            limit = self.constant(self.random.randint(0 if at_top else 1, TRIPS), role="fixed")
            one, counter = self.constant(1, role="fixed"), self.constant(0, role="index")
            self.body.append(b.Label(head))
            if at_top:
                test = self.compute("bool", "lt", counter, limit)
                self.body += b.Branch(test, body, done), b.Label(body)
            self.block(TRIPS)
            old = self.chance(0.3) and self.compute("int", "id", counter, dest=self.new("int"))
            self.compute("int", "add", counter, one, dest=counter)
            if old:  # a pass that drops the copy must not let the two values share a variable
                self.effect("print", old)
            test = "" if at_top else self.compute("bool", "ge", counter, limit)
            self.body += b.Jump(head) if at_top else b.Branch(test, done, head), b.Label(done)

    @contextmanager
    def counting(self, first: str, limit: str, step: int, op: str, trips: int) -> Iterator[str]:
        """`for (i = first; i op limit; i += step)`"""
        head, body, done = map(self.label, ("head", "body", "done"))
        counter = self.compute("int", "id", first, dest=self.new("int", "fixed"))
        self.body.append(b.Label(head))
        self.body += b.Branch(self.compute("bool", op, counter, limit), body, done), b.Label(body)
        with self.inner(trips):
            yield counter
            self.compute("int", "add", counter, self.constant(step, role="fixed"), dest=counter)
        self.body += b.Jump(head), b.Label(done)

    def count(self) -> None:
        """A counting loop of up to 40 trips, which may start near the least or largest integer."""
        if self.trips > 1:
            return
        with self.nested():
            step, trips = (
                self.random.choice((1, 1, 1, -1, 2, -3)),
                self.random.choice((0, 1, 5, 9, 40)),
            )
            # The loop may start at any value only if it steps by 1 and tests with `<` or `>`.
            # Otherwise the counter could wrap round before it fails the test, and never stop.
            is_open = abs(step) == 1 and self.chance(0.6)
            start = self.operand("int") if is_open else self.constant(self.random.randint(-3, 3))
            first = self.compute("int", "id", start, dest=self.new("int", "fixed"))
            span = self.constant(step * trips)
            limit = self.compute("int", "add", first, span, dest=self.new("int", "fixed"))
            op = ("l" if step > 0 else "g") + self.random.choice("t" if is_open else "te")
            total, stride = self.constant(0), self.operand("int")
            with self.counting(first, limit, step, op, 10) as counter:
                if self.chance(0.7):
                    term = self.compute("int", "mul", counter, stride, dest=self.new("int"))
                else:  # `total` grows by a constant, so it is a second induction variable
                    for _ in range(self.random.choice((1, 30))):  # 30 make it too long to unroll
                        self.effect("print", total)
                    term = self.constant(self.literal("int"))
                self.compute("int", "add", total, term, dest=total)
                self.some(self.random.randint(0, 2))
            self.effect("print", total)

    def sweep(self) -> None:
        """One loop fills an array. Another adds every second cell to a total kept in memory."""
        if self.trips > 1:
            return
        with self.nested():
            half, cells = self.random.choice((1, 3, 6, 17)), "ptr<int>"
            zero, two, few, many = (self.constant(n, role="fixed") for n in (0, 2, half, 2 * half))
            row = self.compute(cells, "alloc", many, dest=self.new(cells, "fixed"))
            at, value = self.new(cells, "fixed"), self.operand("int")
            with self.counting(zero, many, 1, "lt", 10) as i:
                self.compute(cells, "ptradd", row, i, dest=at)
                self.effect("store", at, self.compute("int", "sub", value, i))
            total = self.random.choice([row, *self.known(cells, "plain", "region")])
            with self.counting(zero, few, 1, "lt", 10) as i:
                self.compute(cells, "ptradd", row, self.compute("int", "mul", i, two), dest=at)
                parts = [self.compute("int", "load", x, dest=self.new("int")) for x in (total, at)]
                self.effect("store", total, self.compute("int", "add", *parts))
            self.effect("print", self.compute("int", "load", total))
            self.effect("free", row)

    def tangle(self) -> None:
        """An irreducible loop: a cycle with two entries. It ends as each block spends fuel."""
        labels = [self.label("knot") for _ in range(self.random.randint(2, 3))]
        out, fuel = self.label("out"), self.constant(self.random.randint(1, 5), role="fixed")
        one, zero = self.constant(1, role="fixed"), self.constant(0, role="fixed")
        self.body.append(b.Branch(self.test(), *self.random.sample(labels, 2)))
        for label, following in zip(labels, [*labels[1:], labels[0]], strict=True):
            self.body.append(b.Label(label))
            with self.nested():
                self.block(TRIPS)
                self.compute("int", "sub", fuel, one, dest=fuel)
                onward = self.label("onward") if self.chance(0.3) else following
                self.body.append(b.Branch(self.compute("bool", "gt", fuel, zero), onward, out))
                if onward != following:
                    self.body.append(b.Label(onward))
                    self.body.append(b.Branch(self.test(), following, self.random.choice(labels)))
        self.body.append(b.Label(out))

    def leave(self) -> None:
        """An early return, and perhaps code after it that never runs."""
        with self.guarded(self.test()):
            self.finish()
            self.some(self.may_strand(0.7))

    def may_strand(self, odds: float) -> bool:
        """Decide whether to leave some code unreachable here."""
        return "unreachable" in self.features and self.chance(odds)

    def finish(self) -> None:
        value = self.result and self.operand(self.result)
        for region in self.regions:
            self.effect("free", region)
        self.body.append(b.Return(value))

    def call(self) -> None:
        cheap = [each for each in self.callees if each.work * self.trips <= MOST_WORK]
        if cheap and self.work < MOST_WORK:
            self.call_of(self.random.choice(cheap))

    def call_of(self, callee: Callee, depth: str | None = None) -> str | None:
        """Add a call, and give its destination. Add nothing if a pointer argument is lacking."""
        head, args = callee.head, []
        if any(
            b.pointee(x.type) and not self.known(x.type, "plain", "region") for x in head.params
        ):
            return None
        if callee.recurs:
            args.append(depth or self.constant(self.random.randint(0, 2), role="index"))
        for _, type in [(x.name, x.type) for x in head.params[len(args) :]]:
            pointers = b.pointee(type) and self.known(type, "plain", "region")
            args.append(self.random.choice(pointers) if pointers else self.operand(type))
        call = b.Call(head.name, tuple(args), head.result and self.dest(head.result), head.result)
        self.body.append(call)
        self.earlier += [call] * (callee.work < MOST_WORK // 8 and not callee.recurs)
        self.work += callee.work * self.trips
        return call.dest
