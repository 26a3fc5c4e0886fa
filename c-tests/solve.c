/* cooper_check and the solver's commands, as a model checker uses them. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <time.h>

#include "check.h"

static void checks_leave_the_assertions_alone(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK(cooper_check(ctx, NULL) == COOPER_SAT);
    CHECK_TEXT(cooper_eval(ctx, "(declare-const x Int) (declare-fun f (Int) Int) (assert (<= 0 x 3))"), "");
    CHECK(cooper_check(ctx, "(> x 3)") == COOPER_UNSAT);
    CHECK(cooper_check(ctx, "(and (> x 2) (distinct (f x) (f 3)))") == COOPER_UNSAT);
    CHECK(cooper_check(ctx, "(forall ((y Int)) (=> (< y x) (< y 0)))") == COOPER_SAT);
    CHECK_TEXT(cooper_eval(ctx, "(get-value (x))"), "((x 0))\n");

    CHECK_TEXT(cooper_eval(ctx, "(push) (assert (< x 0))"), "");
    CHECK(cooper_check(ctx, NULL) == COOPER_UNSAT);
    CHECK_TEXT(cooper_eval(ctx, "(pop) (check-sat)"), "sat\n");
    cooper_ctx_free(ctx);
}

static void undeclared_symbols_last_for_one_check(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK(cooper_check(ctx, "(= (* 2 n) -6)") == COOPER_SAT);
    CHECK_TEXT(cooper_eval(ctx, "(get-value (n))"), "((n (- 3)))\n");
    CHECK(cooper_check(ctx, "(and n (not m))") == COOPER_SAT);
    CHECK_TEXT(cooper_eval(ctx, "(get-value (n m))"), "((n true) (m false))\n");
    CHECK_TEXT(cooper_eval(ctx, "(declare-const n Int)"), "");
    cooper_ctx_free(ctx);
}

static void errors_leave_the_context_usable(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper_eval(ctx, "(declare-const x Int) (declare-fun f (Int) Int) (assert (= x 7))"), "");
    CHECK(cooper_check(ctx, NULL) == COOPER_SAT);
    CHECK_ERROR(cooper_check(NULL, "true") == COOPER_ERR_ARGUMENT, COOPER_ERR_ARGUMENT, "ctx");
    CHECK_ERROR(cooper_check(ctx, "(> x") == COOPER_ERR_SYNTAX, COOPER_ERR_SYNTAX, "1:1: unclosed");
    CHECK_ERROR(cooper_check(ctx, "(let ((y x)) (> (* y y) 1))") < 0, COOPER_ERR_UNSUPPORTED, "1:17: non-linear");
    CHECK_TEXT(cooper_eval(ctx, "(get-value (x))"), "((x 7))\n");
    CHECK_ERROR(cooper_check(ctx, "(forall ((y Int)) (> (f y) y))") < 0, COOPER_ERR_UNSUPPORTED, "function");
    CHECK(cooper_check(ctx, "(> x 7)") == COOPER_UNSAT);
    cooper_ctx_free(ctx);
}

/* The memory limit counts all that the context holds, so it shows any growth. */
static void many_checks_need_little_memory(void) {
    char text[160];
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK(cooper_set_option(ctx, "memory", "1") == COOPER_OK);
    CHECK_TEXT(cooper_eval(ctx, "(declare-const x Int) (declare-const y Int) (assert (or (< x y) (< y 0)))"), "");
    for (int i = 1; i < 10000; i++) {
        snprintf(text, sizeof text, "(and (= y %d) (= (+ (* %d x) y) n%d) (> x %d))", i, i, i, i - 1 - i % 2);
        CHECK(cooper_check(ctx, text) == (i % 2 ? COOPER_SAT : COOPER_UNSAT));
    }
    for (int i = 1; i < 10000; i++) {
        snprintf(text, sizeof text, "(push) (declare-const z Int) (assert (< x z (* %d y))) (check-sat) (pop)", i);
        CHECK_TEXT(cooper_eval(ctx, text), "sat\n");
    }
    cooper_ctx_free(ctx);
}

/* Asserts, in a new scope, that 20 pigeons sit in 19 holes: far too hard to finish. */
static void push_pigeons(cooper_ctx *ctx) {
    char text[512], *end = text;
    CHECK_TEXT(cooper_eval(ctx, "(push)"), "");
    for (int i = 0; i < 20; i++) {
        snprintf(text, sizeof text, "(declare-const p%d Int) (assert (< 0 p%d 20))", i, i);
        CHECK_TEXT(cooper_eval(ctx, text), "");
    }
    end += sprintf(end, "(assert (distinct");
    for (int i = 0; i < 20; i++) end += sprintf(end, " p%d", i);
    sprintf(end, "))");
    CHECK_TEXT(cooper_eval(ctx, text), "");
}

static pthread_mutex_t running = PTHREAD_MUTEX_INITIALIZER;

static void *keep_interrupting(void *ctx) {
    const struct timespec pause = {0, 5000000};
    while (pthread_mutex_trylock(&running) != 0) {
        nanosleep(&pause, NULL);
        cooper_interrupt(ctx);
    }
    pthread_mutex_unlock(&running);
    return NULL;
}

static void limits_stop_a_check(void) {
    pthread_t thread;
    cooper_ctx *ctx = cooper_ctx_new();
    push_pigeons(ctx);
    pthread_mutex_lock(&running);
    CHECK(pthread_create(&thread, NULL, keep_interrupting, ctx) == 0);
    CHECK_ERROR(cooper_check(ctx, NULL) < 0, COOPER_ERR_INTERRUPTED, "interrupted");
    pthread_mutex_unlock(&running);
    CHECK(pthread_join(thread, NULL) == 0);

    CHECK(cooper_set_option(ctx, "timeout", "20") == COOPER_OK);
    CHECK_ERROR(cooper_check(ctx, NULL) < 0, COOPER_ERR_LIMIT, "time limit");
    CHECK_ERROR(cooper_eval(ctx, "(check-sat)") == NULL, COOPER_ERR_LIMIT, "time limit");
    CHECK(cooper_set_option(ctx, "timeout", "0") == COOPER_OK);
    CHECK(cooper_check(ctx, "(= p0 p1)") == COOPER_UNSAT);
    CHECK_TEXT(cooper_eval(ctx, "(pop) (check-sat)"), "sat\n");
    cooper_ctx_free(ctx);
}

int main(void) {
    checks_leave_the_assertions_alone();
    undeclared_symbols_last_for_one_check();
    errors_leave_the_context_usable();
    many_checks_need_little_memory();
    limits_stop_a_check();
    return 0;
}
