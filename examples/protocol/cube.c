/* Cells, atoms, literals and cubes. Cells and atoms are made once, so they are compared by address. */
#include "protocol.h"

/* What cubes and atoms may take. With the samples and the library, a run then stays under 1 GiB. */
#define MAX_BYTES (400u << 20)

/* What a renaming makes of an atom. */
struct Image { Atom *atom; bool is_negated; };

static size_t bytes_in_use;

static void *take_bytes(size_t size) {
    if ((bytes_in_use += size) > MAX_BYTES) give_up("memory limit reached");
    return allocate(size, 1);
}

int count_bits(uint64_t bits) {
    int count = 0;
    for (; bits; bits &= bits - 1) count++;
    return count;
}

static Atom *new_atom(const Summand *summands, int size, Number constant, Number modulus) {
    static int count;
    Atom *atom = take_bytes(sizeof *atom + (size_t)size * sizeof *summands);
    unsigned processes = 0;
    *atom = (Atom){.all = ANY_SIGN, .id = count++, .is_ordered = !modulus, .size = size};
    atom->constant = constant;
    atom->modulus = modulus;
    for (int i = 0; i < size; i++) {
        const Variable *variable = (atom->summands[i] = summands[i]).cell->variable;
        for (int k = 0; k < variable->arity; k++) processes |= 1u << summands[i].cell->at[k];
        atom->is_real |= variable->sort->kind == REAL;
        atom->is_ordered &= is_numeric(variable->sort);
        atom->has_input |= variable->role == INPUT;
    }
    for (signed char p = 0; p < MAX_PROCESSES; p++)
        if (processes >> p & 1) atom->processes[atom->process_count++] = p;
    atom->last_process = atom->process_count ? atom->processes[atom->process_count - 1] : -1;
    const Sort *sort = summands[0].cell->variable->sort;
    atom->is_finite = is_finite(sort);
    atom->is_difference = summands[0].coefficient == 1 && (size == 1 || (size == 2 && summands[1].coefficient == -1));
    if (modulus) atom->is_difference = false, atom->all = EQUAL | GREATER;
    if (atom->is_finite) atom->all = ~0u >> (MAX_VALUES - 1 - (sort->high - sort->low));
    if (atom->is_difference && size == 2 && !constant && summands[0].cell->variable == model.identity &&
        summands[1].cell->variable == model.identity)
        atom->all = UNEQUAL;
    atom->on_path = atom->all;
    return atom;
}

Cell *cell_at(const Variable *variable, const signed char *processes) {
    enum { MOST = MAX_PROCESSES * MAX_PROCESSES * MAX_PROCESSES };
    static const int counts[MAX_ARITY + 1] = {1, MAX_PROCESSES, MAX_PROCESSES * MAX_PROCESSES, MOST};
    static Cell ***cells;
    if (!cells) cells = allocate((size_t)model.variables.size, sizeof *cells);
    if (!cells[variable->id]) cells[variable->id] = allocate((size_t)counts[variable->arity], sizeof **cells);
    int place = 0;
    for (int i = 0; i < variable->arity; i++) place = place * MAX_PROCESSES + processes[i];
    Cell *cell = cells[variable->id][place];
    if (cell) return cell;
    cell = cells[variable->id][place] = allocate(1, sizeof *cell);
    /* The processes come last in a sum, so that it reads Owner = p and not p = Owner. */
    cell->id = (variable == model.identity ? model.variables.size : variable->id) * MOST + place;
    cell->variable = variable;
    for (int i = 0; i < variable->arity; i++) cell->at[i] = processes[i];
    if (is_finite(variable->sort)) cell->atom = new_atom(&(Summand){cell, 1}, 1, 0, 0);
    return cell;
}

Cell *cell_read(const Tree *read, const Binding *binding) {
    signed char processes[MAX_ARITY];
    for (int i = 0; i < read->variable->arity; i++) processes[i] = binding->at[read->slots[i]];
    return cell_at(read->variable, processes);
}

void start_sum(Sum *sum, Number constant, Number modulus) {
    sum->constant = constant;
    sum->modulus = modulus;
    sum->size = 0;
}

void add_summand(Sum *sum, Cell *cell, Number coefficient) {
    Summand *at = sum->summands, *end = at + sum->size;
    while (at < end && at->cell->id < cell->id) at++;
    if (at < end && at->cell == cell) {
        at->coefficient = add(at->coefficient, coefficient);
        if (!at->coefficient) memmove(at, at + 1, (size_t)(end - at - 1) * sizeof *at), sum->size--;
    } else if (coefficient) {
        if (sum->size++ == MAX_SUMMANDS) give_up("a sum has over 32 variables");
        for (; end > at; end--) *end = end[-1];
        *at = (Summand){cell, coefficient};
    }
}

