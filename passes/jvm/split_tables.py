"""A switch is one instruction, and must leave room in its method."""

from stagewise import fresh, here, rewrite, rule
from stagewise.languages import syntax as s
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.jvm._stages import SmallStatements, SmallTables

LARGEST = 256  # cases


@rewrite(SmallStatements, SmallTables)
def split_tables(procedure: s.Procedure) -> s.Procedure:
    """table e [low..., k, high...]  =>  t := e; if t >= k goto L; table t [low...]
    L: table t [k, high...]
    """
    if all(len(table.cases) <= LARGEST for table in procedure.walk(s.JumpTable)):
        return procedure
    return _halve(procedure, s.Slot(slot_count(procedure)))


@rule
def _halve(table: s.JumpTable, subject: s.Slot) -> s.Body:
    if len(table.cases) <= LARGEST:
        return (table,)
    middle, upper, subject = len(table.cases) // 2, fresh("upper"), here(subject)
    return (
        *([] if table.subject == subject else [s.Assign(subject, table.subject)]),
        s.Branch(">=", subject, s.Const(table.cases[middle][0]), upper),
        *_halve(s.JumpTable(subject, table.cases[:middle], table.default), subject),
        s.Label(upper),
        *_halve(s.JumpTable(subject, table.cases[middle:], table.default), subject),
    )
