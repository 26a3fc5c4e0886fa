/* Calls to the library under one deadline. A call that fails ends the run with `unknown`. */
#include <time.h>

#include "reach.h"

static double timeout;
static time_t start;

void set_timeout(double seconds) {
    timeout = seconds;
    start = time(NULL);
}

/* C99 has a fine clock for processor time, and a wall clock in whole seconds. Each is a lower bound. */
static double elapsed(void) {
    double processor = (double)clock() / CLOCKS_PER_SEC, wall = difftime(time(NULL), start) - 1;
    return processor > wall ? processor : wall;
}

static double time_left(void) {
    double left = timeout - elapsed();
    if (left <= 0) give_up("time limit reached");
    return left;
}

void spend(int steps) {
    static long since_last_look;
    if (timeout > 0 && (since_last_look += steps) > 100000) {
        since_last_look = 0;
        time_left();
    }
}

cooper_ctx *timed(cooper_ctx *ctx) {
    if (timeout > 0) {
        char milliseconds[32];
        sprintf(milliseconds, "%lld", (long long)(1000 * time_left()) + 1);
        cooper_set_option(ctx, "timeout", milliseconds);
    }
    return ctx;
}

char *checked(char *result) {
    if (!result) give_up(cooper_last_error());
    return result;
}

char *run(cooper_ctx *ctx, const char *commands) { return checked(cooper_eval(timed(ctx), commands)); }

void assert_formula(cooper_ctx *ctx, const char *formula) {
    static Text command;
    put(&command, "(assert %s)", formula);
    free(run(ctx, take(&command)));
}

bool satisfiable(cooper_ctx *ctx, const char *formula) {
    int answer = cooper_check(timed(ctx), formula);
    if (answer < 0) give_up(cooper_last_error());
    return answer == COOPER_SAT;
}
