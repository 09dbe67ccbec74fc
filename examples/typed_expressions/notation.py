"""How the stages are written: as the source is, and then with a type after each expression."""

from stagewise.notation import Notation

from . import syntax as s

FUNCTIONS = {
    s.Function:   "fun ({parameters: {}: {}, ...}) => {body}",
    s.Scalar:     "{name}",
    s.RecordType: "{{{fields: {}: {}, ...}}}",
}  # fmt: skip

PLAIN = Notation(
    {
        **FUNCTIONS,
        s.Const:  "{value}",
        s.Var:    "{name}",
        s.Binary: "{left} {operator} {right}",
        s.If:     "if {test} then {then} else {orelse}",
        s.Let:    "let {name} = {value} in {body}",
        s.Record: "{{{fields: {} = {}, ...}}}",
        s.Field:  "{record}.{name}",
    },
    precedence=[
        ("right", s.Let, s.If),
        ("none", "<", "=="),
        ("left", "+", "-"),
        ("left", "*", "/"),
        ("left", s.Field),
    ],
    comment="#",
)  # fmt: skip

ANNOTATED = Notation(
    {
        **FUNCTIONS,
        s.Const:   "{value}:{type}",
        s.Var:     "{name}:{type}",
        s.Binary:  "({left} {operator} {right}):{type}",
        s.If:      "(if {test} then {then} else {orelse}):{type}",
        s.Let:     "(let {name} = {value} in {body}):{type}",
        s.Record:  "{{{fields: {} = {}, ...}}}:{type}",
        s.Field:   "({record}.{name}):{type}",
        s.ToFloat: "float({operand}):{type}",
        s.Tuple:   "({items, ...}):{type}",
        s.Item:    "({items}[{index}]):{type}",
    },
    comment="#",
)  # fmt: skip
