/*
 * The fixpoint test: is a cube within the union of others, each under any renaming of its processes to the cube's?
 *
 * Most cubes imply one of the others, which the facts show. For the rest, each instance of another cube that the facts
 * do not contradict leaves a residue: the literals that they do not decide. The cube is covered if it implies the
 * disjunction of the residues, and the library decides that.
 */
#include "protocol.h"

/* A residue with more finite literals than this hardly ever helps. Leaving it out costs a node at worst. */
enum { MAX_FINITE_IN_RESIDUE = 3 };
/* Partial renamings that are tried for one cube. There can be factorially many; giving up costs a node too. */
enum { MAX_RENAMINGS = 1000 };

typedef struct { int other, start, end; } Residue; /* its literals are a stretch of `open` */

static struct {
    const Cube *cube, *other;
    int place, renamings; /* of `other` */
    Renaming renaming;
    Literals open, pool;
    LIST(Residue) residues;
} match;

/* Whether the renaming of the first `mapped` processes extends to one that the facts imply, from literal `next` on. */
static bool extends_implied(int next, int mapped, unsigned taken) {
    const Cube *other = match.other;
    for (; next < other->size && other->literals[next].atom->last_process < mapped; next++) {
        Literal literal = rename_literal(other->literals[next], match.renaming);
        stats.searching++;
        if (outcomes_of(literal.atom) & ~literal.outcomes) return false;
    }
    if (next == other->size || ++match.renamings > MAX_RENAMINGS) return next == other->size;
    for (int process = 0; process < match.cube->processes; process++) {
        match.renaming[mapped] = (signed char)process;
        if (!(taken >> process & 1) && extends_implied(next, mapped + 1, taken | 1u << process)) return true;
    }
    return false;
}


static bool fits(const Cube *other) { return other->processes <= match.cube->processes; }

static bool is_implied(const Cube *other) {
    const uint64_t *excluded = match.cube->excluded;
    if ((other->excluded[0] & ~excluded[0]) | (other->excluded[1] & ~excluded[1]) || !fits(other)) return false;
    match.other = other;
    match.renamings = 0;
    return extends_implied(0, 0, 0);
}

bool implies(const Cube *cube, const Cube *other) {
    match.cube = cube;
    if ((other->excluded[0] & ~cube->excluded[0]) | (other->excluded[1] & ~cube->excluded[1])) return false;
    return !load_facts(cube) || is_implied(other);
}

bool is_subsumed(const Cube *cube, Cubes others, Places *used) {
    match.cube = cube;
    used->size = 0;
    if (!load_facts(cube)) return true;
    stats.searching += others.size / 4;
    spend(others.size / 4 + 1);
    for (int i = 0; i < others.size; i++)
        if (is_implied(others.at[i])) return PUSH(*used, i), true;
    return false;
}

static void collect_residues(int next, int mapped, unsigned taken, int finite) {
    const Cube *other = match.other;
    int before = match.open.size;
    bool is_possible = ++match.renamings <= MAX_RENAMINGS;
    for (; is_possible && next < other->size && other->literals[next].atom->last_process < mapped; next++) {
        Literal literal = rename_literal(other->literals[next], match.renaming);
        unsigned left = outcomes_of(literal.atom);
        stats.searching++;
        if (!(left & ~literal.outcomes)) continue;
        is_possible = (left & literal.outcomes) && (finite += literal.atom->is_finite) <= MAX_FINITE_IN_RESIDUE;
        if (is_possible) PUSH(match.open, literal);
    }
    if (is_possible && next == other->size) {
        PUSH(match.residues, ((Residue){match.place, match.pool.size, match.pool.size + match.open.size}));
        for (int i = 0; i < match.open.size; i++) PUSH(match.pool, match.open.at[i]);
    }
    for (int process = 0; is_possible && next < other->size && process < match.cube->processes; process++) {
        match.renaming[mapped] = (signed char)process;
        if (!(taken >> process & 1)) collect_residues(next, mapped + 1, taken | 1u << process, finite);
    }
    match.open.size = before;
    spend(1);
}

/*
 * An escape is a value of a finite cell, or an end of the number line for another cell, at which the cube can hold and
 * every literal of a residue that has the cell is false. Those residues can then be left out.
 */
