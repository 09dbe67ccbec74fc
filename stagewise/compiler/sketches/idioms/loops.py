"""Loops, and what their bodies do."""

# ruff: noqa: E501

FORMS = {
    "from": "8 0\n2 1\n0.7 $s\n1 m\n0.3 -1",
    "limit": "4 $N\n4 n\n2 $s\n1.5 $L\n0.4 g\n0.4 n + 1\n0.3 $i\n0.3 $a[$s]\n0.3 $k\n0.2 $call\n0.5 x\n0.3 33",
    "for": """
        12 for ($c = $from; $c < $limit; $c ++)
        2 for ($c = $from; $c <= $limit; $c ++)
        1.5 for ($c = $from; $c < $limit; $c += 2)
        0.5 for ($c = $from; $c $rel $limit; $c += $k)
        1.5 for ($c = $L; $c >= $from; $c --)
        0.7 for ($c = $limit; $c > 0; $c --)
        0.7 for ($c = 0; $c != $N; $c ++)
        0.4 for ($c = 1; $c < $limit; $c *= 2)
        0.4 for ($c = $x1; $c $rel $x1 + $s; $c ++)
    """,
    "loop": """
        10 $for { $body }
        2 $c = $from; while ($c < $limit) { $body $c = $c + 1; }
        0.5 $c = $from; while ($c < $limit) { $c = $c + 1; $body }
        1.2 $c = $from; do { $body $c ++; } while ($c < $limit);
        0.7 while (n > 0) { $body n = n - 1; }
        1 while (n -- > 0) { $body }
        0.7 $c = 0; while (++ $c < $limit) { $body }
        0.7 $c = 0; while (($v = $c ++) < $limit) { $body }
        0.7 $c = 0; while (($t) && $c < $N) { $body $c ++; }
        0.5 $c = 0; while (1) { $step if ($c >= $limit) break; $step $c ++; }
        0.5 while ($x1 $rel $k) { $x1 = $x1 $op $k; $step }
        0.4 $c = 0; $to1: $step $c ++; if ($c < $limit) goto $to1;
        0.3 $c = 0; if ($t) goto $to1; while ($c < $limit) { $step $to1: $step $c ++; }
        1 $for { $loop }
        1 $for { $step $loop }
        1.5 for ($c = $from; $c < $limit; $c ++) for ($d = $from; $d < $limit; $d ++) { $nested }
        1 for ($c = 0; $c < $trips; $c ++) for ($d = 0; $d < $trips; $d ++) { $nested }
    """,
    "trips": "1 1\n2 2\n2 3\n1 4\n0.5 0",
    "fold": "3 $v1 = $v1 $op $atom;\n2 $v1 = $v1 $op $i;\n1 $v1 = $v1 $op ($i $op $atom);\n1 $a1[$s1] = $a1[$s1] $op $atom;",
    "twins": "3 $for1 { $step } $for1 { $step }\n1 $for1 { $body } $for1' { $body }\n1 $loop1 $loop1'",
    "body": "5 $step\n4 $step $step\n1 $step $step $step\n1.5 $twist $step\n1 $step $twist\n1 $twist $counted\n0.5 $idiom\n0.2 ;",
    "step": """
        3 $a[$i] = $e;
        1.5 $a[$i] = $atom;
        3 $a[$ix] = $a[$ix];
        1.5 $a[$i] = $a[$ix] $op $atom;
        3 $v1 = $v1 + $e;
        1.5 $v1 = $v1 + $atom;
        2 $v1 = $v1 $op $atom;
        1 printf("%d", $i $op $atom);
        1.5 $v1 = $v1 $op $a[$i];
        1 $cell1 = $cell1 $op $e;
        1.5 $v = $i * $atom;
        1.5 $v = $x $op $atom;
        1 $v = $atom;
        1 $v = $cell;
        2 $S
        2 if ($t) { $step }
        1 if ($x) { $step } else { $step }
        0.7 if ($a[$i] $rel $v1) $v1 = $a[$i];
        1 if ($t) break;
        1 $fold if ($test) break;
        0.5 $fold if ($test) continue; $fold
        1 if ($r) $simple else $simple
        0.6 if ($t) continue;
        0.3 if ($t) return $r;
        1.2 printf("%d", $e);
        1.5 $use
        1 touch();
        0.7 { int l[$N] = {$k}; l[$s1] = l[$s1] $op $r; printf("%d", l[$s1]); }
        0.7 { int t; t = t $op $r; printf("%d", t); }
        1 $stray
        1 if ($t) $stray
    """,
    "twist": "3 if ($test) $stray\n1 if ($i == 1) $i ++;\n1 $stray\n1 if ($test) continue;\n1 if ($test) break;",
    "counted": '2 printf("%d", $i * $k);\n1 $v1 = $v1 + $i $op $atom;\n1 $a[$i] = $i $op $atom;',
    "stray": "2 $i ++;\n1 $i = $i $op $atom;\n1 n = $atom;\n1 n --;\n2 $x = $x $op $atom;",
    "nested": """
        2 M[$c][$d] = $e;
        2 M[$ix][$ix] = M[$ix][$ix] $op $atom;
        3 $step
        1 $step $step
        2 $fold $fold
    """,
}
