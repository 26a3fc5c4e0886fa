/* Millions of terms that are made and released leave memory flat, whatever else the context holds. */
#include "trial.h"

static cooper_ctx *ctx;
static cooper_term x, cube;

/* Makes and releases five terms. Now and then one of them is checked, or made in a level with a symbol of its own. */
static void run_round(int round) {
    const int is_scoped = round % 64 == 0;
    cooper_term made[6] = {x};
    char name[32];
    if (is_scoped) {
        snprintf(name, sizeof name, "v%d", round);
        CHECK(cooper_push(ctx) == COOPER_OK && (made[0] = cooper_term_declare(ctx, name, "Int")) > 0);
    }
    made[1] = cooper_term_integer(ctx, round);
    made[2] = cooper_term_apply(ctx, "+", made, 2);
    made[3] = cooper_term_apply(ctx, "f", &made[2], 1);
    made[4] = cooper_term_apply(ctx, "<", &made[2], 2);
    made[5] = cooper_term_substitute(ctx, cube, &x, &made[3], 1);
    if (round % 32 == 0) CHECK(cooper_term_check(ctx, &made[4], 2) == COOPER_SAT);
    if (is_scoped) CHECK(cooper_term_assert(ctx, made[5]) == COOPER_OK);
    CHECK(cooper_term_release_all(ctx, &made[1], 5) == COOPER_OK);
    if (is_scoped) CHECK(cooper_pop(ctx) == COOPER_OK);
}

int main(void) {
    /* The build that `cargo test` makes is barely optimized. */
    const int rounds = instrumented() ? 2000 : getenv("C_TEST_LIBRARY") != NULL ? 2000000 : 48000;
    size_t warm = 0;
    ctx = new_context();
    CHECK_TEXT(cooper_eval(ctx, "(declare-fun f (Int) Int) (declare-const x Int)"), "");
    x = cooper_term_parse(ctx, "x");
    cube = cooper_term_parse(ctx, "(and (< kept x) (distinct (f x) 0))");
    for (int round = 0; round < rounds; round++) {
        if (round == rounds / 3) warm = peak_bytes();
        run_round(round);
    }
    CHECK(instrumented() || peak_bytes() - warm < 2 * MIB);
    /* The limit would be reached if the library's own count drifted, or if it let garbage fill the room. */
    CHECK(cooper_set_option(ctx, "memory", "1") == COOPER_OK);
    for (int round = 1; round < rounds / 5; round++) run_round(round);
    CHECK(cooper_term_parse(ctx, "(and (distinct (f x) 0) (> x kept))") == cube);
    check_context_works(ctx);
    cooper_ctx_free(ctx);
    return 0;
}
