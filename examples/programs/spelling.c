/* The first line is a misspelt word. Print its edit distance from each line that follows. */
#include <stdio.h>

#define LONGEST 20
#define IGNORE_CASE 1
#define MIN(a, b) ((a) < (b) ? (a) : (b))

int word[2][LONGEST];

int read_word(int which) {
    int length = 0;
    for (int c; (c = getchar()) != EOF && c != '\n' && length < LONGEST;)
        word[which][length++] = IGNORE_CASE && c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    return length;
}

/* An edit inserts, deletes or replaces a letter, or swaps two neighbours. */
int distance(int m, int n) {
    int cost[LONGEST + 1][LONGEST + 1];
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int best = cost[i - 1][j - 1] + (word[0][i - 1] != word[1][j - 1]);
            best = MIN(best, cost[i - 1][j] + 1);
            best = MIN(best, cost[i][j - 1] + 1);
            if (i > 1 && j > 1 && word[0][i - 1] == word[1][j - 2] &&
                word[0][i - 2] == word[1][j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[m][n];
}

int main(void) {
    int m = read_word(0), n;
    while ((n = read_word(1)) > 0) {
        for (int j = 0; j < n; j++) putchar(word[1][j]);
        printf(" %d\n", distance(m, n));
    }
    return 0;
}