static void open_escapes(Literal literal) {
    literal.atom->escapes = outcomes_of(literal.atom);
    for (int i = 0; i < literal.atom->size; i++) literal.atom->summands[i].cell->escapes = UNEQUAL;
}

/* Rules out the escapes at which `literal` holds. */
static void close_escapes(Literal literal) {
    literal.atom->escapes &= ~literal.outcomes;
    for (int i = 0; !literal.atom->is_finite && i < literal.atom->size; i++) {
        Summand summand = literal.atom->summands[i];
        if (literal.atom->modulus) summand.cell->escapes = 0;
        summand.cell->escapes &= ~(summand.coefficient > 0 ? literal.outcomes : converse(literal.outcomes));
    }
}

static bool has_escape(Residue residue) {
    for (int i = residue.start; i < residue.end; i++) {
        const Atom *atom = match.pool.at[i].atom;
        if (atom->is_finite && atom->escapes) return true;
        for (int k = 0; !atom->is_finite && k < atom->size; k++)
            if (atom->summands[k].cell->escapes) return true;
    }
    return false;
}

static void for_open_literals(void (*action)(Literal)) {
    for (int r = 0; r < match.residues.size; r++)
        for (int i = match.residues.at[r].start; i < match.residues.at[r].end; i++) action(match.pool.at[i]);
}

static void drop_escaped(void) {
    for (int before = -1; match.residues.size && match.residues.size != before;) {
        before = match.residues.size;
        stats.searching += 4 * before;
        for_open_literals(open_escapes);
        for_open_literals(close_escapes);
        for (int i = 0; i < match.cube->size; i++) {
            Literal literal = match.cube->literals[i];
            close_escapes((Literal){literal.atom, literal.atom->all & ~literal.outcomes});
        }
        match.residues.size = 0;
        for (int r = 0; r < before; r++)
            if (!has_escape(match.residues.at[r])) match.residues.at[match.residues.size++] = match.residues.at[r];
    }
}

/* The negation of `residue`, given the finite literals of the cube. */
static cooper_term clause_of(Residue residue, bool *has_sum) {
    static Terms literals;
    literals.size = 0;
    for (int i = residue.start; i < residue.end; i++) {
        Literal literal = match.pool.at[i];
        *has_sum |= !literal.atom->is_finite;
        literal.outcomes =
            (literal.atom->is_finite ? outcomes_of(literal.atom) : literal.atom->all) & ~literal.outcomes;
        PUSH(literals, literal_term(literal));
    }
    return apply_to("or", literals.at, literals.size);
}

static bool ask_library(Places *used) {
    static Terms formulas;
    const Cube *cube = match.cube;
    bool has_sum = needs_arithmetic();
    formulas.size = 0;
    for (int r = 0; r < match.residues.size; r++) PUSH(formulas, clause_of(match.residues.at[r], &has_sum));
    for (int i = 0; has_sum && i < cube->size; i++)
        if (!cube->literals[i].atom->is_finite) PUSH(formulas, literal_term(cube->literals[i]));
    if (has_sum && cube->processes > 1) PUSH(formulas, distinct_processes(cube->processes));
    bool is_covered = !has_model(formulas);
    if (is_covered) {
        Terms core = unsat_core(context());
        for (int r = 0, next = 0; r < match.residues.size && next < core.size; r++) {
            if (formulas.at[r] != core.at[next]) continue;
            next++;
            if (!used->size || used->at[used->size - 1] != match.residues.at[r].other)
                PUSH(*used, match.residues.at[r].other);
        }
    }
    return is_covered;
}

bool is_covered(const Cube *cube, Cubes others, Places *used) {
    if (is_subsumed(cube, others, used)) return stats.subsumed++, true;
    match.residues.size = match.pool.size = 0;
    for (match.place = 0; match.place < others.size; match.place++)
        if (match.renamings = 0, fits(match.other = others.at[match.place])) collect_residues(0, 0, 0, 0);
    drop_escaped();
    if ((!match.residues.size && !needs_arithmetic()) || !ask_library(used)) return false;
    return stats.covered++, true;
}
