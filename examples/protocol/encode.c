/* Literals as terms of the library, and the results of an elimination as literals. */
#include "protocol.h"

/* What a call of the library counts as, in the units of `stats`. */
enum { EFFORT_PER_CALL = 2000, EFFORT_PER_FORMULA = 200 };

/* The term that says that an atom has one of some outcomes. */
struct Encoding { unsigned outcomes; cooper_term term; struct Encoding *next; };

static Table cells; /* by the handles of their constants */

cooper_ctx *context(void) {
    static cooper_ctx *ctx;
    /* In the classic form, a result has no div, and mod only to say that a sum is divisible. */
    if (!ctx) checked(cooper_set_option(ctx = new_context(), "output", "classic"));
    return ctx;
}

cooper_term apply_to(const char *head, cooper_term *args, int count) {
    bool is_and = !strcmp(head, "and");
    if (count < 2 && (is_and || !strcmp(head, "or")))
        return count ? *args : apply_to(is_and ? "true" : "false", NULL, 0);
    return apply(context(), head, (Terms){.at = args, .size = count});
}

cooper_term apply_pair(const char *head, cooper_term a, cooper_term b) {
    return apply_to(head, (cooper_term[]){a, b}, 2);
}

cooper_term new_constant(const char *sort) {
    static int count;
    char name[16];
    sprintf(name, "c%d", count++);
    return keep(context(), temporary(context(), cooper_term_declare(context(), name, sort)));
}

cooper_term integer_term(Number value) { return integer(context(), value); }

cooper_term relate(cooper_term a, unsigned relation, cooper_term b) {
    static const char *const heads[] = {"false", "<", "=", "<=", ">", "distinct", ">=", "true"};
    return relation && relation != ANY_SIGN ? apply_pair(heads[relation], a, b) : apply_to(heads[relation], NULL, 0);
}

static cooper_term constant_of(Cell *cell) {
    if (!cell->constant) {
        cell->constant = new_constant(cell->variable->sort->kind == REAL ? "Real" : "Int");
        *table_entry(&cells, &cell->constant, sizeof cell->constant) = cell;
    }
    return cell->constant;
}

static cooper_term *encoding_of(Atom *atom, unsigned outcomes) {
    struct Encoding **link = &atom->terms;
    while (*link && (*link)->outcomes != outcomes) link = &(*link)->next;
    if (!*link) (*link = allocate(1, sizeof **link))->outcomes = outcomes;
    return &(*link)->term;
}

/*
 * A finite value is a chain of Booleans: it is the first value whose Boolean holds, or else the last. So no axiom is
 * needed to keep it in range.
 */
static cooper_term finite_term(Atom *atom, unsigned outcomes) {
    static LIST(cooper_term *) chains; /* by atom */
    int last = count_bits(atom->all) - 1;
    while (chains.size <= atom->id) PUSH(chains, NULL);
    if (!chains.at[atom->id]) {
        chains.at[atom->id] = allocate((size_t)last, sizeof(cooper_term));
        for (int i = 0; i < last; i++) chains.at[atom->id][i] = new_constant("Bool");
    }
    cooper_term term = apply_to(outcomes >> last & 1 ? "true" : "false", NULL, 0);
    for (int i = last - 1; i >= 0; i--) {
        cooper_term is_this = chains.at[atom->id][i];
        term =
            outcomes >> i & 1 ? apply_pair("or", is_this, term) : apply_pair("and", apply_to("not", &is_this, 1), term);
    }
    return term;
}

static cooper_term sum_term(const Atom *atom, unsigned relation) {
    cooper_term parts[MAX_SUMMANDS];
    for (int i = 0; i < atom->size; i++) {
        parts[i] = constant_of(atom->summands[i].cell);
        if (atom->summands[i].coefficient != 1)
            parts[i] = apply_pair("*", integer_term(atom->summands[i].coefficient), parts[i]);
    }
    cooper_term sum = atom->size == 1 ? *parts : apply_to("+", parts, atom->size);
    if (!atom->modulus) return relate(sum, relation, integer_term(-atom->constant));
    sum = apply_pair("mod", apply_pair("+", sum, integer_term(atom->constant)), integer_term(atom->modulus));
    return relate(sum, relation == EQUAL ? EQUAL : UNEQUAL, integer_term(0));
}

cooper_term literal_term(Literal literal) {
    cooper_term *term = encoding_of(literal.atom, literal.outcomes);
    if (*term) return *term;
    *term = literal.atom->is_finite ? finite_term(literal.atom, literal.outcomes)
                                    : sum_term(literal.atom, literal.outcomes);
    keep(context(), *term);
    return *term;
}

cooper_term distinct_processes(int count) {
    static cooper_term known[MAX_PROCESSES + 1];
    cooper_term processes[MAX_PROCESSES];
    if (known[count]) return known[count];
    for (signed char p = 0; p < count; p++) processes[p] = constant_of(cell_at(model.identity, &p));
    return known[count] = keep(context(), apply_to("distinct", processes, count));
}

