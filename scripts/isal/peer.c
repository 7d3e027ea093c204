/* ISA-L's side of bench.py. It mirrors crates/codec/benches/beside_isal.rs.
 *
 * usage: peer FUNCTION LENGTH ROWS SOURCES ENTRY...
 * It prints a checksum of its output. For each line on standard input it then times a burst of
 * calls, and prints the best seconds per call. */

#include <dlfcn.h>
#include <isa-l.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PAGE = 4096 };
static const double BURST = 0.030;

static int (*xor)(int, int, void **);
static void (*encode)(int, int, int, unsigned char *, unsigned char **, unsigned char **);
static int len, rows, sources;
static unsigned char *tables, **chunks;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static void call(void) {
    if (xor)
        xor(sources + 1, len, (void **)chunks);
    else
        encode(len, sources, rows, tables, chunks, chunks + sources);
}

int main(int argc, char **argv) {
    if (argc < 5) return 2;
    void *function = dlsym(dlopen("libisal.so", RTLD_NOW), argv[1]);
    if (!function) return 1;
    if (strstr(argv[1], "xor_gen"))
        xor = function;
    else
        encode = function;
    len = atoi(argv[2]), rows = atoi(argv[3]), sources = atoi(argv[4]);
    if (argc != 5 + rows * sources) return 2;

    size_t input_bytes = (size_t)sources * len, output_bytes = (size_t)rows * len;
    unsigned char *matrix = malloc(rows * sources);
    unsigned char *arena = aligned_alloc(PAGE, input_bytes + output_bytes);
    tables = aligned_alloc(PAGE, (32 * rows * sources / PAGE + 1) * PAGE);
    chunks = malloc((sources + rows) * sizeof *chunks);
    if (!matrix || !arena || !tables || !chunks) return 1;

    for (int i = 0; i < rows * sources; i++) matrix[i] = atoi(argv[5 + i]);
    ec_init_tables(sources, rows, matrix, tables);
    for (int i = 0; i < sources + rows; i++) chunks[i] = arena + (size_t)i * len;
    for (size_t i = 0; i < input_bytes; i++) arena[i] = (uint32_t)i * 2654435761u >> 24;

    call();
    uint32_t sum = 0;
    for (size_t i = 0; i < output_bytes; i++) sum = sum * 31 + arena[input_bytes + i];
    printf("%u\n", sum);
    fflush(stdout);

    int calls = len < 1 << 20 ? (1 << 20) / len : 1;
    for (char line[16]; fgets(line, sizeof line, stdin);) {
        double best = 1e9;
        for (double burst = now(); now() - burst < BURST;) {
            double start = now();
            for (int i = 0; i < calls; i++) call();
            double took = now() - start;
            if (took < best) best = took;
        }
        printf("%e\n", best / calls);
        fflush(stdout);
    }
    return 0;
}
