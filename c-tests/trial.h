/* What the tests of limits share: large inputs from patterns, one shape for every call, and a process for each trial.
 * Include it first. A test's argument, if any, picks the trials whose name contains it, and shows what they cost. */
#ifndef TRIAL_H
#define TRIAL_H

#define _XOPEN_SOURCE 700
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "check.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define MIB ((size_t)1 << 20)

/* Under valgrind, loops shrink, and neither time nor memory can be measured. */
static inline int instrumented(void) {
    return getenv("C_TEST_RUNNER") != NULL;
}

/* The processor time of a thread, which does not depend on what else the machine is doing. */
static inline double milliseconds(pthread_t thread) {
    clockid_t clock;
    struct timespec time;
    CHECK(pthread_getcpuclockid(thread, &clock) == 0 && clock_gettime(clock, &time) == 0);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

/* The most memory that the process has had at once. */
static inline size_t peak_bytes(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return (size_t)usage.ru_maxrss << 10;
}

/* Writes the pattern up to its end or its closing brace, and returns that place. */
static inline const char *write_pattern(FILE *out, const char *pattern, int n, int outer, int inner, unsigned *seed) {
    for (; *pattern != '\0' && *pattern != '}'; pattern++) {
        const char *body = pattern + 1;
        switch (*pattern) {
        case '{':
            for (int i = 0; i < n; i++) {
                pattern = write_pattern(out, body, n, inner, i, seed);
            }
            break;
        case '#': fprintf(out, "%d", inner); break;
        case '@': fprintf(out, "%d", inner + 1); break;
        case '^': fprintf(out, "%d", outer); break;
        case '$': fprintf(out, "%d", n); break;
        case '&': fprintf(out, "%d", 100 + rand_r(seed) % 900); break;
        default: putc_unlocked(*pattern, out);
        }
    }
    return pattern;
}

/* `pattern` with each {...} repeated n times. # counts the repeats from 0, @ from 1, and ^ those of the braces
 * around; $ is n, and & is three random digits. */
static inline char *expand(const char *pattern, int n) {
    char *text;
    size_t length;
    unsigned seed = 1;
    FILE *out = open_memstream(&text, &length);
    CHECK(out != NULL);
    write_pattern(out, pattern, n, 0, 0, &seed);
    CHECK(fclose(out) == 0);
    return text;
}

/* The ways to hand text to the library. They are bits, so that a case can name several. */
typedef enum {
    COOPER = 1 << 0,
    TO_STR = 1 << 1,
    TO_ARRAY = 1 << 2,
    COMPACT = 1 << 3,
    CLASSIC = 1 << 4,
    PROJECT = 1 << 5,
    SIMPLIFY = 1 << 6,
    DECIDE = 1 << 7,
    EVAL = 1 << 8,
    PROVE = 1 << 9,
    CONGRUENCE = 1 << 10,
    WITNESS = 1 << 11,
    ANY_FORMULA = COOPER | TO_STR | TO_ARRAY | COMPACT | CLASSIC | PROJECT | SIMPLIFY | DECIDE,
    ANY_CALL = ANY_FORMULA | EVAL | PROVE | CONGRUENCE
} Call;

static const char *const CALL_NAMES[] = {"cooper",   "cooperToStr", "cooperToArray", "compact", "classic", "project",
                                         "simplify", "check",       "eval",          "prove",   "cc",      "witness"};

static inline char *first_cube(const char *wff, const char *var) {
    int count;
    char **cubes = cooperToArray(wff, var, &count);
    char *first = cubes == NULL ? NULL : count == 0 ? strdup("false") : cubes[0];
    for (int i = 1; i < count; i++) {
        free(cubes[i]);
    }
    free(cubes);
    return first;
}

/* The answer of a call as text, or NULL. */
static inline char *perform(cooper_ctx *ctx, Call call, const char *text, const char *var) {
    int verdict;
    switch (call) {
    case COOPER: return cooper(text, var);
    case TO_STR: return cooperToStr(text, var);
    case TO_ARRAY: return first_cube(text, var);
    case PROJECT: return cooper_project(ctx, text, var);
    case SIMPLIFY: return cooper_simplify(ctx, text);
    case WITNESS: return cooper_witness(ctx, text, var);
    case EVAL: return cooper_eval(ctx, text);
    case PROVE: return cooper_prove(ctx, text);
    case CONGRUENCE: return cooper_cc_solve(text);
    case DECIDE:
        verdict = cooper_check(ctx, text);
        return verdict < 0 ? NULL : strdup(verdict == COOPER_SAT ? "sat" : "unsat");
    default:
        cooper_set_option(ctx, "output", call == CLASSIC ? "classic" : "compact");
        return cooper_eliminate(ctx, text, var);
    }
}

/* A context that knows `kept` to be 7. */
static inline cooper_ctx *new_context(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper_eval(ctx, "(declare-const kept Int) (assert (= kept 7))"), "");
    return ctx;
}

