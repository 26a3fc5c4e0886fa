/* Eight threads with handles of their own get the answers that one thread gets, and only their own errors. */
#include "trial.h"

enum { THREADS = 8 };

static const Case CASES[] = {
    {"formula", ANY_FORMULA, 0, "(and (< (* 3 x) (+ y $)) (< z (* 2 x)) (or {(= w (+ x #))}))", "x", NULL},
    {"script", EVAL, 0, "(push) {(declare-const v# Int)} (assert (< kept {v# } 12)) (check-sat) (pop)", "", NULL},
    {"clauses", PROVE, 0, "cnf(a,axiom,p(a)). cnf(b,axiom,~p(X)|p(f(X))). cnf(c,axiom,~p({f(}a{)})).", "", NULL},
    {"equations", CONGRUENCE, 0, "{f(}a{)} = a; f(f(a)) = a; f(a) != a", "", NULL},
};

static void write_answers(FILE *out, cooper_ctx *ctx, const Case *problem, int n) {
    char *text = expand(problem->text, n);
    for (int call = 1; call & ANY_CALL; call <<= 1) {
        if (call & problem->calls) {
            char *answer = perform(ctx, (Call)call, text, problem->var);
            CHECK(answer != NULL && cooper_last_error_code() == COOPER_OK);
            fputs(answer, out);
            free(answer);
        }
    }
    free(text);
}

/* All the answers to the problems of one size, and the errors in between, which name that size. */
static void *transcript(void *size) {
    const int n = *(int *)size;
    char *text, *bad = expand("(< 0 (* u$ v))", n);
    size_t length;
    FILE *out = open_memstream(&text, &length);
    cooper_ctx *ctx = new_context();
    for (int round = 0; round < (instrumented() ? 1 : 10); round++) {
        for (size_t i = 0; i < COUNT(CASES); i++) {
            write_answers(out, ctx, &CASES[i], n);
            CHECK(cooper_check(ctx, bad) == COOPER_ERR_UNSUPPORTED);
            sched_yield();
            fputs(cooper_last_error(), out);
        }
    }
    cooper_ctx_free(ctx);
    free(bad);
    CHECK(fclose(out) == 0);
    return text;
}

/* A context may also move from one thread to another. */
static void *use_context(void *ctx) {
    check_context_works(ctx);
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    int sizes[THREADS];
    cooper_ctx *shared;
    for (int i = 0; i < THREADS; i++) {
        sizes[i] = i + 1;
        CHECK(pthread_create(&threads[i], NULL, transcript, &sizes[i]) == 0);
    }
    for (int i = 0; i < THREADS; i++) {
        void *together;
        CHECK(pthread_join(threads[i], &together) == 0);
        CHECK_TEXT(transcript(&sizes[i]), together);
        free(together);
    }
    shared = new_context();
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_create(&threads[i], NULL, use_context, shared) == 0 && pthread_join(threads[i], NULL) == 0);
    }
    cooper_ctx_free(shared);
    return 0;
}
