/*
 * Formulas and pre-images as cubes.
 *
 * A path is one way through the disjunctions, the cases and the choices of processes; the literals that it meets make
 * a cube. The functions here follow one path, and ask `choose` at each fork. They are run again until none is left.
 */
#include "protocol.h"

enum { EFFORT_PER_PATH = 30 };

typedef struct { int taken, count; } Fork;
typedef struct { const Tree *formula; bool is_positive; Binding binding; } Universal;
typedef enum { NO, YES, OPEN } Status;

static LIST(Fork) forks;
static int forks_passed;
static LIST(Atom *) narrowed;       /* the atoms whose `on_path` is not all outcomes */
static LIST(Universal) universals; /* they wait until the path has all its processes */
static int processes;
static bool is_fixed, is_truncated;

static int choose(int count) {
    if (count == 1) return 0;
    if (forks_passed == forks.size) PUSH(forks, ((Fork){0, count}));
    return forks.at[forks_passed++].taken;
}

static void clear_path(void) {
    for (int i = 0; i < narrowed.size; i++) narrowed.at[i]->on_path = narrowed.at[i]->all;
    narrowed.size = universals.size = forks_passed = 0;
}

static bool next_path(void) {
    clear_path();
    spend(EFFORT_PER_PATH);
    stats.searching += EFFORT_PER_PATH;
    while (forks.size && ++forks.at[forks.size - 1].taken == forks.at[forks.size - 1].count) forks.size--;
    return forks.size > 0;
}

/* A process of the path, or a new one; -1 if there is no room for that. */
static int choose_process(void) {
    int process = choose(processes + !is_fixed);
    if (process == MAX_PROCESSES) return is_truncated = true, -1;
    if (process == processes) processes++;
    return process;
}

static bool narrow(Literal literal) {
    Atom *atom = literal.atom;
    if (!atom) return literal.outcomes;
    if (atom->on_path == atom->all && (atom->all & ~literal.outcomes)) PUSH(narrowed, atom);
    atom->on_path &= literal.outcomes;
    return atom->on_path != 0;
}

static Status status_of(const Tree *formula, Binding *binding);
static bool assume(const Tree *formula, bool is_positive, Binding *binding);

/* The branch of `term` that the path takes. It is NULL if the path ends, or if it would have to fork and may not. */
static const Tree *branch_of(const Tree *term, Binding *binding, bool may_fork) {
    while (term->op == ITE) {
        Status status = status_of(term->args[0], binding);
        if (status == OPEN) {
            if (!may_fork) return NULL;
            status = choose(2) ? YES : NO;
            if (!assume(term->args[0], status == YES, binding)) return NULL;
        }
        term = term->args[status == YES ? 1 : 2];
    }
    return term;
}

/* Adds `factor` times `term` to `sum`. The factor is a multiple of the term's `clearing`. */
static bool add_term(Sum *sum, const Tree *term, Number factor, Binding *binding, bool may_fork) {
    if (!(term = branch_of(term, binding, may_fork))) return false;
    if (term->op == READ) return add_summand(sum, cell_read(term, binding), factor), true;
    if (term->op == SUM)
        return add_term(sum, term->args[0], factor, binding, may_fork) &&
               add_term(sum, term->args[1], factor, binding, may_fork);
    factor = multiply(term->denominator == 1 ? factor : factor / term->denominator, term->numerator);
    if (term->op == SCALE) return add_term(sum, term->args[0], factor, binding, may_fork);
    sum->constant = add(sum->constant, factor);
    return true;
}

/* The place of the set bit that has `skipped` others below it. */
static int nth_bit(unsigned bits, int skipped) {
    while (skipped--) bits &= bits - 1;
    return count_bits(~bits & (bits - 1));
}

