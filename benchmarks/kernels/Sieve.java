/* sieve.c, statement for statement. */
public class Sieve {
    static final int N = 1000;
    static final int SIZE = 200000;

    static final int[] composite = new int[SIZE];

    static int sieve(int limit) {
        int sum = 0;
        for (int i = 0; i < limit; i++)
            composite[i] = 0;
        for (int i = 2; i < limit; i++) {
            if (composite[i] != 0)
                continue;
            sum = sum * 31 + i;
            for (int j = i + i; j < limit; j += i)
                composite[j] = 1;
        }
        return sum;
    }

    public static void main(String[] args) {
        int checksum = 0;
        for (int round = 0; round < N; round++)
            checksum = checksum * 33 + sieve(SIZE - round % 1000 * 7);
        System.out.println(checksum);
    }
}
