/*
 * Conjectures. A cube that no sample lies in is probably unreachable, and the fewer its literals, the more it proves.
 *
 * The cheapest subset of a cube's literals without a sample is a hitting set: it must have a literal that is false in
 * each sample. The search knows a few such samples, and learns one more each time that a subset turns out to have one.
 */
#include "protocol.h"

enum {
    MAX_CANDIDATES = 64, /* a subset is the bits of a word */
    /* What a subset costs. Samples say less about numbers than about finite values, and most about few processes. */
    PLAIN_COST = 2,
    ARITHMETIC_COST = 3,
    PROCESS_COST = 1,
    /* With more processes, a bound such as n < 3 mostly counts them, and rests on the same for one more. */
    MAX_COUNTED = 2,
    MAX_COST = 16,     /* a dearer subset is seldom true, and slow to find */
    MAX_VISITS = 20000 /* of subsets, for one guess */
};

static Cubes bans[MAX_PROCESSES + 1]; /* by the size of the instance, or 0 */

static struct {
    Literals candidates;
    unsigned processes[MAX_CANDIDATES]; /* of each, as bits */
    LIST(uint64_t) misses;             /* sets of candidates, of each of which the subset needs one */
    uint64_t counting;                 /* the candidates that compare with a number other than 0 */
    int size, most_processes, visits;
    Boldness boldness;
} pool;

void ban(Cube *cube, int size) { PUSH(bans[size], cube); }

static bool is_banned(const Cube *cube) {
    Cubes banned = bans[pool.size];
    stats.searching += banned.size / 4;
    for (int i = 0; i < banned.size; i++)
        if (implies(banned.at[i], cube)) return true;
    return false;
}

/* The variable, if `atom` compares a label with a number. */
static const Variable *label_in(const Atom *atom) {
    const Variable *variable = atom->summands[0].cell->variable;
    return atom->size == 1 && atom->is_difference && variable->is_label ? variable : NULL;
}

bool is_arithmetic(Literal literal) {
    const Atom *atom = literal.atom;
    bool is_about_processes = true;
    for (int i = 0; i < atom->size; i++) is_about_processes &= atom->summands[i].cell->variable->sort->kind == PROCESS;
    if (atom->is_finite || !atom->is_ordered || label_in(atom)) return atom->modulus != 0;
    if (!atom->is_difference || atom->constant || atom->size == 1) return true;
    return !is_about_processes && literal.outcomes != EQUAL && literal.outcomes != UNEQUAL;
}

static int cost_of(Literal literal) {
    const Atom *atom = literal.atom;
    if (!is_arithmetic(literal)) return PLAIN_COST;
    return ARITHMETIC_COST + (atom->size > 2 ? atom->size - 2 : 0) + (atom->size > 1 && atom->constant);
}

/* The cube of `subset`. `renaming` takes its processes to the first numbers, and the others to those after. */
static Cube *cube_of(uint64_t subset, Renaming renaming) {
    Literal literals[MAX_CANDIDATES];
    unsigned used = 0;
    int size = 0;
    for (int i = 0; i < pool.candidates.size; i++)
        if (subset >> i & 1) used |= pool.processes[i];
    for (int p = 0, inner = 0, outer = count_bits(used); p < MAX_PROCESSES; p++)
        renaming[p] = (signed char)(used >> p & 1 ? inner++ : outer++);
    for (int i = 0; i < pool.candidates.size; i++)
        if (subset >> i & 1) literals[size++] = rename_literal(pool.candidates.at[i], renaming);
    return new_cube(count_bits(used), literals, size);
}

/* The candidates that are false in the sample, or that have a process which it lacks. */
static uint64_t missed_by(const Hit *hit, const Renaming to_cube) {
    Renaming renaming;
    unsigned absent = 0;
    uint64_t missed = 0;
    for (int p = 0; p < MAX_PROCESSES; p++) {
        if (to_cube[p] < hit->processes) renaming[p] = hit->renaming[to_cube[p]];
        else absent |= 1u << p;
    }
    for (int i = 0; i < pool.candidates.size; i++)
        if ((pool.processes[i] & absent) ||
            !sample_satisfies(hit->processes, hit->sample, rename_literal(pool.candidates.at[i], renaming)))
            missed |= (uint64_t)1 << i;
    stats.searching += 3 * pool.candidates.size;
    return missed;
}

/* The cube of `subset` if nothing speaks against it. Otherwise it adds a set that `subset` misses. */
static Cube *vet(uint64_t subset) {
    Renaming renaming;
    Cube *cube = cube_of(subset, renaming);
    Hit hit;
    if (find_sample(cube, pool.size, NULL, &hit)) PUSH(pool.misses, missed_by(&hit, renaming) & ~subset);
    else if (is_banned(cube)) PUSH(pool.misses, ~subset);
    else return cube;
    free_cube(cube);
    return NULL;
}

/* Extends `subset` by candidates from `allowed` that cost `budget` at most. */
static Cube *extend(uint64_t subset, uint64_t allowed, unsigned processes, int budget) {
    uint64_t options = 0;
    bool is_missed = false;
    if (++pool.visits > MAX_VISITS) return NULL;
    stats.searching += 2 + pool.misses.size / 4;
    for (int i = 0; i < pool.misses.size; i++) {
        if (pool.misses.at[i] & subset) continue;
        if (budget < PLAIN_COST) return NULL;
        if (!is_missed || count_bits(pool.misses.at[i] & allowed) < count_bits(options))
            options = pool.misses.at[i] & allowed;
        is_missed = true;
    }
    if (!is_missed) {
        Cube *cube = vet(subset);
        if (cube) return cube;
        options = pool.misses.at[pool.misses.size - 1] & allowed;
    }
    for (int i = 0; i < pool.candidates.size; i++) {
        if (!(options >> i & 1)) continue;
        allowed &= ~((uint64_t)1 << i);
        unsigned more = processes | pool.processes[i];
        int left = budget - cost_of(pool.candidates.at[i]) - PROCESS_COST * count_bits(more ^ processes);
        bool counts = (subset | (uint64_t)1 << i) & pool.counting;
        if (left < 0 || count_bits(more) > pool.most_processes || (counts && count_bits(more) > MAX_COUNTED)) continue;
        Cube *cube = extend(subset | (uint64_t)1 << i, allowed, more, left);
        if (cube) return cube;
    }
    return NULL;
}