/* Replaces finite cells by their values, one path for each, until what is left of `sum` can be an atom. */
static bool split_values(Sum *sum, bool may_fork) {
    for (int i = sum->size - 1; i >= 0 && sum->size > 1; i--) {
        Summand summand = sum->summands[i];
        Atom *atom = summand.cell->atom;
        if (!atom) continue;
        if (!may_fork && count_bits(atom->on_path) > 1) return false;
        int value = nth_bit(atom->on_path, choose(count_bits(atom->on_path)));
        narrow((Literal){atom, 1u << value});
        sum->constant = add(sum->constant, multiply(summand.coefficient, summand.cell->variable->sort->low + value));
        add_summand(sum, summand.cell, -summand.coefficient);
    }
    return true;
}

static bool literal_of(const Tree *comparison, bool is_positive, Binding *binding, bool may_fork, Literal *literal) {
    const Tree *left = comparison->args[0], *right = comparison->args[1];
    unsigned relation = is_positive ? comparison->relation : comparison->relation ^ ANY_SIGN;
    Sum sum;
    start_sum(&sum, 0, 0);
    if (!add_term(&sum, left, comparison->clearing, binding, may_fork) ||
        !add_term(&sum, right, -comparison->clearing, binding, may_fork) || !split_values(&sum, may_fork))
        return false;
    *literal = compare_sum(&sum, relation);
    return true;
}

/* Whether the path so far decides `formula`. */
static Status status_of(const Tree *formula, Binding *binding) {
    Literal literal;
    Status status = formula->op == AND, part;
    switch (formula->op) {
    case SAME: return binding->at[formula->slots[0]] == binding->at[formula->slots[1]];
    case NOT: return part = status_of(formula->args[0], binding), part == OPEN ? OPEN : !part;
    case COMPARE:
        if (!literal_of(formula, true, binding, false, &literal)) return OPEN;
        if (!literal.atom) return literal.outcomes != 0;
        return !(literal.atom->on_path & literal.outcomes) ? NO
               : literal.atom->on_path & ~literal.outcomes ? OPEN
                                                           : YES;
    case AND:
    case OR:
        for (int i = 0; i < formula->count; i++) {
            part = status_of(formula->args[i], binding);
            if (part == OPEN) status = OPEN;
            else if (part == (formula->op == OR)) return part;
        }
        return status;
    default: return OPEN;
    }
}

static bool assume_one(const Tree *junction, bool is_positive, Binding *binding) {
    int open = 0;
    for (int i = 0; i < junction->count; i++) {
        Status status = status_of(junction->args[i], binding);
        if (status == (Status)is_positive) return true;
        open += status == OPEN;
    }
    for (int i = 0, skipped = open ? choose(open) : 0; i < junction->count; i++)
        if (status_of(junction->args[i], binding) == OPEN && !skipped--)
            return assume(junction->args[i], is_positive, binding);
    return false;
}

static bool assume_at(const Tree *quantifier, bool is_positive, Binding binding, int process) {
    binding.at[quantifier->slots[0]] = (signed char)process;
    return process >= 0 && assume(quantifier->args[0], is_positive, &binding);
}

/* Adds `formula`, or its negation, to the path. Returns false if that ends it. */
static bool assume(const Tree *formula, bool is_positive, Binding *binding) {
    Literal literal;
    switch (formula->op) {
    case SAME: return status_of(formula, binding) == (Status)is_positive;
    case NOT: return assume(formula->args[0], !is_positive, binding);
    case COMPARE: return literal_of(formula, is_positive, binding, true, &literal) && narrow(literal);
    case AND:
    case OR:
        if ((formula->op == OR) == is_positive) return assume_one(formula, is_positive, binding);
        for (int i = 0; i < formula->count; i++)
            if (!assume(formula->args[i], is_positive, binding)) return false;
        return true;
    default:
        if ((formula->op == EXISTS) == is_positive) return assume_at(formula, is_positive, *binding, choose_process());
        PUSH(universals, ((Universal){formula, is_positive, *binding}));
        return true;
    }
}

