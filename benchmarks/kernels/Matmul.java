/* matmul.c, statement for statement. */
public class Matmul {
    static final int N = 900;
    static final int SIZE = 101;

    static final int[][] a = new int[SIZE][SIZE];
    static final int[][] b = new int[SIZE][SIZE];
    static final int[][] c = new int[SIZE][SIZE];

    static void multiply() {
        for (int i = 0; i < SIZE; i++) {
            for (int j = 0; j < SIZE; j++) {
                int sum = 0;
                for (int k = 0; k < SIZE; k++)
                    sum += a[i][k] * b[k][j];
                c[i][j] = sum;
            }
        }
    }

    public static void main(String[] args) {
        int seed = 1;
        int checksum = 0;
        for (int i = 0; i < SIZE; i++) {
            for (int j = 0; j < SIZE; j++) {
                seed = seed * 1103515245 + 12345;
                a[i][j] = (seed >> 16) & 255;
                b[i][j] = (seed >> 8) & 255;
            }
        }
        for (int round = 0; round < N; round++) {
            multiply();
            for (int i = 0; i < SIZE; i++) {
                for (int j = 0; j < SIZE; j++) {
                    a[i][j] = c[i][j] ^ (c[i][j] >> 13);
                    checksum = checksum * 31 + a[i][j];
                }
            }
        }
        System.out.println(checksum);
    }
}
