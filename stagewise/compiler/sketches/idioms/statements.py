"""Statements, and the pairs of them that an optimiser takes together."""

# ruff: noqa: E501

FORMS = {
    "place": "3 $v\n2 $cell",
    "simple": """
        5 $v = $e;
        2 $v = $atom;
        3 $cell = $e;
        1.5 $cell = $atom;
        1.5 $v = $cell;
        2 $v1 = $v1 $op $e;
        0.7 $place $op= $e;
        0.7 $place ++;
        2 printf("%d", $e);
        1 $use
        0.2 $e;
    """,
    "use": """
        3 $v = $call;
        2 printf("%d", $call);
        1.5 $call;
        2 act($arg);
        2 $v = $e $op $call;
        1.5 $v = $call $op $e;
        1 $v = $call1 $op $call1;
        0.7 $cell = $call;
        0.5 $v = f($call);
        0.5 if ($call) $simple
    """,
    "S": """
        10 $simple
        2 if ($t) $simple
        1.5 if ($t) { $B } else { $B }
        0.7 if ($t) { $B }
        0.5 if ($t) return $atom;
        0.7 $loop
        1 $idiom
        0.3 $switch
    """,
    "copy": "2 $v = $r $op $atom;\n1 $v = $r;\n1 $cell = $r;",
    "B": "3 $S\n2 $S $S",
    "between": "5 $simple\n1 touch();\n1.5 $use\n1.5 if ($t) $simple\n1 $S\n3",
    "switch": """
        2 switch ($r) { $arm $arm $arm default: $S }
        1 switch ($r) { $arm $arm }
        1 switch ($i) { case 0: $tail case 1: $tail case 2: $tail case 3: $tail case 5: $tail }
        1 switch ($r1) { case $k: $simple1 break; case $k: $simple1' break; default: $v = $r1; }
        1 switch ($r) { case 0: $v1 = $k; break; case 1: $v1 = $k; break; case 2: $v1 = $k; }
    """,
    "table": """
        2 switch (x) { case 0: return $k; case 1: return $k; case 2: return $k; case $s + 3: return $k; }
        2 switch (x) { case 0: return 0; case 1: return 1; case 2: return 2; case $s1 + 3: return $s1 + 3; }
        1 switch (x) { case 0: case 1: case 2: case $s + 3: return $k; }
        1 if (x == 0) return $k; if (x == 1) return $k; if (x == $s) return $k;
    """,
    "arm": "1 case $k: $tail",
    "tail": "3 $simple break;\n1 $simple\n0.5 ;",
    "idiom": """
        3 $v = $e1; $between $v = $after $e1;
        2 $v = $r1 $op1 $r2; $between $v = $after ($r1 $op1 $r2);
        1 $v = $r1 $op1 $r2; $between $v = $r2 $op1 $r1;
        1 $v1 = $v1 $op1 $atom1; $between $v = $v1 $op1 $atom1;
        3 $place1 = $e; $between $place1 = $e;
        3 $place1 = $atom; $between $v = $after $place1;
        2 $place1 = $atom; $place1' = $atom; $v = $place1;
        3 $v = $cell1; $between $v = $after $cell1;
        1 $v1 = $place1; $between $place1 = $v1;
        2 $v1 = $e; $between $place = $after $v1 $op $e;
        2 t = $operand; $between $place = $after t; t = $k;
        1.5 t = $operand; printf("%d", $after t); t = $k;
        2 $v1 = $e; $between if ($t) { $place = $v1; $S }
        1 $v1 = $e; $place = $e $op $v1; $v1 = $atom;
        1 t = $v1; $v1 = $v2; $v2 = t;
        1 $simple1 $simple1'
        1.5 $S1 $between $S1
        1 $S1 $S1'
        2.5 if ($t1) { $B } $between if ($t1) { $B }
        1.5 if ($t1) { $B } else { $B } if ($t1') { $B }
        2 if ($t1) { $between if ($t1') $simple else $simple }
        2 if ($r1 $rel $r2) { $between if ($r2 $rel $r1) $simple else $simple }
        1 if ($r1 $rel $r2) return $k; $between if ($r1 $rel $r2) $simple else $simple
        2 if ($r1 $rel $atom) { $between if ($r1 $rel $atom) $simple else $simple }
        2 if ($test1 $and $test2) $simple else if ($test1) $simple else if ($test2) $simple
        2 if ($v1 $rel1 $atom1) { if ($t) $v1 = $e; if ($v1 $rel1 $atom1) $simple else $simple }
        1.5 $a1[$safe1] = $atom; $stray $a1[$safe1] = $atom;
        1 $a1[$safe1] = $atom; $between $v = $a1[$safe1];
        1 n = $s; $a1[n] = $atom; $stray $a1[n] = $e;
        1.5 if ($v1 $rel $atom) { $between $place = $v1; } else $place = $v1;
        1.5 if ($t) $v1 = $k; else $v1 = $atom; $between if ($v1 $rel $k) $simple
        1.5 if ($t) $place1 = $e; else $place1 = $e;
        1.5 $place1 = $e; if ($t) $place1 = $e;
        1.5 if ($t) { $S1 $S } else { $S1 $S }
        1.5 if ($t) { $S $S1 } else { $S $S1 }
        1 if ($t) { $B1 } else { $B1 }
        1.5 if ($t) { $copy1 $simple } else { $copy1 }
        1.5 t = $effect1; printf("%d", $effect1 $op t); t = $k;
        1 t = $effect; $v = $effect $op t; t = $k;
        1 if ($t) { $simple1 if ($t1) goto $to1; $S } else { $simple1 if ($t1) goto $to1; } $S $to1: ;
        1 if ($t) { $simple1 $S1 } else { $simple1 $S1' }
        1 if ($t) $v = $e1; $between $v = $e1;
        1 if ($r1) $place = $e $op $r1;
        1 if ($t) { if ($t) $simple }
        0.5 if ($t) { } else $simple
        1 if ($r1 == $k) $simple else if ($r1 == $k) $simple else if ($r1 == $k) $simple
        1 if ($i1 $rel 0 && $i1 $rel $N) { $between $v = $a[$i1]; }
        1 $v = $a[$i1]; $between $place = $a[$i1 $op $s];
        0.7 if ($t) goto $to1; $S $to1: $S
        0.7 if ($t) { $S return $e1; } $S if ($t) return $e1;
        0.5 { int $v1 = $e; $S $place = $v1; }
        0.5 { static int t = $s; $S t ++; }
        1.5 $switch
    """,
}
