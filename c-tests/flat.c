/* A million calls on the same handles, with new symbols and numerals each time, leave memory flat. */
#include "trial.h"

/* Each format takes the number of the round twice. */
static const struct {
    int calls, succeeds;
    const char *format;
} REQUESTS[] = {
    {ANY_FORMULA, 1, "(< %d x y%d)"},
    {ANY_FORMULA, 0, "(< %d (* x y%d))"},
    {ANY_CALL, 0, "(f%d (%d"},
    {EVAL, 1, "(push) (declare-const v%d Int) (assert (< kept %d)) (check-sat) (pop)"},
    {EVAL, 0, "(define-fun f%d () Int (+ %d true))"},
    {PROVE, 1, "cnf(a,axiom,p%d(a%d))."},
    {CONGRUENCE, 1, "f(a%d) = b%d"},
};

/* Returns the number of calls made. */
static int run_round(cooper_ctx *ctx, cooper_cc *cc, int round) {
    char text[128];
    int calls = 4;
    for (size_t i = 0; i < COUNT(REQUESTS); i++) {
        snprintf(text, sizeof text, REQUESTS[i].format, round, round);
        for (int call = 1; call & ANY_CALL; call <<= 1) {
            if (call & REQUESTS[i].calls) {
                char *answer = perform(ctx, (Call)call, text, "x");
                CHECK((answer != NULL) == REQUESTS[i].succeeds);
                free(answer);
                calls++;
            }
        }
    }
    CHECK(cooper_cc_push(cc) == COOPER_OK && cooper_cc_assert(cc, text) == COOPER_OK);
    CHECK(cooper_cc_check(cc) == COOPER_SAT && cooper_cc_pop(cc) == COOPER_OK);
    return calls;
}

int main(void) {
    const int total = instrumented() ? 2000 : 1000000;
    cooper_ctx *ctx = new_context();
    cooper_cc *cc = cooper_cc_new();
    int calls = 0, round = 0;
    size_t warm;
    /* The limit would be reached if the library's own count drifted. */
    CHECK(cooper_set_option(ctx, "memory", "1") == COOPER_OK);
    while (calls < total / 10) {
        calls += run_round(ctx, cc, round++);
    }
    warm = peak_bytes();
    while (calls < total) {
        calls += run_round(ctx, cc, round++);
    }
    CHECK(instrumented() || peak_bytes() - warm < MIB / 2);
    check_context_works(ctx);
    cooper_cc_free(cc);
    cooper_ctx_free(ctx);
    return 0;
}
