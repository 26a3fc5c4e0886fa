/*
 * Candidate invariants. A backward search is slow to see that x = y + z all along, so we also guess forward.
 *
 * A location is a valuation of the Boolean variables, such as a program counter. Each has the strongest guess that
 * fits the states seen there: their affine hull (Karr 1976), their strides, and the candidate bounds that none of them
 * violates (Flanagan and Leino's Houdini, 2001). A state that a step reaches outside the guesses weakens one. When
 * there is no such state, the guesses are an inductive invariant.
 */
#include "reach.h"

/* The size of system that is worth a guess, and the number of queries that the search makes before the first. */
enum { MOST_LOCATIONS = 200, MOST_INTEGERS = 40, MOST_INTEGERS_TO_PAIR = 12, HEAD_START = 300 };

/* A coefficient for each integer and then a constant, or a value for each and then 1. */
typedef struct { long long at[MOST_INTEGERS + 1]; } Row;

typedef struct Location {
    Cube booleans, bounds;
    LIST(Row) equations; /* linearly independent, and each equal to 0 */
    Row first, strides;  /* the first state, and the gcd of the distances from it */
    Text guess[2];       /* all of the above, as a formula for each Time */
    LIST(struct Location *) successors;
    bool is_closed;      /* every step from the guess ends in the guess of a successor */
} Location;

static struct {
    Cube candidates;
    Location start; /* its successors hold the initial states */
    LIST(Location *) locations;
    bool ignores_booleans, is_over;
    long turn; /* the number of queries at which the search last made way */
} analysis;

static Text query;

