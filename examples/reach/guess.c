/*
 * Candidate invariants. A backward search is slow to see that x = y + z all along, so we also guess forward.
 *
 * A location is a valuation of the variables that are no numbers, such as a program counter. Each has the strongest
 * guess that fits the states seen there: their affine hull (Karr 1976), their strides, and the candidates that none of
 * them violates (Flanagan and Leino's Houdini, 2001). A state that a step reaches outside the guesses weakens one. When
 * there is no such state, the guesses and the initial states are an inductive invariant.
 */
#include "reach.h"

/* The size of system that is worth a guess, and the number of queries that the search makes before the first. */
enum { MOST_LOCATIONS = 200, MOST_NUMBERS = 40, MOST_NUMBERS_TO_PAIR = 12, HEAD_START = 300 };

typedef struct Location {
    cooper_term flags;
    Cube bounds;
    Terms equations;      /* linearly independent sums over the next state, each equal to 0 */
    Terms first, strides; /* for each Int, its first value, and the gcd of the distances from that */
    cooper_term guess[2]; /* all of the above, for each Time */
    LIST(struct Location *) successors;
    bool is_closed;       /* every step from the guess ends in the guess of a successor */
} Location;

static struct {
    Terms numbers, integers, flags; /* variables of the next state */
    cooper_term zero, real_zero, one, truth;
    Cube candidates;
    LIST(Location *) locations; /* the first is the initial states */
    bool is_over;
    long turn; /* the number of queries at which the search last made way */
} analysis;

static cooper_term unprimed(const System *system, cooper_term term) {
    return substitute(system->ctx, term, system->read[THEN], system->read[NOW]);
}

/* Adds the bounds that `comparison` stands for, and their negations. */
static void add_candidates(const System *system, cooper_term comparison) {
    static Table times_met;
    Cube bounds = {0};
    add_formula(&bounds, system, comparison);
    for (int i = 0; i < 2 * bounds.size && bounds.at[i / 2]->slack; i++) {
        cooper_term bound = bounds.at[i / 2]->at[NOW];
        Literal *candidate = literal_of(system, i % 2 ? APPLY(system->ctx, "not", bound) : bound);
        if (!(*RECORD(times_met, candidate->at[NOW], int))++) PUSH(analysis.candidates, candidate);
    }
    free(bounds.at);
}

/* The signs of the variables and of their differences, and the comparisons that the system makes. */
static void mine_candidates(const System *system) {
    static Table times_met;
    static Terms todo;
    cooper_ctx *ctx = system->ctx;
    for (int i = 0; i < analysis.numbers.size; i++) {
        for (int j = analysis.numbers.size > MOST_NUMBERS_TO_PAIR ? i : 0; j <= i; j++) {
            cooper_term other = j < i ? analysis.numbers.at[j] : analysis.zero;
            add_candidates(system, unprimed(system, APPLY(ctx, "=", analysis.numbers.at[i], other)));
        }
    }
    for (int i = 0; i < 3; i++) PUSH(todo, TERMS(system->step, system->bad, system->init).at[i]);
    while (todo.size) {
        cooper_term term = todo.at[--todo.size];
        if ((*RECORD(times_met, term, int))++ || cooper_term_kind(ctx, term) == COOPER_KIND_QUANTIFIER) continue;
        Terms parts = list_of(cooper_term_arguments, ctx, term);
        bool is_comparison = parts.size == 2 && is_number(ctx, parts.at[1]) && has_sort(ctx, term, "Bool");
        if (is_comparison && roles_in(system, term) == STATE) add_candidates(system, term);
        for (int i = 0; i < parts.size; i++) PUSH(todo, parts.at[i]);
    }
}

static void replace(cooper_ctx *ctx, cooper_term *kept, cooper_term term) {
    keep(ctx, term);
    if (*kept) cooper_term_release(ctx, *kept);
    *kept = term;
}

