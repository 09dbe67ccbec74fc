"""What a sketch of each theme starts from, and what a mutation puts into one."""

FORMS = {
    "expressions": "1 $show $show $show $show $show $show $show $show",
    "statements": """
        3 $idiom
        3 $S $idiom
        3 $idiom $S
        2 $S $S $S $S
        2 $idiom $idiom
    """,
    "loops": """
        4 $loop
        3 $simple $loop
        2 $loop $simple
        1 $simple $loop $S
        2 $twins
    """,
    "calls": """
        3 $use $use
        2 $simple $use $simple
        2 $use1 $simple $use1
        2 $use1 $use1'
        2 $v1 = $atom; $use $v = $v1 $op $atom;
        2 $for { $use $step }
        1 if ($t) { $use } else { $use }
        1 $use $idiom
        1 printf("%d", two($arg1, $arg2)); printf("%d", like($arg1, $arg2));
        1.5 printf("%d", down($count, $arg));
        1.5 printf("%d", f($arg));
        1.5 printf("%d", spin($count, $atom, $atom));
        2 printf("%d", f($atom)); printf("%d", f($s)); printf("%d", f(f($atom))); $use
        1.5 for ($c = $s; $c >= 0; $c --) printf("%d", $call);
        2 $v1 = $atom; $call; printf("%d", $v1);
        2.5 g = $k; $call; printf("%d", g);
    """,
    # Code for a mutation to splice into a sketch: whatever may trap, write or print.
    "hazards": "1 $hazard $hazard $hazard $hazard $hazard",
    "hazard": """
        3 touch();
        3 touch() $op $r;
        1 say($r);
        2 $r / $r;
        2 $v = $v $op $atom;
        1 $v1 = $v1 $op $atom;
        1 $v = $atom;
        1.5 $a[$ix] = $atom;
        1 $a[$r];
        1.5 $r ++;
        1 $effect $op $r;
        1.5 if ($r $rel $atom) $r ++;
        1 if ($r) touch();
        1 printf("%d", $r);
        0.5 if ($r) return $r;
        0.5 while ($r) { if ($r) break; if ($r) continue; }
        0.5 $r ? $r : $k;
    """,
}
