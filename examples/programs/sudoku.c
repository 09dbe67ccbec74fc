/* Solve a sudoku by backtracking, with the digits in use kept as sets of bits. */
#include <stdio.h>

#define BOX(r, c) ((r) / 3 * 3 + (c) / 3)

int grid[9][9], in_row[9], in_column[9], in_box[9];

void toggle(int r, int c, int digit) {
    grid[r][c] ^= digit;
    in_row[r] ^= 1 << digit;
    in_column[c] ^= 1 << digit;
    in_box[BOX(r, c)] ^= 1 << digit;
}

int solve(int r, int c) {
    if (c == 9) return r == 8 || solve(r + 1, 0);
    if (grid[r][c]) return solve(r, c + 1);
    int used = in_row[r] | in_column[c] | in_box[BOX(r, c)];
    for (int digit = 1; digit <= 9; digit++) {
        if (used >> digit & 1) continue;
        toggle(r, c, digit);
        if (solve(r, c + 1)) return 1;
        toggle(r, c, digit);
    }
    return 0;
}

int main(void) {
    for (int r = 0; r < 9; r++)
        for (int c = 0; c < 9; c++) {
            int mark;
            do mark = getchar();
            while (mark == ' ' || mark == '\n');
            if (mark >= '1' && mark <= '9') toggle(r, c, mark - '0');
        }
    if (!solve(0, 0)) return 1;
    for (int r = 0; r < 9; r++) {
        for (int c = 0; c < 9; c++) putchar('0' + grid[r][c]);
        putchar('\n');
    }
    return 0;
}