/* Drops one equation that the model violates, after using it to mend the others. Its half that holds stays a bound. */
static void widen_hull(const System *system, Location *location) {
    cooper_ctx *ctx = system->ctx;
    Terms *equations = &location->equations;
    cooper_term pivot = 0, pivot_error = 0;
    int kept = 0;
    for (int i = 0; i < equations->size; i++) {
        cooper_term row = equations->at[i], error = value_of(ctx, row);
        bool is_violated = error != analysis.zero && error != analysis.real_zero;
        if (is_violated && !pivot) {
            pivot = temporary(ctx, row);
            pivot_error = error;
            continue;
        }
        if (is_violated) {
            /* An equation comes back in lowest terms. */
            cooper_term mended = APPLY(ctx, "=", APPLY(ctx, "*", pivot_error, row), APPLY(ctx, "*", error, pivot));
            replace(ctx, &row, apply(ctx, "-", list_of(cooper_term_arguments, ctx, mended)));
        }
        equations->at[kept++] = row;
    }
    equations->size = kept;
    if (!pivot) return;
    const char *side = APPLY(ctx, ">", pivot_error, analysis.zero) == analysis.truth ? ">=" : "<=";
    PUSH(location->bounds, literal_of(system, unprimed(system, APPLY(ctx, side, pivot, analysis.zero))));
}

static cooper_term gcd(cooper_ctx *ctx, cooper_term a, cooper_term b) {
    for (cooper_term rest; b != analysis.zero; a = b, b = rest) rest = APPLY(ctx, "mod", a, b);
    return a;
}

/* Makes room in `location` for the next state of the last model. */
static void weaken_guess(const System *system, Location *location) {
    cooper_ctx *ctx = system->ctx;
    cooper_term zero = analysis.zero;
    Terms parts = {0};
    Cube tightest = {0};
    int kept = 0;
    widen_hull(system, location);
    for (int i = 0; i < location->equations.size; i++) PUSH(parts, APPLY(ctx, "=", location->equations.at[i], zero));
    for (int i = 0; i < location->bounds.size; i++)
        if (value_of(ctx, location->bounds.at[i]->at[THEN]) == analysis.truth)
            add_literal(&tightest, location->bounds.at[kept++] = location->bounds.at[i]);
    location->bounds.size = kept;
    for (int i = 0; i < analysis.integers.size; i++) {
        if (location->strides.at[i] == analysis.one) continue;
        cooper_term distance = APPLY(ctx, "-", analysis.integers.at[i], location->first.at[i]);
        cooper_term stride = gcd(ctx, value_of(ctx, distance), location->strides.at[i]);
        if (stride != location->strides.at[i]) replace(ctx, &location->strides.at[i], APPLY(ctx, "abs", stride));
        if (stride != zero) PUSH(parts, APPLY(ctx, "=", APPLY(ctx, "mod", distance, stride), zero));
    }
    PUSH(parts, location->flags);
    PUSH(parts, conjunction(system, tightest, THEN));
    replace(ctx, &location->guess[THEN], apply(ctx, "and", parts));
    replace(ctx, &location->guess[NOW], unprimed(system, location->guess[THEN]));
    location->is_closed = false;
    free(tightest.at);
    free(parts.at);
}

/* The location of the next state in the last model. A new one holds that state alone. */
static Location *locate(cooper_ctx *ctx) {
    cooper_term flags = equations_of(ctx, analysis.flags, NULL);
    for (int i = 1; i < analysis.locations.size; i++)
        if (analysis.locations.at[i]->flags == flags) return analysis.locations.at[i];
    Location *location = allocate(1, sizeof *location);
    *location = (Location){.flags = keep(ctx, flags), .bounds = copy_without(analysis.candidates, NULL, NULL)};
    for (int i = 0; i < analysis.numbers.size; i++) {
        cooper_term number = analysis.numbers.at[i];
        PUSH(location->equations, keep(ctx, APPLY(ctx, "-", number, value_of(ctx, number))));
    }
    for (int i = 0; i < analysis.integers.size; i++) {
        PUSH(location->first, keep(ctx, value_of(ctx, analysis.integers.at[i])));
        PUSH(location->strides, keep(ctx, analysis.zero));
    }
    PUSH(analysis.locations, location);
    return location;
}

