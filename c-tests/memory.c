/* The memory limit holds to within a factor of two, and the system's limit aborts nothing.
 * The context works afterwards. */
#include "hard.h"

static void check_stopped(const Trial *trial, const char *words) {
    char *answer = attempt(trial);
    /* Under valgrind the large inputs shrink, and may fit. */
    if (answer == NULL || !instrumented()) {
        CHECK_ERROR(answer == NULL, COOPER_ERR_LIMIT, words);
    }
    free(answer);
    if (trial->call == EVAL) {
        CHECK_TEXT(cooper_eval(trial->ctx, "(pop)"), "");
    }
    check_context_works(trial->ctx);
}

static void keeps_to(const Trial *trial, size_t mebibytes) {
    char value[32];
    size_t before;
    /* This brings the library's code into memory. */
    check_context_works(trial->ctx);
    before = peak_bytes();
    snprintf(value, sizeof value, "%zu", mebibytes);
    CHECK(cooper_set_option(trial->ctx, "memory", value) == COOPER_OK);
    check_stopped(trial, "memory limit");
    if (peak_bytes() - before > 2 * mebibytes * MIB && !instrumented()) {
        fprintf(stderr, "took %zu MiB under a limit of %zu\n", (peak_bytes() - before) / MIB, mebibytes);
        exit(1);
    }
}

static void keeps_to_2_mib(const Trial *trial) {
    keeps_to(trial, 2);
}

static void keeps_to_16_mib(const Trial *trial) {
    keeps_to(trial, instrumented() ? 2 : 16);
}

static void survives_ulimit(const Trial *trial) {
    const struct rlimit limit = {96 * MIB, 96 * MIB};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    check_stopped(trial, "system's memory limit");
}

/* Congruence closure takes no context, so only the system can limit it. */
static const Case CLOSURES[] = {
    {"many terms", CONGRUENCE, 600000, "{f(a#,b#) = g(a@);}", "", NULL},
    {"long classes", CONGRUENCE, 10000, "{f(}a{)} = b", "", NULL},
};

/* One token of 40 MB. */
#define HUGE_NAME "{aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa}"
static const Case TOKENS[] = {
    {"huge variable", ANY_FORMULA, 1000000, "(< x " HUGE_NAME ")", "x", NULL},
    {"huge function", ANY_FORMULA, 1000000, "(< x (" HUGE_NAME " y))", "x", NULL},
    {"huge binder", ANY_FORMULA, 1000000, "(exists ((" HUGE_NAME " Int)) p)", "", NULL},
    {"huge declaration", EVAL, 1000000, "(push) (declare-const " HUGE_NAME " Int)", "", NULL},
    {"huge sort", EVAL, 1000000, "(push) (declare-sort " HUGE_NAME " 0)", "", NULL},
    {"huge echo", EVAL, 1000000, "(push) (echo \"" HUGE_NAME "\")", "", NULL},
    {"huge assumption", EVAL, 1000000, "(push) (check-sat-assuming ((! false :a " HUGE_NAME ")))", "", NULL},
    {"huge predicate", PROVE, 1000000, "cnf(a,axiom," HUGE_NAME ").", "", NULL},
    {"huge label", PROVE, 1000000, "cnf(" HUGE_NAME ",axiom,p).", "", NULL},
    {"long list of variables", COOPER | COMPACT, 1000000, "(< x y)", "{x x x x x x x x x x }", NULL},
    {"huge constant", CONGRUENCE, 1000000, "b = " HUGE_NAME, "", NULL},
};

static void keeps_to_any_limit(const Trial *trial) {
    if (trial->call & ~(COOPER | TO_STR | TO_ARRAY | CONGRUENCE)) {
        keeps_to_2_mib(trial);
        CHECK(cooper_set_option(trial->ctx, "memory", "4096") == COOPER_OK);
    }
    survives_ulimit(trial);
}

/* Each of these holds a token of 20 MB, and then copies it. */
#define LONG_NAME "{aaaaaaaaaaaaaaaaaaaa}"
static const Case COPIES[] = {
    {"copied function", DECIDE, 1000000, "(< (" LONG_NAME " x) 1)", "", NULL},
    {"copied assumption", EVAL, 1000000,
     "(check-sat-assuming ((! false :a " LONG_NAME "))) (get-unsat-assumptions)", "", NULL},
    {"copied core", EVAL, 1000000, "(assert (! false :named " LONG_NAME ")) (check-sat) (get-unsat-core)", "", NULL},
    {"copied sort", EVAL, 1000000,
     "(declare-sort " LONG_NAME " 0) (declare-const x " LONG_NAME ") (check-sat) (get-value (x))", "", NULL},
    {"copied label", PROVE, 1000000, "cnf(" LONG_NAME "," LONG_NAME ",p). cnf(b,axiom,~p).", "", NULL},
    {"copied class", CONGRUENCE, 1000000, "|" LONG_NAME " | = b", "", NULL},
};

/* Raises the system's limit until the call is answered. */
static void survives_every_ulimit(const Trial *trial) {
    struct rlimit limit;
    char *answer = NULL;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    for (limit.rlim_cur = 64 * MIB; answer == NULL; limit.rlim_cur += 12 * MIB) {
        CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
        CHECK_TEXT(cooper_eval(trial->ctx, "(reset)"), "");
        answer = attempt(trial);
        CHECK(answer != NULL || cooper_last_error_code() == COOPER_ERR_LIMIT);
    }
    free(answer);
}

static void small_terms_add_up(const Trial *trial) {
    const struct rlimit limit = {96 * MIB, 96 * MIB};
    cooper_cc *cc = cooper_cc_new();
    char term[32];
    int count = 0;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    do {
        snprintf(term, sizeof term, "f(a%d)", count++);
    } while (cooper_cc_term(cc, term) >= 0);
    CHECK_ERROR(1, COOPER_ERR_LIMIT, trial->expected);
    cooper_cc_free(cc);
}

/* What calls leave in the context counts, however small each one is. */
static void small_calls_add_up(void) {
    cooper_ctx *ctx = new_context();
    char command[64], *answer;
    int count = 0;
    CHECK_TEXT(cooper_eval(ctx, "(set-option :memory 1) (push)"), "");
    do {
        snprintf(command, sizeof command, "(declare-const x%d Int)", count++);
        answer = cooper_eval(ctx, command);
        free(answer);
        CHECK(count < 100000);
    } while (cooper_last_error_code() == COOPER_OK);
    CHECK_ERROR(1, COOPER_ERR_LIMIT, "memory limit");
    CHECK_TEXT(cooper_eval(ctx, "(pop)"), "");
    check_context_works(ctx);
    cooper_ctx_free(ctx);
}

int main(int argc, char **argv) {
    const Case small_terms = {"small terms", CONGRUENCE, 1, "", "", "system's memory limit"};
    const char *only = argc > 1 ? argv[1] : NULL;
    int failed = any_fails(SEARCHES, COUNT(SEARCHES), keeps_to_2_mib, only) |
                 any_fails(BULK, COUNT(BULK), keeps_to_16_mib, only);
    if (!instrumented()) {
        failed |= any_fails(BULK, COUNT(BULK), survives_ulimit, only) |
                  any_fails(CLOSURES, COUNT(CLOSURES), survives_ulimit, only) |
                  any_fails(TOKENS, COUNT(TOKENS), keeps_to_any_limit, only) |
                  any_fails(COPIES, COUNT(COPIES), survives_every_ulimit, only) |
                  any_fails(&small_terms, 1, small_terms_add_up, only);
    }
    small_calls_add_up();
    return failed;
}
