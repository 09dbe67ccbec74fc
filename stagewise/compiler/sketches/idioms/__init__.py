"""The idioms that optimisers look for, as a grammar of C. Each line has a weight and a form.

`$e` is any form of `e`. Within one form `$e1` is the same each time, and `$e1'` is that with one
word changed: a near miss. A few holes are not listed here:

    $k       a constant               $s     a subscript in range     $N, $L  arrays' size and last
    $c, $d   new loop counters        $i     a counter of a loop around, or else a small input
    $old     an earlier expression    $to    a new label

Every sketch has the same few names, so that any two can be spliced, and statements often depend on
each other. `x`, `y` and `z` hold any input, `n` and `m` a small one, and `t` starts at 0. `g` and
`h` are globals, `a`, `b` and `M` global arrays, and `l` is a local one.
"""

from stagewise.compiler.sketches.idioms import expressions, loops, procedures, starts, statements

FORMS = starts.FORMS | expressions.FORMS | statements.FORMS | loops.FORMS | procedures.FORMS

# The signs of each production: text that gives rise to it. If the pass under test names the
# production, forms that contain one of its signs are drawn more often.
SIGNS = {
    "Cond": ("?", "$and", "$select"),
    "Not": ("!",),
    "Unary": ("$un",),
    "Call": ("$call", "$use"),
    "TailCall": ("down(",),
    "Return": ("return",),
    "Leave": ("break",),
    **dict.fromkeys(["Element", "Checked"], ("$cell", "$a[")),
    **dict.fromkeys(["JumpTable", "Case"], ("switch", "$table")),
}

# A procedure may call only those listed after it, except as RECURSIVE allows.
PROCEDURES = {
    "main": "int main(void) { $start }",
    "act": "void act(int x) { $action }",
    "two": "int two(int x, int y) { $function }",
    "like": "int like(int x, int y) { }",  # a near miss of `two`
    "f": "int f(int x) { $function }",
    "none": "int none(void) { $function }",
    "down": "int down(int n, int x) { $recursion }",
    "up": "int up(int n, int x) { $rebound }",
    "spin": "int spin(int n, int x, int y) { $rotation }",
    "touch": "int touch(void) { l[0] = 1; return l[0]; }",  # `completed` adds the rest
    "say": 'int say(int x) { printf("(%d)", x); return x; }',
}
# The holes that may recurse, each with the procedure that it may call.
RECURSIVE = {"recursion": "down", "rebound": "down", "rotation": "spin"}