/* Looks for one state that escapes from `source`. */
static void probe(Frames *frames, Location *source) {
    static Terms assumptions;
    cooper_ctx *ctx = frames->system->ctx;
    assumptions.size = 0;
    PUSH(assumptions, frames->off.at[frames->depth]);
    PUSH(assumptions, source->guess[NOW]);
    for (int i = 0; i < source->successors.size; i++)
        PUSH(assumptions, APPLY(ctx, "not", source->successors.at[i]->guess[THEN]));
    source->is_closed = !satisfiable(ctx, assumptions);
    if (source->is_closed) return;
    Location *target = locate(ctx);
    weaken_guess(frames->system, target);
    int i = 0;
    while (i < source->successors.size && source->successors.at[i] != target) i++;
    if (i == source->successors.size) PUSH(source->successors, target);
}

/* Begins with the initial states alone. */
static void begin(const System *system) {
    while (analysis.locations.size) {
        Location *old = analysis.locations.at[--analysis.locations.size];
        void *parts[] = {old->bounds.at, old->equations.at, old->first.at, old->strides.at, old->successors.at, old};
        for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) free(parts[i]);
    }
    Location *start = allocate(1, sizeof *start);
    start->guess[NOW] = system->init;
    PUSH(analysis.locations, start);
}

static void prepare(const System *system) {
    cooper_term *constants[] = {&analysis.zero, &analysis.real_zero, &analysis.one, &analysis.truth};
    for (int i = 0; i < 4; i++)
        *constants[i] = keep(system->ctx, apply(system->ctx, (const char *[]){"0", "0.0", "1", "true"}[i], NO_TERMS));
    for (int i = 0; i < system->read[THEN].size; i++) {
        cooper_term variable = system->read[THEN].at[i];
        const char *sort = temporary_text(cooper_term_sort(system->ctx, variable));
        if (!strcmp(sort, "Int")) PUSH(analysis.integers, variable);
        if (!strcmp(sort, "Int") || !strcmp(sort, "Real")) PUSH(analysis.numbers, variable);
        else if (*sort != '(') PUSH(analysis.flags, variable);
    }
    /* The initial states become part of an assertion, which projection needs without quantifiers. */
    cooper_term init = cooper_term_eliminate(timed(system->ctx), system->init, NULL, 0);
    analysis.is_over = analysis.numbers.size > MOST_NUMBERS || init < 0;
    if (!analysis.is_over) mine_candidates(system);
    begin(system);
}

static void conclude(Frames *frames) {
    static Terms guesses;
    cooper_ctx *ctx = frames->system->ctx;
    for (int i = 0; i < analysis.locations.size; i++)
        PUSH(guesses, eliminate(ctx, analysis.locations.at[i]->guess[NOW], NO_TERMS));
    start_over_with(frames, apply(ctx, "or", guesses));
    analysis.is_over = true;
}

/* The two take turns of growing length, so that neither can starve the other. */
bool guess_invariants(Frames *frames) {
    if (analysis.is_over || frames->queries < HEAD_START + 4 * analysis.turn) return false;
    if (!analysis.turn) prepare(frames->system);
    analysis.turn = frames->queries;
    for (long probes = 0; probes < analysis.turn + 3 * HEAD_START && !analysis.is_over; probes++) {
        int open = 0;
        release_temporaries();
        if (analysis.locations.size > MOST_LOCATIONS) {
            analysis.flags.size = 0;
            begin(frames->system);
        }
        while (open < analysis.locations.size && analysis.locations.at[open]->is_closed) open++;
        if (open < analysis.locations.size) probe(frames, analysis.locations.at[open]);
        else conclude(frames);
    }
    return frames->fact != 0;
}
