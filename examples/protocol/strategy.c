/*
 * Who gets the next turn: sampling, or one of the searches. And what is done about a trace that does not replay.
 *
 * A conjecture about numbers can be true and yet have no finite proof: "two processes wait, and the counter is below
 * two" rests on the same for three, and so on. So once the first search has made one, more cautious searches run beside
 * it, and the first answer counts.
 */
#include <limits.h>

#include "protocol.h"

enum {
    FIRST_SAMPLING = 1500, /* effort for each transition, before the search begins */
    SAMPLING_SHARE = 2,    /* later, sampling gets one unit of effort for so many of the searches */
    LARGEST_SAMPLED = 5,
    HEAD_START = 300000,  /* effort of the first search, before the others start */
    FIRST_SHARE = 2,      /* its effort, for one unit of each other's */
    MOST_WAITING = 50000, /* a cautious search with more obligations has no hope, and only takes memory */
    FIRST_EFFORT = 2000000, /* for each instance; it grows fourfold from round to round */
    EXTRA_PROCESSES = 2   /* after a spurious trace, instances are searched up to so many more than it had */
};

static Search searches[BOLDNESS_LEVELS];
static Search *leader = searches;

Nodes present_nodes(void) { return leader->nodes; }

/* Walks in the instances from two processes up. The larger ones join as the run gets longer. */
static void sample(int size, int round, long long effort) {
    long long end = stats.sampling + effort;
    int bad_processes = searches->bad_processes;
    int smallest = 2, largest = 3 + (round >= 2) + (round >= 6);
    if (largest < bad_processes) largest = bad_processes < LARGEST_SAMPLED ? bad_processes : LARGEST_SAMPLED;
    if (size) smallest = largest = size;
    for (int processes = smallest; processes <= largest; processes++)
        explore(processes, effort / (largest - smallest + 1), -1);
    /* Once memory is full, the effort counts as spent. */
    if (stats.sampling < end) stats.sampling = end;
}

static Search *next_search(void) {
    Search *next = searches;
    long long least = (next->effort - HEAD_START) / FIRST_SHARE;
    for (int i = 1; i < BOLDNESS_LEVELS && searches->has_arithmetic; i++)
        if (searches[i].effort < least && searches[i].heap.size < MOST_WAITING)
            next = &searches[i], least = next->effort;
    return next;
}

/* Decides the instance with `size` processes or, if that is 0, all; unless that takes more than `effort`. */
static Verdict race(int size, long long effort) {
    long long start = stats.searching, sampled = stats.sampling;
    for (int i = 0; i < BOLDNESS_LEVELS; i++) searches[i] = (Search){.size = size, .boldness = (Boldness)i};
    leader = searches;
    advance(leader);
    for (int round = 0; leader->verdict == OPEN_QUESTION && stats.searching - start < effort;) {
        if (!round || stats.searching - start > SAMPLING_SHARE * (stats.sampling - sampled)) {
            long long share = round ? (stats.sampling - sampled) / 2 : FIRST_SAMPLING * (model.transitions.size + 1);
            sample(size, round++, share);
            for (int i = 0; i < BOLDNESS_LEVELS; i++) searches[i].has_new_samples = true;
        }
        Search *search = next_search();
        long long before = stats.searching;
        advance(search);
        search->effort += stats.searching - before;
        if (search->verdict != OPEN_QUESTION) leader = search;
        release_temporaries();
        show_progress();
    }
    for (int i = 0; i < BOLDNESS_LEVELS; i++) end_search(&searches[i]);
    return leader->verdict;
}

/*
 * The search for all sizes lets a process that violates a universal guard drop out. If it finds a trace that needs
 * this, no invariant of its kind exists. The guards are then taken exactly, in one instance after another.
 */
const Search *decide(void) {
    if (model.size > MAX_PROCESSES) give_up("number_procs is over 12");
    if (race(model.size, LLONG_MAX) != SPURIOUS) return leader;
    int size = model.size ? 0 : (leader->trace_processes > 2 ? leader->trace_processes : 2) + EXTRA_PROCESSES;
    if (size > MAX_PROCESSES) size = MAX_PROCESSES;
    bool is_done[MAX_PROCESSES + 1] = {false}, is_open = true;
    for (long long effort = FIRST_EFFORT; is_open; effort *= 4) {
        is_open = false;
        for (int processes = 1; processes <= size; processes++) {
            if (is_done[processes]) continue;
            if (race(processes, effort) == UNSAFE) return leader;
            is_done[processes] = leader->verdict != OPEN_QUESTION;
            is_open |= !is_done[processes];
        }
    }
    Text reason = {0};
    put(&reason, "a trace was found that does not replay on the model as written");
    if (size) put(&reason, ", and none that does with up to %d processes", size);
    give_up(reason.at);
    return NULL;
}