/* Processes that these instances bring in are not ranged over, or the path might have no end. */
static bool assume_universals(void) {
    if (!processes && universals.size) processes++;
    for (int i = 0, count = processes; i < universals.size; i++) {
        Universal universal = universals.at[i];
        for (int process = 0; process < count; process++)
            if (!assume_at(universal.formula, universal.is_positive, universal.binding, process)) return false;
    }
    return true;
}

/* Adds that `literal` holds after the step. `*is_changed` is set if it then reads other cells or values. */
static bool assume_after(Literal literal, const Transition *transition, Binding *binding, bool *is_changed) {
    const Atom *atom = literal.atom;
    Number factor = 1;
    Sum sum;
    for (int i = 0; i < atom->size; i++) {
        const Tree *update = transition->updates[atom->summands[i].cell->variable->id];
        if (update) factor = lcm(factor, update->clearing);
    }
    start_sum(&sum, multiply(atom->constant, factor), multiply(atom->modulus, factor));
    for (int i = 0; i < atom->size; i++) {
        Cell *cell = atom->summands[i].cell;
        Number coefficient = multiply(atom->summands[i].coefficient, factor);
        const Tree *value = transition->updates[cell->variable->id];
        if (!value) {
            add_summand(&sum, cell, coefficient);
            continue;
        }
        memcpy(binding->at + FIRST_BOUND, cell->at, MAX_ARITY);
        if (!(value = branch_of(value, binding, true)) || !add_term(&sum, value, coefficient, binding, true))
            return false;
        *is_changed |= value->op != READ || cell_read(value, binding) != cell;
    }
    split_values(&sum, true);
    if (!atom->is_finite) return narrow(compare_sum(&sum, literal.outcomes));
    /* The new value is one of a set. */
    Number low = atom->summands[0].cell->variable->sort->low, constant = add(sum.constant, -low);
    if (!sum.size) return constant >= 0 && constant < MAX_VALUES && (literal.outcomes >> constant & 1);
    bool is_finite = sum.summands[0].cell->atom;
    int count = count_bits(literal.outcomes), first = is_finite ? 0 : choose(count);
    Literal any = {NULL, 0};
    for (int i = first; i < (is_finite ? count : first + 1); i++) {
        sum.constant = constant - nth_bit(literal.outcomes, i);
        Literal one = compare_sum(&sum, EQUAL);
        any = (Literal){one.atom, any.outcomes | one.outcomes};
    }
    return narrow(any);
}

/* The union of two cubes that differ in one literal at most, or NULL. */
static Cube *united(const Cube *a, const Cube *b) {
    static Literals literals;
    int differences = literals.size = 0;
    if (a->size != b->size || a->processes != b->processes) return NULL;
    for (int i = 0; i < a->size; i++) {
        Literal literal = {a->literals[i].atom, a->literals[i].outcomes | b->literals[i].outcomes};
        differences += a->literals[i].outcomes != b->literals[i].outcomes;
        if (literal.atom != b->literals[i].atom || differences > 1) return NULL;
        if (literal.outcomes != literal.atom->all) PUSH(literals, literal);
    }
    return new_cube(a->processes, literals.at, literals.size);
}

static void drop_loose_bounds(Literals *literals) {
    for (int i = literals->size - 1; i >= 0; i--) {
        bool is_loose = false;
        for (int k = 0; !literals->at[i].atom->is_finite && k < literals->size; k++)
            is_loose |= k != i && is_tighter(literals->at[k], literals->at[i]);
        if (is_loose) literals->at[i] = literals->at[--literals->size];
    }
}

