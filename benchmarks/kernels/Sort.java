/* sort.c, statement for statement. */
public class Sort {
    static final int N = 300;
    static final int SIZE = 10000;

    static final int[] major = new int[SIZE];
    static final int[] minor = new int[SIZE];
    static final int[] serial = new int[SIZE];
    static int seed = 7;

    static int next(int mask) {
        seed = seed * 1103515245 + 12345;
        return (seed >> 16) & mask;
    }

    static void sort() {
        int gap = 1;
        while (gap < SIZE / 3)
            gap = gap * 3 + 1;
        for (; gap > 0; gap /= 3) {
            for (int i = gap; i < SIZE; i++) {
                int x = major[i], y = minor[i], z = serial[i];
                int j = i - gap;
                while (j >= 0 && (major[j] > x || (major[j] == x
                        && (minor[j] > y || (minor[j] == y && serial[j] > z))))) {
                    major[j + gap] = major[j];
                    minor[j + gap] = minor[j];
                    serial[j + gap] = serial[j];
                    j -= gap;
                }
                major[j + gap] = x;
                minor[j + gap] = y;
                serial[j + gap] = z;
            }
        }
    }

    public static void main(String[] args) {
        int checksum = 0;
        int disorder = 0;
        for (int round = 0; round < N; round++) {
            for (int i = 0; i < SIZE; i++) {
                major[i] = next(31);
                minor[i] = next(63);
                serial[i] = i;
            }
            sort();
            for (int i = 0; i < SIZE; i++) {
                if (i > 0 && !(major[i - 1] < major[i] || (major[i - 1] == major[i] && minor[i - 1] <= minor[i])))
                    disorder++;
                checksum = checksum * 31 + serial[i];
            }
        }
        System.out.println(disorder + " " + checksum);
    }
}
