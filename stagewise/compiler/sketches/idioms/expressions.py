"""Names, operators and expressions."""

FORMS = {
    "v": "4 x\n3 y\n2 z\n2 t\n3 g\n1 h\n0.3 n",
    "r": "8 $v\n3 $i",
    "x": "5 x\n3 y\n1 z\n0.7 g",
    "g": "4 g\n1 h",
    "a": "5 a\n3 b\n0.7 l",
    "op": "5 +\n4 -\n3 *\n2 /\n1.5 %\n1 &\n1 |\n1 ^\n1 <<\n1 >>",
    "rel": "2 <\n1.5 <=\n1.5 >\n1.5 >=\n2 ==\n2 !=",
    "any": "3 $op\n1 $rel",
    "un": "2 -\n1 ~\n1.5 !",
    "and": "1 &&\n1 ||",
    "operand": "2 $r\n2 $cell\n2 $r $op $atom\n1 $e",
    "atom": "3 $r\n2 $k",
    # Small expressions of every shape, whose operands are mostly inputs and constants.
    "show": """
        12 printf("%d", $shape);
        1 if ($shape) printf("%d", $x);
    """,
    "p": "12 $x\n1 ($x $op $x)\n1 $effect\n0.7 $cell\n0.5 ($un $x)\n0.3 ($x $rel $k)",
    "term": "4 $r\n1.5 $k\n1.5 $effect",
    "small": "1 2\n1 3\n1 4\n1 5\n1 7\n1 8\n1 10\n1 16",
    "q": "3 $k\n2 $p",
    "shape": """
        4 $p $any $k
        1.5 $k $any $p
        1.5 $p1 $any $p1
        1 $p $any $p
        7 ($p $op $k) $any $k
        2 ($p $op $k1) $any $k1
        2 ($p $op1 $k) $op1 $k
        2 ($k $op $p) $any $q
        2 $q $any ($q $op $q)
        2 ($q $any $q) $any $q
        2 ($p $op $p1) $any $p1
        2 ($p1 $op $q) $any $p1
        2 $p1 $any ($p1 $op $q)
        1 $p1 $any ($q $op $p1)
        2 ($p1 $op $k) $any ($p1 $op $k)
        2 ($p $op1 $q1) $any ($p $op1 $q1)
        2 ($p1 $op1 $q) $any ($p1 $op1 $q)
        1.5 ($p1 $any $q1) $any ($p1 $any $q1)
        1 ($q $op $q) $any ($q $op $q)
        3 (($p $op $k) $op $k) $any $k
        1 (($p $op1 $k1) $op $k) $op1 $k1
        1 (($q $op $q) $op $q) $any $q
        1 $k $any ($p $op $k)
        1.5 ($p1 $op1 $k) $and ($p1 $op1 $k)
        1 ($p1 $op1 $k) $rel1 $k $and ($p1 $op1 $k) $rel1 $k
        1 (($p1 $op $q1) $op $q1) $any $p1
        1 $p1 $any (($p1 $op $q1) $op $q1)
        1.5 $un ($q $any $q)
        1.5 ($un $p) $any $q
        1 $q $any ($un $p)
        1 ($un1 $p) $any ($un1 $p)
        0.7 $un ($un $p)
        3 $p1 $rel $q $and $p1 $rel $q
        1 $p1 $rel $q1 $and $p1 $rel $q1
        1.5 $truth $and $truth
        1 ($truth) $any ($truth)
        1 ($truth) $any $k
        0.7 ! ($truth $and $truth)
        4 $select
        1.5 ($select) $any $q
        0.5 $q $any ($select)
        2 $e $any $e
        3 $term $op $term $op $term
        1.5 $term $op $term $op $term $op $term
        1.5 $r1 $op $effect $op $r1
        2 (($p $op1 $k1) $op ($p $op1 $k1)) $op1 $k1
        1 (($p $op $k) $op ($p $op $k)) $any $k
        1.5 ($p $op1 $small) $op1 $small
    """,
    "truth": "3 $p $rel $q\n2 $p\n1 ! $p\n1 $p $op $k\n1 ($p $op $k) $rel $k\n0.5 $k",
    "select": """
        2 $truth ? $q : $q
        2 $truth ? $k : $k
        1 $truth ? 1 : 0
        1 $truth ? $q1 : $q1
        1 $p1 $rel $q1 ? $p1 : $q1
        1 $p1 $rel $q1 ? $q1 : $p1
        1 $p1 $rel $k ? $un $p1 : $p1
        1 $p1 $rel $k ? $p1 $op $q : $q
        1 $p1 ? $q $op $p1 : $q
        1 $truth ? $p1 $op $q : $p1 $op $q
        0.5 $truth1 ? ($truth1' ? $q : $q) : $q
    """,
    # Expressions within statements.
    "e": """
        5 $r
        2.5 $k
        4 ($r $op $atom)
        3 ($e $op $e)
        3 $cell
        2.5 $old
        1.2 $effect
        0.8 (touch() + $r)
        0.5 ($effect $op $e)
        0.5 ($un $e)
        0.5 ($t)
        0.5 ($t ? $e : $e)
        0.7 ($i * $k)
    """,
    "effect": """
        5 $call
        1 ($v ++)
        0.5 (-- $v)
        1.5 ($v = $atom)
        0.4 ($cell = $atom)
        1.5 ($atom / $r)
        0.5 ($atom % $r)
        0.7 $a[$r]
        0.3 putchar($atom)
        1 getchar()
    """,
    "call": """
        5 touch()
        2 say($arg)
        3 f($arg)
        2 two($arg, $arg)
        1.5 none()
        2 down($count, $arg)
        0.4 spin($count, $atom, $atom)
    """,
    "after": """
        6
        2 touch() +
        1 $effect $op
        0.5 $r $and
        0.5 $r ? $k :
    """,
    "arg": "4 $r\n3 $k\n2 $e\n1.5 $effect",
    "count": "3 n\n2 $s\n1 $i",
    "cell": "12 $a[$ix]\n0.7 M[$ix][$ix]\n0.3 M[1][$k]\n0.1 M[0][$r]",
    "ix": """
        6 $i
        4 $s
        1 n
        1 m
        1.2 $i + 1
        1.2 $i - 1
        0.5 $L - $i
        0.3 $i * 2
        0.3 $i $op $k
        0.5 $r % $N
        0.5 $r & 3
        0.3 $a[$i] & 3
        0.2 $i1 ++
        0.15 -1
        0.15 $N
    """,
    "safe": "2 $r & 1\n1 $i & 2\n1 $s",
    "test": "1 $r $rel $atom",
    "t": """
        5 $r $rel $atom
        0.6 $r - $r $rel 0
        0.8 $test $and $test
        2 $r
        0.7 ! $r
        2 $e $rel $e
        1 $cell $rel $atom
        1 $i $rel $s
        1.5 ($t) $and ($t)
        0.4 $r & 1
        0.5 $effect
        0.8 ($v = $e) $rel $atom
        0.4 $v ++ $rel $atom
    """,
}
