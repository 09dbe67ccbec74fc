"""The class that `java` starts. Its greeting tells a broken JVM apart from a failing program."""

from functools import cache

from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.naming import UNNAMED, save
from stagewise.languages.targets.jvm.writer import class_file

LAUNCHER = "Launcher"
STARTED = b"stagewise: the JVM has started\n"  # all that comes before this is `java`'s own

_MAIN = "main", "([Ljava/lang/String;)V"


@cache
def launcher() -> bytes:
    """Fail on a Java before 9; write `STARTED` to both streams; call the program."""
    code = (
        j.Member("invokestatic", "version", "()Ljava/lang/Runtime$Version;", "java/lang/Runtime"),
        j.Op("pop"),
        *_announce("out"),
        *_announce("err"),
        j.Local("aload", 0),
        j.Member("invokestatic", *_MAIN, UNNAMED),
        j.Op("return"),
    )
    source = j.Class((), (j.Method(*_MAIN, code, max_stack=2, max_locals=1),))
    return save(j.ClassFile(class_file(source), source), LAUNCHER)


def _announce(stream: str) -> j.Code:
    return (
        j.Member("getstatic", stream, "Ljava/io/PrintStream;", "java/lang/System"),
        j.Ldc(STARTED.decode()),
        j.Member("invokevirtual", "print", "(Ljava/lang/String;)V", "java/io/PrintStream"),
    )
