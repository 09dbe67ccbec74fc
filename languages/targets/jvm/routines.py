"""What compiled code calls: the routines of `runtime.j`, and a few of Java's library."""

from typing import NamedTuple

from stagewise.languages.targets.jvm.instructions import THIS, Member


class Routine(NamedTuple):
    name: str
    descriptor: str
    owner: str = THIS

    def call(self) -> Member:
        return Member("invokestatic", self.name, self.descriptor, self.owner)


INITIALISER = Routine("<clinit>", "()V")
MAIN = Routine("main", "()V")

WRITE = Routine("write", "(I)V")
PRINT_NUMBER = Routine("printNumber", "(I)V")
PRINT_BYTE = Routine("printByte", "(I)V")
PRINT_TEXT = Routine("printText", "(Ljava/lang/String;)V")
READ_NUMBER = Routine("readNumber", "()I")
READ_BYTE = Routine("readByte", "()I")
LOAD_WORD = Routine("loadWord", "([BI)I")
STORE_WORD = Routine("storeWord", "([BII)V")
CHECK = Routine("check", "(IIILjava/lang/String;)I")
TRAP = Routine("trap", "(Ljava/lang/String;)Ljava/lang/Throwable;")
EXIT = Routine("exit", "(I)V")

CHECK_INDEX = Routine("checkIndex", "(II)I", "java/util/Objects")
FILL_WORDS = Routine("fill", "([IIII)V", "java/util/Arrays")
FILL_BYTES = Routine("fill", "([BIIB)V", "java/util/Arrays")
