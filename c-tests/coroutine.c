/* Calls from coroutines with small stacks, wherever those lie: below the thread's own stack, above it, or inside. */
#define _GNU_SOURCE
#include <pthread.h>
#include <ucontext.h>

#include "check.h"

enum { LEVELS = 20000, SMALL = 32 << 10, FENCE = 16 << 10, PATTERN = 0x5A };

static char *nested;

static void call_the_library(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper("(< 2 k n)", "k"), "(>= n 4)");
    CHECK_TEXT(cooper(nested, "k"), "(>= n 4)");
    CHECK(cooper_check(ctx, nested) == COOPER_SAT);
    CHECK_ERROR(!cooper_simplify(ctx, "(< (* k n) 1)"), COOPER_ERR_UNSUPPORTED, "non-linear");
    cooper_ctx_free(ctx);
}

/* Runs the calls on the top of `memory`, and checks that they have not written to the fence below that. */
static void run_in(char *memory) {
    ucontext_t caller, coroutine;
    memset(memory, PATTERN, FENCE);
    CHECK(getcontext(&coroutine) == 0);
    coroutine.uc_stack.ss_sp = memory + FENCE;
    coroutine.uc_stack.ss_size = SMALL;
    coroutine.uc_link = &caller;
    makecontext(&coroutine, call_the_library, 0);
    CHECK(swapcontext(&caller, &coroutine) == 0);
    for (int i = 0; i < FENCE; i++) CHECK(memory[i] == PATTERN);
}

static void *run_everywhere(void *elsewhere) {
    static char in_data[FENCE + SMALL];
    char inside[FENCE + SMALL];
    run_in(in_data);
    run_in(elsewhere);
    /* Valgrind takes a move within one stack for a call or a return. */
    if (!getenv("C_TEST_RUNNER")) run_in(inside);
    return NULL;
}

int main(void) {
    char on_main_stack[FENCE + SMALL], *on_heap = malloc(FENCE + SMALL), *end;
    pthread_t worker;
    end = nested = calloc(LEVELS + 1, sizeof "(or false )");
    for (int i = 0; i < LEVELS; i++) end = stpcpy(end, "(or false ");
    memset(stpcpy(end, "(< 2 k n)"), ')', LEVELS);

    run_everywhere(on_heap);
    CHECK(pthread_create(&worker, NULL, run_everywhere, on_main_stack) == 0 && pthread_join(worker, NULL) == 0);
    free(on_heap);
    free(nested);
    return 0;
}