static long long dot(const long long *a, const long long *b, int count) {
    long long sum = 0;
    for (int i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

static Row negated(const long long *coefficients, int count) {
    Row row = {{0}};
    for (int i = 0; i < count; i++) row.at[i] = -coefficients[i];
    return row;
}

/* Adds `sum >= bound` and its negation. */
static void add_candidate(System *system, const long long *sum, long long bound) {
    Cube both = {0};
    add_bound(&both, system, sum, bound);
    add_bound(&both, system, negated(sum, system->integers.size).at, 1 - bound);
    for (int i = 0; i < both.size; i++) PUSH(analysis.candidates, both.at[i]);
    free(both.at);
}

/* The signs of the variables and of their differences, and the comparisons that the file makes. */
static void mine_candidates(System *system) {
    for (int i = 0; i < system->integers.size; i++) {
        for (int j = system->integers.size > MOST_INTEGERS_TO_PAIR ? i : 0; j <= i; j++) {
            Row difference = {{0}};
            difference.at[j] = -1;
            difference.at[i] = 1;
            add_candidate(system, difference.at, 0);
            add_candidate(system, difference.at, 1);
        }
    }
    for (const Expr *expr = system->script + 1; expr < system->script + system->script->size; expr++) {
        bool is_comparison = has_head(expr, "=") || has_head(expr, "<=") || has_head(expr, "<") ||
                             has_head(expr, ">=") || has_head(expr, ">");
        if (!is_comparison || expr->size > 4 * MOST_INTEGERS || roles_in(system, expr) != STATE) continue;
        put(&query, "%e", expr);
        /* This expands definitions. It may fail on a comparison that is out of its `let`. */
        char *normal = cooper_eliminate(timed(system->initial), take(&query), "");
        Cube cube = {0};
        if (normal) add_formula(&cube, system, normal);
        for (int i = 0; i < cube.size; i++)
            if (is_bound(cube.at[i])) add_candidate(system, cube.at[i].form->coefficients, cube.at[i].bound);
        free(normal);
        free(cube.at);
    }
}

/* Drops one equation that `point` violates, after using it to mend the others. */
static void widen_hull(Location *location, Row point, int width) {
    Row pivot = {{0}};
    long long pivot_error = 0;
    int kept = 0;
    for (int i = 0; i < location->equations.size; i++) {
        Row row = location->equations.at[i];
        long long error = dot(row.at, point.at, width), divisor = 0;
        bool is_small = true;
        if (llabs(error) > LARGEST) continue;
        if (error && !pivot_error) {
            pivot = row;
            pivot_error = error;
            continue;
        }
        for (int k = 0; error && k < width; k++) row.at[k] = pivot_error * row.at[k] - error * pivot.at[k];
        for (int k = 0; k < width; k++) divisor = gcd(divisor, row.at[k]);
        for (int k = 0; k < width; k++) is_small &= llabs(row.at[k] /= divisor) <= LARGEST;
        if (is_small) location->equations.at[kept++] = row;
    }
    location->equations.size = kept;
}

static void weaken_guess(System *system, Location *location, Row point) {
    int count = system->integers.size, kept = 0;
    Cube guess = copy_cube(location->booleans);
    widen_hull(location, point, count + 1);
    for (int i = 0; i < location->equations.size; i++) {
        const long long *equation = location->equations.at[i].at;
        add_bound(&guess, system, equation, -equation[count]);
        add_bound(&guess, system, negated(equation, count).at, equation[count]);
    }
    for (int i = 0; i < location->bounds.size; i++) {
        Literal bound = location->bounds.at[i];
        if (dot(bound.form->coefficients, point.at, count) < bound.bound) continue;
        location->bounds.at[kept++] = bound;
        add_literal(&guess, bound);
    }
    location->bounds.size = kept;
    for (int i = 0; i < count; i++) {
        long long stride = location->strides.at[i] = gcd(location->strides.at[i], point.at[i] - location->first.at[i]);
        if (stride < 2) continue;
        put(&query, "(= (mod (- %s %n) %n) 0)", system->integers.at[i]->text, location->first.at[i], stride);
        add_formula(&guess, system, take(&query));
    }
    for (Time time = NOW; time <= THEN; time++) {
        location->guess[time].size = 0;
        put_cube(&location->guess[time], guess, time);
    }
    location->is_closed = false;
    free(guess.at);
}

/* The location of `booleans`. A new one holds `point` alone. */
static Location *locate(System *system, Cube booleans, Row point) {
    for (int i = 0; i < analysis.locations.size; i++)
        if (subsumes(booleans, analysis.locations.at[i]->booleans)) return analysis.locations.at[i];
    Location *location = allocate(1, sizeof *location);
    *location = (Location){.booleans = copy_cube(booleans), .bounds = copy_cube(analysis.candidates), .first = point};
    for (int i = 0; i < system->integers.size; i++) {
        Row equation = {{0}};
        equation.at[i] = 1;
        equation.at[system->integers.size] = -point.at[i];
        PUSH(location->equations, equation);
    }
    PUSH(analysis.locations, location);
    return location;
}

/* Makes room, among the successors of `source`, for the state at `time` in the last model of `ctx`. */
static void admit(System *system, Location *source, cooper_ctx *ctx, Time time) {
    const Expr **values = model_values(ctx, system->read, time);
    Cube booleans = {0};
    Row point = {{0}};
    point.at[system->integers.size] = 1;
    for (int i = 0; i < system->read.size; i++) {
        const Name *variable = system->read.at[i];
        if (!variable->is_bool) {
            analysis.is_over |= !read_integer(values[i], &point.at[variable->column]);
        } else if (!analysis.ignores_booleans) {
            put(&query, is(values[i], "true") ? "%s" : "(not %s)", variable->text);
            add_formula(&booleans, system, take(&query));
        }
    }
    if (!analysis.is_over) {
        Location *target = locate(system, booleans, point);
        weaken_guess(system, target, point);
        int i = 0;
        while (i < source->successors.size && source->successors.at[i] != target) i++;
        if (i == source->successors.size) PUSH(source->successors, target);
    }
    free(booleans.at);
}

/* Looks for one state that escapes from `source`. */
static void probe(Frames *frames, Location *source) {
    bool is_start = source == &analysis.start;
    cooper_ctx *ctx = is_start ? frames->system->initial : frames->system->later;
    Time time = is_start ? NOW : THEN;
    put(&query, is_start ? "(and true" : "(and (not " SWITCH ") %s", frames->depth, source->guess[NOW].at);
    for (int i = 0; i < source->successors.size; i++)
        put(&query, " (not %s)", source->successors.at[i]->guess[time].at);
    put(&query, ")");
    source->is_closed = !satisfiable(ctx, take(&query));
    if (!source->is_closed) admit(frames->system, source, ctx, time);
}

static Location *first_open_location(void) {
    if (!analysis.start.is_closed) return &analysis.start;
    for (int i = 0; i < analysis.locations.size; i++)
        if (!analysis.locations.at[i]->is_closed) return analysis.locations.at[i];
    return NULL;
}

static void merge_all_locations(void) {
    for (int i = 0; i < analysis.locations.size; i++) {
        Location *old = analysis.locations.at[i];
        void *parts[] = {old->booleans.at,   old->bounds.at,      old->equations.at, old->successors.at,
                         old->guess[NOW].at, old->guess[THEN].at, old};
        for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) free(parts[k]);
    }
    analysis.locations.size = analysis.start.successors.size = 0;
    analysis.start.is_closed = false;
    analysis.ignores_booleans = true;
}

static void conclude(Frames *frames) {
    Text invariant = {0};
    put(&invariant, analysis.locations.size ? "(or" : "(or false");
    for (int i = 0; i < analysis.locations.size; i++) {
        const char *guess = analysis.locations.at[i]->guess[NOW].at;
        char *simpler = checked(cooper_eliminate(timed(frames->system->initial), guess, ""));
        put(&invariant, "\n    %s", simpler);
        free(simpler);
    }
    put(&invariant, ")");
    start_over_with(frames, invariant.at);
    analysis.is_over = true;
}

/* The two take turns of growing length, so that neither can starve the other. */
bool guess_invariants(Frames *frames) {
    if (analysis.is_over || frames->system->integers.size > MOST_INTEGERS) return false;
    if (frames->queries < HEAD_START + 4 * analysis.turn) return false;
    if (!analysis.turn) mine_candidates(frames->system);
    analysis.turn = frames->queries;
    for (long probes = 0; probes < 4 * analysis.turn && !analysis.is_over; probes++) {
        if (analysis.locations.size > MOST_LOCATIONS) merge_all_locations();
        Location *source = first_open_location();
        if (source) probe(frames, source);
        else conclude(frames);
    }
    return frames->fact != NULL;
}
