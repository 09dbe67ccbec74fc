/* gcd.c, statement for statement. */
public class Gcd {
    static final int N = 5000000;

    static int seed = 42;

    static int next() {
        seed = seed * 1103515245 + 12345;
        return ((seed >> 4) & 0x7ffffff) + 1;
    }

    static int gcd(int a, int b) {
        while (b != 0) {
            int rest = a % b;
            a = b;
            b = rest;
        }
        return a;
    }

    static int digit_sum(int n) {
        int sum = 0;
        do {
            sum += n % 10;
            n /= 10;
        } while (n != 0);
        return sum;
    }

    public static void main(String[] args) {
        int coprime = 0;
        int checksum = 0;
        for (int i = 0; i < N; i++) {
            int a = next();
            int b = next();
            int g = gcd(a, b);
            coprime += g == 1 ? 1 : 0;
            checksum = checksum * 31 + digit_sum((i & 1) != 0 ? a / g : -b / g);
        }
        System.out.println(coprime + " " + checksum);
    }
}