/* Appends the cube of the path, without its inputs. */
static void emit(Step step, Preimages *results) {
    static Literals literals;
    literals.size = 0;
    for (int i = 0; i < narrowed.size; i++)
        if (narrowed.at[i]->has_input && !narrowed.at[i]->is_finite)
            PUSH(literals, ((Literal){narrowed.at[i], narrowed.at[i]->on_path}));
    if (literals.size) {
        Cubes cases = eliminate_inputs(literals);
        if (!cases.size) return;
        const Cube *chosen = cases.at[choose(cases.size)];
        for (int i = 0; i < chosen->size; i++)
            if (!narrow(chosen->literals[i])) return;
    }
    literals.size = 0;
    for (int i = 0; i < narrowed.size; i++)
        if (!narrowed.at[i]->has_input) PUSH(literals, ((Literal){narrowed.at[i], narrowed.at[i]->on_path}));
    drop_loose_bounds(&literals);
    Cube *cube = new_cube(processes, literals.at, literals.size);
    for (Cube *both; results->size; results->size--, cube = both) {
        Preimage last = results->at[results->size - 1];
        if (last.step.transition != step.transition || memcmp(last.step.parameters, step.parameters, MAX_PARAMETERS))
            break;
        if (!(both = united(last.cube, cube))) break;
        free_cube(last.cube);
        free_cube(cube);
    }
    PUSH(*results, ((Preimage){cube, step}));
}

bool cubes_of(const Tree *formula, int size, Preimages *results) {
    is_fixed = size > 0;
    is_truncated = false;
    do {
        Binding binding = {{0}};
        processes = size;
        if (assume(formula, true, &binding) && assume_universals()) emit((Step){0}, results);
    } while (next_path());
    return !is_truncated;
}

static bool is_written(const Atom *atom, const Transition *transition) {
    for (int i = 0; i < atom->size; i++)
        if (transition->updates[atom->summands[i].cell->variable->id]) return true;
    return false;
}

/* Follows one path back from `cube`, whose first `written` literals are those that the step may change. */
static bool follow_path(Literals cube, int written, Step *step) {
    Binding binding = {{0}};
    bool is_changed = false;
    for (int i = 0; i < step->transition->parameters; i++) {
        int process = choose_process();
        if (process < 0 || memchr(binding.at, process, (size_t)i)) return false;
        step->parameters[i] = binding.at[i] = (signed char)process;
    }
    for (int i = written; i < cube.size; i++) narrow(cube.at[i]);
    for (int i = 0; i < written; i++)
        if (!assume_after(cube.at[i], step->transition, &binding, &is_changed)) return false;
    return is_changed && assume(step->transition->guard, true, &binding) && assume_universals();
}

bool preimages_of(const Cube *cube, int size, Preimages *results) {
    static Literals sorted;
    is_fixed = size > 0;
    is_truncated = false;
    for (int t = 0; t < model.transitions.size; t++) {
        Step step = {.transition = &model.transitions.at[t]};
        sorted.size = 0;
        for (int i = 0; i < cube->size; i++)
            if (is_written(cube->literals[i].atom, step.transition)) PUSH(sorted, cube->literals[i]);
        int written = sorted.size;
        if (!written) continue;
        for (int i = 0; i < cube->size; i++)
            if (!is_written(cube->literals[i].atom, step.transition)) PUSH(sorted, cube->literals[i]);
        do {
            processes = is_fixed ? size : cube->processes;
            if (follow_path(sorted, written, &step)) emit(step, results);
        } while (next_path());
    }
    return !is_truncated;
}

static void collect_literals(const Tree *formula, Binding binding) {
    Literal literal;
    for (int i = 0; formula->op == AND && i < formula->count; i++) collect_literals(formula->args[i], binding);
    for (signed char p = 0; formula->op == FORALL && p < processes; p++) {
        binding.at[formula->slots[0]] = p;
        collect_literals(formula->args[0], binding);
    }
    if (formula->op != COMPARE || !literal_of(formula, true, &binding, false, &literal)) return;
    if (literal.atom && (literal.atom->on_path & literal.outcomes)) narrow(literal);
}

const Cube *initial_literals(int count) {
    static Cube *known[MAX_PROCESSES + 1];
    if (known[count]) return known[count];
    Preimages result = {0};
    processes = count;
    collect_literals(model.initial, (Binding){{0}});
    emit((Step){0}, &result);
    clear_path();
    known[count] = result.at[0].cube;
    free(result.at);
    return known[count];
}
