#include <stdio.h>
#define SIDES 4

int seen[SIDES] = {1, 0, 2};

int weigh(int n, int total) {
  int last[2];
  if (n <= 0) return total;
  last[n % 2] = n;
  switch (n % 6) {
  case 0: total++;
  case 1: break;
  case 2: total *= 2; break;
  case 3: total -= last[1]; break;
  default: seen[n & 3] += total / n;
  }
  return weigh(n - 1, total);
}

int main(void) {
  for (int i = 0; i < SIDES && seen[i] >= 0; i++) printf("%d: %d\n", i, weigh(i + 4, seen[i]));
  return seen[0] > 1 ? 0 : 3;
}
