/* Quicksort with Hoare's partition, and then a CRC-8 of the sorted bytes. */
#include <stdio.h>

#define SIZE 300
#define POLYNOMIAL 0x07

int data[SIZE];

void sort(int low, int high) {
    if (low >= high) return;
    int pivot = data[(low + high) / 2], i = low - 1, j = high + 1;
    for (;;) {
        while (data[++i] < pivot) {}
        while (data[--j] > pivot) {}
        if (i >= j) break;
        int kept = data[i];
        data[i] = data[j];
        data[j] = kept;
    }
    sort(low, j);
    sort(j + 1, high);
}

int main(void) {
    int seed = 1, crc = 0;
    for (int i = 0; i < SIZE; i++) data[i] = (seed = (seed * 19 + 3) % 1021) & 255;
    sort(0, SIZE - 1);
    for (int i = 0; i < SIZE; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc & 128 ? crc << 1 ^ POLYNOMIAL : crc << 1) & 255;
    }
    printf("from %d to %d, crc %d\n", data[0], data[SIZE - 1], crc);
    return 0;
}
