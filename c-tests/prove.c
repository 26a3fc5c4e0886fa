/* The prover: its answers, its errors, and an interrupt from another thread. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <time.h>

#include "check.h"

/* Peirce's law does not follow from these axioms, and no strategy runs out of consequences. */
static const char *const ENDLESS =
    "cnf(mp, axiom, ~t(i(X,Y)) | ~t(X) | t(Y)). cnf(k, axiom, t(i(X,i(Y,X))))."
    "cnf(s, axiom, t(i(i(X,i(Y,Z)),i(i(X,Y),i(X,Z))))). cnf(peirce, negated_conjecture, ~t(i(i(i(a,b),a),a))).";

/* Interrupts until it is cancelled, since an interrupt before the call starts has no effect. */
static void *keep_interrupting(void *ctx) {
    const struct timespec pause = {0, 5000000};
    while (nanosleep(&pause, NULL) == 0) {
        cooper_interrupt(ctx);
    }
    return NULL;
}

int main(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    pthread_t thread;

    CHECK_ERROR(!cooper_prove(NULL, ""), COOPER_ERR_ARGUMENT, "ctx");
    CHECK_ERROR(!cooper_prove(ctx, NULL), COOPER_ERR_ARGUMENT, "tptp");
    CHECK_ERROR(!cooper_prove(ctx, "cnf(a, axiom, p("), COOPER_ERR_SYNTAX, "1:17: expected a term");
    CHECK_ERROR(!cooper_prove(ctx, "fof(a, axiom, p)."), COOPER_ERR_UNSUPPORTED, "1:1: fof");
    CHECK_ERROR(!cooper_prove(ctx, "include('a.ax')."), COOPER_ERR_UNSUPPORTED, "a.ax");

    CHECK(pthread_create(&thread, NULL, keep_interrupting, ctx) == 0);
    CHECK_ERROR(!cooper_prove(ctx, ENDLESS), COOPER_ERR_INTERRUPTED, "interrupted");
    CHECK(pthread_cancel(thread) == 0 && pthread_join(thread, NULL) == 0);

    CHECK(cooper_set_option(ctx, "timeout", "20") == COOPER_OK);
    CHECK_ERROR(!cooper_prove(ctx, ENDLESS), COOPER_ERR_LIMIT, "time limit");
    CHECK(cooper_set_option(ctx, "timeout", "60000") == COOPER_OK);
    CHECK(cooper_set_option(ctx, "memory", "1") == COOPER_OK);
    CHECK_ERROR(!cooper_prove(ctx, ENDLESS), COOPER_ERR_LIMIT, "memory limit");

    CHECK_TEXT(cooper_prove(ctx, "cnf(a, axiom, p(X) | q)."), "% SZS status Satisfiable\n");
    CHECK_TEXT(cooper_prove(ctx, "cnf(a, axiom, p(X)). cnf(b, negated_conjecture, ~p(c))."),
               "% SZS status Unsatisfiable\n"
               "% SZS output start Refutation\n"
               "cnf(c0, negated_conjecture, ~p(c), file('input', b)).\n"
               "cnf(c1, axiom, p(X0), file('input', a)).\n"
               "cnf(c2, plain, $false, inference(subsumption_resolution, [status(thm)], [c0, c1])).\n"
               "% SZS output end Refutation\n");
    cooper_ctx_free(ctx);
    return 0;
}
