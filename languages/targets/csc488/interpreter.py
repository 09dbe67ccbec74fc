"""What assembly means before it is assembled. A macro is one step, and is not expanded."""

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import Trapped, line_of
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.layout import layout
from stagewise.languages.targets.csc488.machine import Machine


@runner
def interpret(program: i.Assembly, console: Console, meter: Meter) -> int:
    """Run assembly. Its data are in memory, but the words of its instructions are undefined."""
    machine = _SymbolicMachine(program, console, meter)
    while not machine.halted:
        machine.step()
    return machine.status()


class _SymbolicMachine(Machine):
    def __init__(self, program: i.Assembly, console: Console, meter: Meter) -> None:
        self.layout = places = layout(program)
        self.items: dict[int, i.Item] = {}
        words = [i.UNDEFINED] * places.starts[-1] + places.strings
        lines = [0] * len(words)
        for item, address in zip(program.code, places.starts, strict=False):
            if isinstance(item, i.Data):
                words[address] = places.word(item.word)
            elif not isinstance(item, i.Label):
                self.items[address], lines[address] = item, line_of(item) or 0
        super().__init__(i.Image(tuple(words), tuple(lines), program.gives_status), console, meter)

    def advance(self) -> None:
        item, word = self.items.get(self.pc), self.layout.word
        if item is None:
            return super().advance()
        self.pc += i.size(item)
        match item:
            case i.Op(mnemonic, operands):
                self.execute(mnemonic, [word(each) for each in operands])
            case i.Jmp(label):
                self.jump(word(label))
            case i.BFalse(label):
                self.jump(self.pc if self.pop() else word(label))
            case i.Not():
                self.push(0 if self.pop() else 1)
            case i.SaveContext(level):
                self.push(self.display[self.level(level)])
                self.display[level] = self.msp - 1
            case i.RestoreContext(level, arguments):
                self.execute("SETD", [level])
                self.msp -= arguments
            case i.Reserve(words):
                self.repeat(0, words)
            case i.Over():
                self.push(self.memory[self.msp - 2])
            case i.Fault(cause):
                raise Trapped(cause)
