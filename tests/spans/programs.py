"""A program in each language, with a statement a line. Each `$` becomes its line's own number."""

C = """\
#include <stdio.h>
int total;
int cells[8];
int sign(int n) {
  if (n < 0)
    return -1;
  return 1;
}
void count(int n) {
  int seen[2];
  if (n == 0)
    return;
  seen[n & 1] = n;
  printf("%d", n + $);
  count(n - 1);
  total = total + seen[0];
}
int down(int n, int sum) {
  if (n < 1)
    return sum;
  printf("%d", $);
  return down(n - 1, sum + n);
}
void loops(int n, int m) {
  int i;
  for (i = 0; i < n; i++) {
    if (i == 3) {
      printf("%d", $);
      continue;
    }
    if (i > 5 && m < 9) {
      printf("%d", $);
      break;
    }
    total = total + n * m;
  }
  while (m > 0) {
    m = m - 1;
    if (m == 4)
      printf("%d", $);
    else if (m == 5)
      printf("%d", $);
    else
      printf("%d", $);
    total = total - n * n;
  }
  for (i = 0; i < 8; i++)
    cells[i] = n;
  do {
    n = n - 1;
  } while (n > 0);
  printf("%d", $);
}
int jumps(int n) {
  switch (n) {
  case 1:
    printf("%d", $);
    break;
  case 2:
    printf("%d", $);
  case 3:
  case 4:
    printf("%d", $);
    return 0;
  default:
    printf("%d", $);
  }
  if (n > 7)
    goto inside;
again:
  printf("%d", $);
inside:
  n = n - 1;
  if (n > 0) {
    printf("%d", $);
    goto again;
  }
  printf("%d", $);
  return 0;
}
int main(void) {
  count(3);
  loops(total, 7);
  loops(4, total);
  total = down(total, 0);
  total = jumps(total);
  total = sign(total);
  printf("%d", jumps(total));
  return 0;
}
"""

TOY = """\
// The main program's head is the first line.
proc pick(n) begin
  select
  n = 1:
    print $;
  n = 2:
    print $
  endselect;
  case n of
  1:
    print $;
  2, 3:
    print $;
  otherwise
    print $
  end;
  return n
end;
n := readnumb();
for i := 0 to n do
  print $;
times n do
  print $;
do
n > 4:
  n := n - 2;
n > 1:
  n := n - 1
od;
loop
  n := n + 1;
  if n > 3 then begin
    print $;
    exit
  end;
  print $
end;
again: begin
  n := n - 1;
  if n > 2 orelse n < 0 then begin
    print $;
    redo again
  end;
  if n = 1 then begin
    print $;
    leave again
  end;
  print $
end;
call pick(n);
print pick(2)
"""

WHILE = """\
// The main program's head is the first line.
new(seen[10]);
read n;
for i := 1 upto n do {
  write $;
  while true do {
    seen[n] += 1;
    if n = 0 || i > 3 then {
      write $;
      break
    };
    n := n - 1
  }
};
if n > 2 then
  write $
else
  write $;
write $
"""

CSC488 = """\
{
  var n : integer
  func depth(k : integer) : integer {
    var calls : integer
    proc note() {
      calls := calls + k
      put $
    }
    if k = 0 then
      result 1
    fi
    note()
    note()
    result depth(k - 1) + calls
  }
  get n
  repeat
    put $
    n := n + 1
  until n > 1
  while n < 9 and n > 0 do
    n := n + 1
    if n = 5 then
      put $
      exit
    else
      put $
    fi
    exit when n >= 7
    put $
  end
  put depth(n)
}
"""


def mark(line):
    return 10_007 + 97 * line


PROGRAMS = {
    language: [line.replace("$", str(mark(n))) for n, line in enumerate(text.splitlines(), 1)]
    for language, text in {"c": C, "toy": TOY, "while": WHILE, "csc488": CSC488}.items()
}