static void add_candidate(Literal literal) {
    if (pool.candidates.size == MAX_CANDIDATES || (pool.boldness != ANY_LITERALS && is_arithmetic(literal))) return;
    for (int i = 0; i < pool.candidates.size; i++)
        if (pool.candidates.at[i].atom == literal.atom) return;
    int place = PUSH(pool.candidates, literal);
    pool.processes[place] = 0;
    if (is_arithmetic(literal) && literal.atom->constant) pool.counting |= (uint64_t)1 << place;
    for (int i = 0; i < literal.atom->process_count; i++) pool.processes[place] |= 1u << literal.atom->processes[i];
}

/* x - y < -3 also gives x - y < 0, which holds however far the two have counted. */
static void add_without_constant(Literal literal) {
    const Atom *atom = literal.atom;
    if (atom->is_finite || !atom->is_ordered || !atom->constant || (literal.outcomes & sign_of(atom->constant))) return;
    Sum sum;
    sum_of(atom, &sum);
    sum.constant = 0;
    add_candidate(compare_sum(&sum, converse(sign_of(atom->constant))));
}

/* Lets each literal of `cube` have more outcomes, while no sample appears. */
static Cube *widen(Cube *cube) {
    for (int i = 0; i < cube->size; i++) {
        const Atom *atom = cube->literals[i].atom;
        bool may_widen = atom->is_finite || label_in(atom) || is_arithmetic(cube->literals[i]);
        for (unsigned bit = 1; bit && bit <= atom->all && may_widen; bit <<= 1) {
            unsigned before = cube->literals[i].outcomes;
            if ((before & bit) || !(atom->all & bit) || (before | bit) == atom->all) continue;
            Hit hit;
            cube->literals[i].outcomes = bit;
            bool is_free = !find_sample(cube, pool.size, NULL, &hit);
            cube->literals[i].outcomes = before | bit;
            Cube *wider = is_free ? new_cube(cube->processes, cube->literals, cube->size) : NULL;
            cube->literals[i].outcomes = before;
            if (!wider) continue;
            if (is_banned(wider)) free_cube(wider);
            else free_cube(cube), cube = wider;
        }
    }
    return cube;
}

/* `cube` with the bound in literal `place` at `value`, if nothing speaks against that; or NULL. */
static Cube *with_bound(const Cube *cube, int place, Number value) {
    Literal literals[MAX_CANDIDATES];
    Sum sum;
    Hit hit;
    memcpy(literals, cube->literals, (size_t)cube->size * sizeof *literals);
    sum_of(literals[place].atom, &sum);
    sum.constant = -value;
    literals[place] = compare_sum(&sum, literals[place].outcomes | EQUAL);
    for (int i = 0; i < cube->size; i++)
        if (i != place && literals[i].atom == literals[place].atom) return NULL;
    Cube *wider = new_cube(cube->processes, literals, cube->size);
    if (!find_sample(wider, pool.size, NULL, &hit) && !is_banned(wider)) return wider;
    free_cube(wider);
    return NULL;
}

/* Moves a bound on a label outwards, by bisection, while no sample appears. Without this, each pair takes a node. */
static Cube *widen_label(Cube *cube, int place) {
    Literal literal = cube->literals[place];
    const Variable *label = label_in(literal.atom);
    unsigned side = literal.outcomes & UNEQUAL;
    if (!label || !side || side == UNEQUAL) return cube;
    Number good = -literal.atom->constant, bad = side == GREATER ? label->lowest_label - 1 : label->highest_label + 1;
    Cube *best = cube;
    while (side == GREATER ? good - bad > 1 : bad - good > 1) {
        Number middle = good + (bad - good) / 2;
        Cube *wider = with_bound(cube, place, middle);
        if (wider && best != cube) free_cube(best);
        if (wider) best = wider, good = middle;
        else bad = middle;
    }
    if (best != cube) free_cube(cube);
    return best;
}

static Cube *widen_labels(Cube *cube) {
    Literal literals[MAX_CANDIDATES];
    /* A new atom may sort elsewhere in the cube. */
    memcpy(literals, cube->literals, (size_t)cube->size * sizeof *literals);
    for (int i = 0; i < cube->size; i++) {
        int place = 0;
        while (cube->literals[place].atom != literals[i].atom) place++;
        cube = widen_label(cube, place);
    }
    return cube;
}

Cube *guess(const Cube *cube, int size, Boldness boldness) {
    pool.boldness = boldness;
    pool.candidates.size = pool.misses.size = pool.visits = 0;
    pool.size = size;
    pool.counting = 0;
    pool.most_processes = size ? size : largest_instance();
    if (!pool.most_processes || boldness == NO_CONJECTURES) return NULL;
    for (int i = 0; i < cube->size; i++) add_candidate(cube->literals[i]);
    for (int i = 0; i < cube->size; i++) add_without_constant(cube->literals[i]);
    PUSH(pool.misses, ~(uint64_t)0);
    for (int budget = PLAIN_COST; budget <= MAX_COST; budget++) {
        Cube *found = extend(0, ~(uint64_t)0, 0, budget);
        if (found) return widen_labels(widen(found));
    }
    return NULL;
}
