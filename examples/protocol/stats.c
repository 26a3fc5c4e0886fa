/* Counters, and the progress line. */
#define _POSIX_C_SOURCE 200112L /* for isatty */
#include <time.h>
#include <unistd.h>

#include "protocol.h"

/* The line is rewritten after this much effort, which takes about a fifth of a second. */
#define EFFORT_PER_LINE 20000000

Stats stats;

static bool is_shown;

void show_progress(void) {
    static long long due = EFFORT_PER_LINE;
    if (stats.searching + stats.sampling < due) return;
    due = stats.searching + stats.sampling + EFFORT_PER_LINE;
    if (!isatty(STDERR_FILENO)) return;
    fprintf(stderr, "\033[K%.1f s: %lld nodes, %lld waiting, %lld refuted, %lld samples\r",
            (double)clock() / CLOCKS_PER_SEC, stats.nodes, stats.waiting, stats.refuted, stats.samples);
    is_shown = true;
}

void clear_progress(void) {
    if (is_shown) fputs("\033[K", stderr);
    is_shown = false;
}

void print_stats(void) {
    fprintf(stderr,
            "nodes %lld\nconjectures %lld\nrefuted %lld\npre-images %lld\nsubsumed %lld\ncovered %lld\nsamples %lld\n"
            "checks %lld\neliminations %lld\nseconds %.3f\n",
            stats.nodes, stats.conjectures, stats.refuted, stats.preimages, stats.subsumed, stats.covered,
            stats.samples, stats.checks, stats.eliminations, (double)clock() / CLOCKS_PER_SEC);
}