bool has_model(Terms formulas) {
    stats.checks++;
    stats.searching += EFFORT_PER_CALL + EFFORT_PER_FORMULA * formulas.size;
    return satisfiable(context(), formulas);
}

static bool has_operator(cooper_term term, const char *head) {
    return !strcmp(temporary_text(cooper_term_head(context(), term)), head);
}

static cooper_term first_argument(cooper_term term) { return list_of(cooper_term_arguments, context(), term).at[0]; }

/* Reads a term, or the left side of a comparison less its right side. Fails on to_int and very large numbers. */
static bool read_sum(cooper_term linear, Sum *sum) {
    Terms parts = list_of(cooper_term_coefficients, context(), linear);
    Number clearing = 1;
    bool is_read = true;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; is_read && i < parts.size; i += 2) {
            int64_t numerator, denominator;
            is_read = cooper_term_to_int64(context(), parts.at[i], &numerator, &denominator) == COOPER_OK &&
                      numerator > INT64_MIN / 4 && numerator < INT64_MAX / 4;
            if (is_read && !pass) clearing = lcm(clearing, denominator);
            if (!is_read || !pass) continue;
            Number coefficient = multiply(numerator, clearing / denominator);
            if (i + 1 == parts.size) {
                sum->constant = coefficient;
                continue;
            }
            cooper_term term =
                has_operator(parts.at[i + 1], "to_real") ? first_argument(parts.at[i + 1]) : parts.at[i + 1];
            Cell *cell = *table_entry(&cells, &term, sizeof term);
            if ((is_read = cell != NULL)) add_summand(sum, cell, coefficient);
        }
    }
    return is_read;
}

/* The k of ((_ divisible k) t), or 0. */
static Number modulus_of(cooper_term term) {
    static const char prefix[] = "(_ divisible ";
    const char *head = temporary_text(cooper_term_head(context(), term));
    Number modulus = strncmp(head, prefix, strlen(prefix)) ? 0 : strtoll(head + strlen(prefix), NULL, 10);
    return modulus <= INT32_MAX ? modulus : 0;
}

/* The literal that `term` is. One that cannot be an atom is read as true, which only adds states. */
static Literal read_literal(cooper_term term) {
    static const char *const heads[] = {"", "<", "=", "<=", ">", "distinct", ">="};
    unsigned flip = has_operator(term, "not") ? ANY_SIGN : 0;
    if (flip) term = first_argument(term);
    Sum sum;
    start_sum(&sum, 0, modulus_of(term));
    if (sum.modulus && read_sum(first_argument(term), &sum)) return compare_sum(&sum, EQUAL ^ flip);
    for (unsigned relation = LESS; relation < ANY_SIGN; relation++) {
        start_sum(&sum, 0, 0);
        if (relation != UNEQUAL && has_operator(term, heads[relation]) && read_sum(term, &sum))
            return compare_sum(&sum, relation ^ flip);
    }
    return (Literal){NULL, EQUAL};
}

static void read_cube(cooper_term conjunction, Cubes *results) {
    Terms conjuncts = list_of(cooper_term_conjuncts, context(), conjunction);
    Literals literals = {0};
    bool is_empty = false;
    for (int i = 0; i < conjuncts.size; i++) {
        Literal literal = read_literal(conjuncts.at[i]);
        is_empty |= !literal.outcomes;
        if (literal.atom) PUSH(literals, literal);
    }
    if (!is_empty) PUSH(*results, new_cube(0, literals.at, literals.size));
    free(literals.at);
}

Cubes eliminate_inputs(Literals literals) {
    static Table known; /* results, by the handle of the formula */
    static Terms conjuncts, inputs;
    conjuncts.size = inputs.size = 0;
    for (int i = 0; i < literals.size; i++) {
        const Atom *atom = literals.at[i].atom;
        PUSH(conjuncts, literal_term(literals.at[i]));
        for (int k = 0; k < atom->size; k++) {
            const Cell *cell = atom->summands[k].cell;
            bool is_new = cell->variable->role == INPUT;
            for (int j = 0; j < inputs.size; j++) is_new &= inputs.at[j] != cell->constant;
            if (is_new) PUSH(inputs, cell->constant);
        }
    }
    cooper_term formula = apply_to("and", conjuncts.at, conjuncts.size);
    Cubes *cubes = *table_entry(&known, &formula, sizeof formula);
    if (!cubes) {
        *table_entry(&known, &formula, sizeof formula) = cubes = allocate(1, sizeof *cubes);
        stats.eliminations++;
        stats.searching += EFFORT_PER_CALL;
        cooper_term result = eliminate(context(), keep(context(), formula), inputs);
        Terms disjuncts = list_of(cooper_term_cubes, context(), result);
        for (int i = 0; i < disjuncts.size; i++) read_cube(disjuncts.at[i], cubes);
    }
    return *cubes;
}