static uint64_t hash_sum(const Summand *summands, int size, Number constant) {
    uint64_t hash = (uint64_t)constant;
    for (int i = 0; i < size; i++)
        hash = (hash * 31 + (uint64_t)summands[i].cell->id + ((uint64_t)summands[i].coefficient << 24)) *
               0x9E3779B97F4A7C15u;
    return hash >> 32;
}

/* Open addressing. The capacity is a power of two, and at least half of the entries are free. */
static struct { Atom **at; size_t size, capacity; } atoms;

static Atom **entry_for(const Summand *summands, int size, Number constant, Number modulus) {
    for (uint64_t hash = hash_sum(summands, size, constant);; hash++) {
        Atom **entry = &atoms.at[hash & (atoms.capacity - 1)], *atom = *entry;
        if (!atom) return entry;
        bool is_same = atom->size == size && atom->constant == constant && atom->modulus == modulus;
        for (int i = 0; is_same && i < size; i++)
            is_same =
                atom->summands[i].cell == summands[i].cell && atom->summands[i].coefficient == summands[i].coefficient;
        if (is_same) return entry;
    }
}

static Atom *atom_for(const Sum *sum) {
    if (2 * atoms.size >= atoms.capacity) {
        Atom **old = atoms.at;
        size_t count = atoms.capacity;
        atoms.at = allocate(atoms.capacity = count ? 2 * count : 256, sizeof *atoms.at);
        for (size_t i = 0; i < count; i++)
            if (old[i]) *entry_for(old[i]->summands, old[i]->size, old[i]->constant, old[i]->modulus) = old[i];
        free(old);
    }
    Atom **entry = entry_for(sum->summands, sum->size, sum->constant, sum->modulus);
    if (!*entry) *entry = new_atom(sum->summands, sum->size, sum->constant, sum->modulus), atoms.size++;
    return *entry;
}

static Number remainder_of(Number value, Number modulus) {
    return modulus ? (value % modulus + modulus) % modulus : value;
}

static void reduce_coefficients(Sum *sum) {
    int size = 0;
    for (int i = 0; i < sum->size; i++) {
        Number coefficient = remainder_of(sum->summands[i].coefficient, sum->modulus);
        if (coefficient) sum->summands[size++] = (Summand){sum->summands[i].cell, coefficient};
    }
    sum->size = size;
    sum->constant = remainder_of(sum->constant, sum->modulus);
}

Literal compare_sum(Sum *sum, unsigned relation) {
    if (sum->modulus) reduce_coefficients(sum);
    if (!sum->size) return (Literal){NULL, relation & sign_of(sum->constant)};
    Summand first = sum->summands[0];
    if (first.cell->atom) {
        const Sort *sort = first.cell->variable->sort;
        unsigned values = 0;
        for (Number value = sort->low; value <= sort->high; value++)
            if (relation & sign_of(remainder_of(add(multiply(first.coefficient, value), sum->constant), sum->modulus)))
                values |= 1u << (value - sort->low);
        return (Literal){first.cell->atom, values};
    }
    Number divisor = sum->modulus ? 1 : llabs(first.coefficient);
    for (int i = 1; i <= sum->size && divisor > 1; i++)
        divisor = gcd(divisor, i < sum->size ? sum->summands[i].coefficient : sum->constant);
    if (first.coefficient < 0) divisor = -divisor, relation = converse(relation);
    for (int i = 0; i < sum->size && divisor != 1; i++) sum->summands[i].coefficient /= divisor;
    if (divisor != 1) sum->constant /= divisor;
    Atom *atom = atom_for(sum);
    return (Literal){atom, relation & atom->all};
}

void sum_of(const Atom *atom, Sum *sum) {
    start_sum(sum, atom->constant, atom->modulus);
    sum->size = atom->size;
    memcpy(sum->summands, atom->summands, (size_t)atom->size * sizeof *atom->summands);
}

static struct Image image_of(const Atom *atom, const signed char *renaming) {
    Sum sum;
    start_sum(&sum, atom->constant, atom->modulus);
    for (int i = 0; i < atom->size; i++) {
        const Cell *cell = atom->summands[i].cell;
        signed char at[MAX_ARITY];
        for (int k = 0; k < cell->variable->arity; k++) at[k] = renaming[cell->at[k]];
        add_summand(&sum, cell_at(cell->variable, at), atom->summands[i].coefficient);
    }
    if (atom->is_finite) return (struct Image){sum.summands[0].cell->atom, false};
    Literal positive = compare_sum(&sum, GREATER);
    return (struct Image){positive.atom, positive.outcomes != GREATER};
}

