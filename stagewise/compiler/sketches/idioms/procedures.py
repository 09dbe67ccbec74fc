"""The bodies of procedures.

Many use the local array `l` or call themselves. That stops them from being inlined, so that passes
late in the pipeline still meet calls.
"""

FORMS = {
    "function": """
        4 return $e;
        1 return $k;
        4 $own return $e;
        2 $own $S return $e;
        1.5 if ($t) return $e; $own return $e;
        1 if ($t) return $k1; $own if ($t) return $k1;
        1 $loop return $r;
        1 $table return $atom;
        1.5 return $effect $op $r;
        1 return x $op $r;
        1.5 if ($test) $g1 = $atom; return $g1;
        2 x = x $op $atom; return x $op $k;
        1 t = 0; while (x > 0 && t < 9) { x = x $op $k; t ++; } return t;
        0.7 static int t; t = t + $atom; return t;
        0.7 if ($t) t = $e; return t;
    """,
    "own": """
        3 $g = $e;
        3 $g1 = $g1 + 1;
        1 touch();
        2.5 x = x $op $atom;
        1 x = $e;
        1.5 $cell = $e;
        1.5 printf("%d", $r);
        2 $simple
        4 l[0] = x; $own
        1 $v = l[$s]; l[$s] = $r;
    """,
    "action": "3 $own\n2 $own $S\n1 if ($t) return; $own",
    "passed": "2 x\n1 x $op $atom\n1 n\n1 $arg",
    "recursion": """
        3 if (n <= 0) return $atom; return down(n - 1, $e);
        1 if (n <= 0) return x; return down(n - 1, n);
        3 if (n <= 0) return $atom; return $e $op down(n - 1, $passed);
        2 if (n <= 0) return $atom; return down(n - 1, $passed) $op $e;
        2 if (n <= 0) return $atom; $own return down(n - 1, $passed);
        2 if (n <= 0) return $atom; t = $e; y = down(n - 1, $passed); return t $op y;
        1 $own if (n > 0) down(n - 1, $passed); $S return $r;
        1.5 $place1 = $place1 + $atom; if (n <= 0) return $place1; return down(n - 1, $passed);
        1 l[0] = $e; if (n > 0) down(n - 1, $passed); return l[0];
        1 if (n <= 0) return t; t = t + $atom; return down(n - 1, $passed);
        2 $own if (n <= 0) return $atom; return down(n - 1, $passed) $op $atom;
        1.5 $own if (n <= 0) return $atom; return $atom $op down(n - 1, $passed);
        1.5 if (n <= 0) return $atom; return up(n - 1, $passed);
        1.5 $own if (n <= 0) return $atom; return up(n - 1, $passed);
        0.7 if (n < 2) return $atom; return down(n - 1, x) + down(n - 2, $arg);
    """,
    "rebound": """
        1 if (n <= 0) return $atom; return down(n - 1, $passed);
        2 $own if (n <= 0) return $atom; return down(n - 1, $passed);
        1 t = down(n, $passed); $own return t $op $atom;
    """,
    "turned": "2 x\n2 y\n1 x $op y\n0.5 n\n0.5 $k",
    "rotation": """
        3 if (n <= 0) return $turned; return spin(n - 1, $turned, $turned);
        1 if (n <= 0) return $turned; $own return spin(n - 1, $turned, $turned);
        1 if (n <= 0) return $turned; return $turned $op spin(n - 1, $turned, $turned);
    """,
}
