/*
 * Small incremental queries through the C ABI, against the same text through Z3's.
 *
 * Z3 is loaded from the file that Z3_LIBRARY names, or else as libz3.so. Without it, its rows are left out.
 */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include <cooper.h>

enum { VARIABLES = 12, LITERALS = 10, BATCH = 10000, BATCHES = 10, TEXT = 512 };

static const char ROUND[] = "(push 1) (assert %s) (check-sat) (pop 1)";

/* Whether `text` is satisfiable, according to a context of either library. */
typedef int Ask(void *context, const char *text);

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "%s\n", what);
        exit(1);
    }
}

static int by_script(void *context, const char *text) {
    char *output = cooper_eval(context, text);
    require(output != NULL, cooper_last_error());
    int is_sat = strcmp(output, "sat\n") == 0;
    free(output);
    return is_sat;
}

static int by_check(void *context, const char *text) {
    int code = cooper_check(context, text);
    require(code >= 0, cooper_last_error());
    return code == COOPER_SAT;
}

static const char *(*z3_eval)(void *context, const char *text);

static int by_z3(void *context, const char *text) { return strcmp(z3_eval(context, text), "sat\n") == 0; }

/* A new context of Z3, or NULL if it is not installed. */
static void *z3_context(void) {
    void *(*make_config)(void), *(*make_context)(void *);
    void *library = dlopen(getenv("Z3_LIBRARY") ? getenv("Z3_LIBRARY") : "libz3.so", RTLD_NOW);
    if (library == NULL) return NULL;
    void *config = dlsym(library, "Z3_mk_config"), *context = dlsym(library, "Z3_mk_context");
    void *eval = dlsym(library, "Z3_eval_smtlib2_string");
    require(config && context && eval, "that library is not Z3");
    memcpy(&make_config, &config, sizeof config);
    memcpy(&make_context, &context, sizeof context);
    memcpy(&z3_eval, &eval, sizeof eval);
    return make_context(make_config());
}

static int below(unsigned long long *seed, int limit) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (int)(*seed >> 33) % limit;
}

static void write_cube(char *out, int size, unsigned long long *seed) {
    static const char *const relations[] = {"<=", "<=", ">=", ">", "=", "distinct"};
    out += sprintf(out, "(and");
    while (size-- > 0) {
        int x = below(seed, VARIABLES);
        int y = (x + 1 + below(seed, VARIABLES - 1)) % VARIABLES;
        int constant = below(seed, 20);
        const char *relation = relations[below(seed, 6)];
        switch (below(seed, 4)) {
        case 0: out += sprintf(out, " (%s x%d %d)", relation, x, constant); break;
        case 1: out += sprintf(out, " (%s (+ x%d (* 2 x%d)) %d)", relation, x, y, 3 * constant); break;
        default: out += sprintf(out, " (%s x%d (+ x%d %d))", relation, x, y, constant / 4);
        }
    }
    strcpy(out, ")");
}

/* Declares the variables, and denies `blocked` cubes, like the states that a model checker has covered. */
static void prepare(Ask *run, void *context, int blocked) {
    char cube[TEXT], text[2 * TEXT];
    unsigned long long seed = 1;
    for (int x = 0; x < VARIABLES; x++) {
        sprintf(text, "(declare-const x%d Int) (assert (>= x%d 0))", x, x);
        run(context, text);
    }
    while (blocked-- > 0) {
        write_cube(cube, 5, &seed);
        sprintf(text, "(assert (not %s))", cube);
        run(context, text);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e6 + time.tv_nsec / 1e3;
}

/* Asks about the cubes of one batch, each put into `format`. Returns microseconds per round. */
static double time_batch(int batch, const char *format, Ask *ask, void *context, char answers[BATCH]) {
    static char texts[BATCH][2 * TEXT];
    unsigned long long seed = 2 + batch;
    for (int round = 0; round < BATCH; round++) {
        char cube[TEXT];
        write_cube(cube, LITERALS, &seed);
        sprintf(texts[round], format, cube);
    }
    double start = now();
    for (int round = 0; round < BATCH; round++) answers[round] = (char)ask(context, texts[round]);
    return (now() - start) / BATCH;
}

/* Prints the time and the process's peak memory after the first batch and the last. Returns the first's time. */
static double measure(const char *name, int blocked, const char *format, Ask *ask, char answers[BATCH]) {
    cooper_ctx *context = cooper_ctx_new();
    double first = 0;
    prepare(by_script, context, blocked);
    for (int batch = 0; batch < BATCHES; batch++) {
        char later[BATCH];
        struct rusage usage;
        double micros = time_batch(batch, format, ask, context, batch == 0 ? answers : later);
        getrusage(RUSAGE_SELF, &usage);
        if (batch == 0) first = micros;
        if (batch == 0 || batch == BATCHES - 1) {
            printf("  %-26s to round %6d %8.1f us %7ld KiB\n", name, (batch + 1) * BATCH, micros, usage.ru_maxrss);
        }
    }
    cooper_ctx_free(context);
    return first;
}

int main(void) {
    static const int blocked[] = {0, 40};
    static char answers[2][BATCH], others[BATCH];
    double ours[2];
    for (int i = 0; i < 2; i++) {
        printf("Cubes of %d literals over %d integers, with %d clauses asserted\n", LITERALS, VARIABLES, blocked[i]);
        ours[i] = measure("push, assert, check, pop", blocked[i], ROUND, by_script, answers[i]);
        measure("cooper_check", blocked[i], "%s", by_check, others);
        require(memcmp(answers[i], others, BATCH) == 0, "cooper_check answers differently");
    }
    /* Z3 comes last, so that its memory is not in the figures above. */
    for (int i = 0; i < 2; i++) {
        void *context = z3_context();
        if (context == NULL) return puts("Z3 is not found: set Z3_LIBRARY to the path of libz3.so") < 0;
        prepare(by_z3, context, blocked[i]);
        double theirs = time_batch(0, ROUND, by_z3, context, others);
        require(memcmp(answers[i], others, BATCH) == 0, "Z3 answers differently");
        printf("Z3 with %d clauses asserted: %.1f us a round, %.1f times ours\n", blocked[i], theirs, theirs / ours[i]);
    }
    return 0;
}