Literal rename_literal(Literal literal, const signed char *renaming) {
    Atom *atom = literal.atom;
    if (!atom->process_count) return literal;
    struct Image image;
    if (atom->process_count > 2) {
        image = image_of(atom, renaming);
    } else {
        bool is_pair = atom->process_count == 2;
        if (!atom->images) atom->images = take_bytes(sizeof image * MAX_PROCESSES * (is_pair ? MAX_PROCESSES : 1));
        struct Image *kept = &atom->images[renaming[atom->processes[0]]];
        if (is_pair) kept += MAX_PROCESSES * renaming[atom->processes[1]];
        if (!kept->atom) *kept = image_of(atom, renaming);
        image = *kept;
    }
    return (Literal){image.atom, image.is_negated ? converse(literal.outcomes) : literal.outcomes};
}

static bool precedes(const Atom *a, const Atom *b) {
    if (a->last_process != b->last_process) return a->last_process < b->last_process;
    return a->is_finite != b->is_finite ? a->is_finite : a->id < b->id;
}

static size_t bytes_of(int size) { return sizeof(Cube) + (size_t)size * sizeof(Literal); }

Cube *new_cube(int processes, const Literal *literals, int size) {
    Cube *cube = take_bytes(bytes_of(size));
    cube->processes = processes;
    cube->size = size;
    for (int i = 0; i < size; i++) {
        const Atom *atom = literals[i].atom;
        int place = i;
        for (; place && precedes(atom, cube->literals[place - 1].atom); place--)
            cube->literals[place] = cube->literals[place - 1];
        cube->literals[place] = literals[i];
        if (!atom->is_finite) continue;
        unsigned id = (unsigned)atom->summands[0].cell->variable->id, shift = id / 2 * 5 % 64;
        uint64_t excluded = atom->all & ~literals[i].outcomes;
        cube->excluded[id % 2] |= excluded << shift | excluded >> 1 >> (63 - shift);
    }
    return cube;
}

void free_cube(Cube *cube) {
    bytes_in_use -= bytes_of(cube->size);
    free(cube);
}

static const Tree *finite_tree(Literal literal) {
    const Cell *cell = literal.atom->summands[0].cell;
    const Sort *sort = cell->variable->sort;
    unsigned others = literal.atom->all & ~literal.outcomes;
    bool is_negative = count_bits(others) < count_bits(literal.outcomes);
    Trees parts = {0};
    for (Number value = sort->low; value <= sort->high; value++)
        if ((is_negative ? others : literal.outcomes) >> (value - sort->low) & 1)
            PUSH(parts, comparison((Token){"", 0}, read_at(cell->variable, cell->at), is_negative ? UNEQUAL : EQUAL,
                                   number(sort, value, 1)));
    return junction(is_negative ? AND : OR, parts);
}

const Tree *literal_tree(Literal literal) {
    const Atom *atom = literal.atom;
    if (atom->is_finite) return finite_tree(literal);
    const Token nowhere = {"", 0};
    const Tree *sides[2] = {NULL, NULL};
    for (int i = 0; i < atom->size; i++) {
        Summand summand = atom->summands[i];
        const Tree *term = read_at(summand.cell->variable, summand.cell->at), **side = &sides[summand.coefficient < 0];
        if (llabs(summand.coefficient) > 1)
            term = times(nowhere, term, number(&model.integer, llabs(summand.coefficient), 1));
        *side = *side ? plus(nowhere, *side, term) : term;
    }
    const Sort *sort = sides[0]->sort;
    if (atom->modulus) {
        const Tree *wanted = number(&model.integer, remainder_of(-atom->constant, atom->modulus), 1);
        return comparison(nowhere, modulo(sides[0], atom->modulus), literal.outcomes == EQUAL ? EQUAL : UNEQUAL,
                          wanted);
    }
    if (!sides[1]) {
        sides[1] = number(sort, -atom->constant, 1);
    } else if (atom->constant) {
        const Tree **side = &sides[atom->constant < 0];
        *side = plus(nowhere, *side, number(&model.integer, llabs(atom->constant), 1));
    }
    return comparison(nowhere, sides[0], literal.outcomes, sides[1]);
}