/* The context still knows it, and each engine answers a question that is long enough to poll the limits. */
static inline void check_context_works(cooper_ctx *ctx) {
    char *wff = expand("(and (= w0 kept) {(= w@ (+ w# 1))} (> w$ 100))", 90);
    CHECK(cooper_check(ctx, wff) == COOPER_UNSAT);
    free(wff);
    CHECK_TEXT(cooper_eliminate(ctx, "(< 5 w kept)", "w"), "(>= kept 7)");
    CHECK_TEXT(cooper_simplify(ctx, "(> kept 0)"), "true");
    CHECK_TEXT(cooper_prove(ctx, "cnf(a, axiom, p)."), "% SZS status Satisfiable\n");
}

/* A problem of size n. `text` and `var` are patterns; what `expected` means is up to each test. */
typedef struct {
    const char *name;
    int calls, n;
    const char *text, *var, *expected;
} Case;

/* One call on one case, with its patterns expanded. */
typedef struct {
    cooper_ctx *ctx;
    Call call;
    char *text, *var;
    const char *expected;
} Trial;

static inline char *attempt(const Trial *trial) {
    return perform(trial->ctx, trial->call, trial->text, trial->var);
}

static inline void run_trial(const Case *problem, Call call, void (*test)(const Trial *)) {
    /* A size in thousands only means "large"; any other is exact. */
    const int n = instrumented() && problem->n % 1000 == 0 ? 500 : problem->n;
    const Trial trial = {new_context(), call, expand(problem->text, n), expand(problem->var, n), problem->expected};
    test(&trial);
    cooper_ctx_free(trial.ctx);
    free(trial.text);
    free(trial.var);
}

/* Whether the trial passes in a process of its own, which has half a minute of processor time. */
static inline int passes(const Case *problem, Call call, void (*test)(const Trial *), int verbose) {
    const struct rlimit patience = {30, 30};
    int status;
    pid_t child;
    /* Valgrind would translate the library anew in each process. */
    if (instrumented()) {
        run_trial(problem, call, test);
        return 1;
    }
    child = fork();
    if (child == 0) {
        CHECK(setrlimit(RLIMIT_CPU, &patience) == 0);
        run_trial(problem, call, test);
        if (verbose) {
            fprintf(stderr, "%6.0f ms %5zu MiB ", clock() * 1e3 / CLOCKS_PER_SEC, peak_bytes() / MIB);
        }
        exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status)) {
        fprintf(stderr, "signal %d\n", WTERMSIG(status));
    }
    return status == 0;
}

/* Runs `test` on each call of each case, and returns whether any failed. */
static inline int any_fails(const Case *cases, size_t count, void (*test)(const Trial *), const char *only) {
    int failed = 0;
    for (size_t i = 0; i < count * COUNT(CALL_NAMES); i++) {
        const Case *problem = &cases[i / COUNT(CALL_NAMES)];
        const size_t bit = i % COUNT(CALL_NAMES);
        char name[128];
        snprintf(name, sizeof name, "%s, %s", problem->name, CALL_NAMES[bit]);
        if (problem->calls >> bit & 1 && (only == NULL || strstr(name, only) != NULL)) {
            const int passed = passes(problem, (Call)(1 << bit), test, only != NULL);
            if (!passed || only != NULL) {
                fprintf(stderr, "%s: %s\n", passed ? "ok" : "FAILED", name);
            }
            failed |= !passed;
        }
    }
    return failed;
}

#endif
