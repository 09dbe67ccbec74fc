/* queens.c, statement for statement. */
public class Queens {
    static final int N = 13;

    static final int[] column = new int[16];
    static final int[] rising = new int[32];
    static final int[] falling = new int[32];
    static int solutions;
    static int checksum;

    static void place(int row, int path) {
        if (row == N) {
            solutions++;
            checksum = checksum * 31 + path;
            return;
        }
        for (int c = 0; c < N; c++) {
            if (column[c] == 0 && rising[row + c] == 0 && falling[row - c + N] == 0) {
                column[c] = rising[row + c] = falling[row - c + N] = 1;
                place(row + 1, path * 17 + c);
                column[c] = rising[row + c] = falling[row - c + N] = 0;
            }
        }
    }

    public static void main(String[] args) {
        for (int round = 0; round < 2; round++) {
            solutions = 0;
            place(0, round);
        }
        System.out.println(solutions + " " + checksum);
    }
}
