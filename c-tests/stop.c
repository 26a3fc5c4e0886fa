/* A timeout or an interrupt stops every engine within 100 ms, and the context works afterwards.
 * Delays are in the thread's processor time, so a busy machine does not lengthen them. */
#include "hard.h"

enum { PROMISE = 100, RUN_UP = 150 };

/* Each step is slow, and takes little memory. */
static const Case LONG_NUMERALS = {
    "long numerals", COMPACT | DECIDE, 3000,
    "(let ((k {&&&}) (m {&&&})) (and {(< (* k x#) (* m x@))} (< x$ x0)))", "{x@ }", NULL};

static void check_delay(double delay) {
    /* The build that `cargo test` makes is barely optimized. */
    const int slack = getenv("C_TEST_LIBRARY") != NULL ? 1 : 3;
    if (delay > slack * PROMISE && !instrumented()) {
        fprintf(stderr, "stopped %.0f ms late\n", delay);
        exit(1);
    }
}

/* Whether the call failed with this error. The only other way to end is a result, perhaps one too large to return. */
static int was_stopped(char *answer, int code, const char *words) {
    if (answer != NULL || strstr(cooper_last_error(), "the result exceeds") != NULL) {
        free(answer);
        return 0;
    }
    CHECK_ERROR(answer == NULL, code, words);
    return 1;
}

static int times_out(const Trial *trial, int run_up) {
    char *answer, timeout[16];
    double start;
    int stopped;
    snprintf(timeout, sizeof timeout, "%d", run_up);
    CHECK(cooper_set_option(trial->ctx, "timeout", timeout) == COOPER_OK);
    start = milliseconds(pthread_self());
    answer = attempt(trial);
    check_delay(milliseconds(pthread_self()) - start - run_up);
    stopped = was_stopped(answer, COOPER_ERR_LIMIT, "time limit");
    CHECK(cooper_set_option(trial->ctx, "timeout", "0") == COOPER_OK);
    return stopped;
}

typedef struct {
    cooper_ctx *ctx;
    pthread_t worker;
    /* The worker's clock when the interrupt is due, and then when it was sent. */
    double time;
} Alarm;

static void *interrupt_when_due(void *argument) {
    const struct timespec pause = {0, 1000000};
    Alarm *alarm = argument;
    while (milliseconds(alarm->worker) < alarm->time) {
        nanosleep(&pause, NULL);
    }
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    cooper_interrupt(alarm->ctx);
    alarm->time = milliseconds(alarm->worker);
    return NULL;
}

static int is_interrupted(const Trial *trial, int run_up) {
    Alarm alarm = {trial->ctx, pthread_self(), milliseconds(pthread_self()) + run_up};
    pthread_t thread;
    char *answer;
    double end;
    CHECK(pthread_create(&thread, NULL, interrupt_when_due, &alarm) == 0);
    answer = attempt(trial);
    end = milliseconds(pthread_self());
    /* An alarm that is not yet due never will be: this thread's clock stands still while it waits. */
    pthread_cancel(thread);
    CHECK(pthread_join(thread, NULL) == 0);
    check_delay(end - alarm.time);
    return was_stopped(answer, COOPER_ERR_INTERRUPTED, "interrupted");
}

/* A script keeps the effect of the commands that it finished. */
static void recovers(const Trial *trial) {
    if (trial->call == EVAL) {
        free(cooper_eval(trial->ctx, "(pop)"));
    }
    check_context_works(trial->ctx);
}

/* A fast machine may end the call before it is stopped, and then gets half the time. Under valgrind the large inputs
 * shrink, so one attempt has to do. */
static void stop_by(int (*stop)(const Trial *, int), const Trial *trial, int run_up) {
    for (int stopped = 0; !stopped; run_up /= 2) {
        CHECK(run_up > 0);
        stopped = stop(trial, run_up) || instrumented();
        recovers(trial);
    }
}

static void stops(const Trial *trial) {
    stop_by(times_out, trial, RUN_UP / 3);
    stop_by(is_interrupted, trial, (instrumented() ? 5 : 1) * RUN_UP);
}

int main(int argc, char **argv) {
    const char *only = argc > 1 ? argv[1] : NULL;
    return any_fails(SEARCHES, COUNT(SEARCHES), stops, only) | any_fails(BULK, COUNT(BULK), stops, only) |
           any_fails(&LONG_NUMERALS, 1, stops, only);
}
