/* Cubes: the library's conjunctions as lists of literals. All arithmetic is the library's, so numbers have any size. */
#include "reach.h"

/* The bounds that have one form, weakest first. */
typedef LIST(Literal *) Ladder;

/* Gives the new `bound` its rank among those of its form. The greater slack is that of the weaker bound. */
static void rank(cooper_ctx *ctx, Literal *bound) {
    static Table ladders;
    Ladder *ladder = RECORD(ladders, bound->form, Ladder);
    int low = 0, high = ladder->size;
    while (low < high) {
        int middle = (low + high) / 2;
        cooper_term is_weaker = APPLY(ctx, bound->is_strict ? ">=" : ">", ladder->at[middle]->slack, bound->slack);
        if (is_true(ctx, is_weaker)) low = middle + 1;
        else high = middle;
    }
    for (int i = PUSH(*ladder, bound); i >= low; i--) (ladder->at[i] = i > low ? ladder->at[i - 1] : bound)->rank = i;
}

Literal *literal_of(const System *system, cooper_term formula) {
    static Table literals;
    cooper_ctx *ctx = system->ctx;
    Literal *literal = RECORD(literals, formula, Literal);
    if (literal->form) return literal;
    *literal = (Literal){.at = {keep(ctx, formula), keep(ctx, primed(system, formula))}, .form = formula};
    literal->is_tangled = !strncmp(text_of(ctx, formula), "(let ", 5);
    const char *head = temporary_text(cooper_term_head(ctx, formula));
    if (cooper_term_kind(ctx, formula) != COOPER_KIND_OPERATOR || !strchr("<>", *head)) return literal;
    Terms sides = list_of(cooper_term_arguments, ctx, formula);
    literal->form = keep(ctx, *head == '>' ? sides.at[0] : APPLY(ctx, "-", sides.at[0]));
    literal->slack = keep(ctx, APPLY(ctx, "-", sides.at[*head == '<'], sides.at[*head == '>']));
    literal->is_strict = !head[1];
    rank(ctx, literal);
    return literal;
}

Literal *find_literal(Cube cube, cooper_term form) {
    for (int i = 0; i < cube.size; i++)
        if (cube.at[i]->form == form) return cube.at[i];
    return NULL;
}

void add_literal(Cube *cube, Literal *literal) {
    int i = 0;
    while (i < cube->size && cube->at[i]->form != literal->form) i++;
    if (i == cube->size) PUSH(*cube, literal);
    else if (cube->at[i]->rank < literal->rank) cube->at[i] = literal;
}

/* The one or two literals that `conjunct` stands for. */
static const Cube *halves_of(const System *system, cooper_term conjunct) {
    static Table known;
    cooper_ctx *ctx = system->ctx;
    Cube *halves = RECORD(known, conjunct, Cube);
    if (halves->size) return halves;
    bool is_equation = !strcmp(temporary_text(cooper_term_head(ctx, keep(ctx, conjunct))), "=");
    Terms sides = is_equation ? list_of(cooper_term_arguments, ctx, conjunct) : NO_TERMS;
    if (is_equation && is_number(ctx, sides.at[1])) {
        add_literal(halves, literal_of(system, apply(ctx, ">=", sides)));
        add_literal(halves, literal_of(system, apply(ctx, "<=", sides)));
        for (int i = 0; i < halves->size; i++) halves->at[i]->other_half = halves->at[halves->size - 1 - i];
    } else {
        add_literal(halves, literal_of(system, conjunct));
    }
    return halves;
}

void add_formula(Cube *cube, const System *system, cooper_term formula) {
    Terms conjuncts = list_of(cooper_term_conjuncts, system->ctx, formula);
    for (int i = 0; i < conjuncts.size; i++) {
        const Cube *halves = halves_of(system, conjuncts.at[i]);
        for (int k = 0; k < halves->size; k++) add_literal(cube, halves->at[k]);
    }
}

bool add_sum(Cube *cube, const System *system, cooper_term m, const Literal *a, cooper_term n, const Literal *b) {
    cooper_ctx *ctx = system->ctx;
    cooper_term sum = APPLY(ctx, "+", APPLY(ctx, "*", m, a->slack), APPLY(ctx, "*", n, b->slack));
    cooper_term bound = APPLY(ctx, a->is_strict || b->is_strict ? ">" : ">=", sum, integer(ctx, 0));
    if (cooper_term_kind(ctx, bound) != COOPER_KIND_OPERATOR) return false;
    add_literal(cube, literal_of(system, bound));
    return true;
}

Cube copy_without(Cube cube, const Literal *a, const Literal *b) {
    Cube copy = {0};
    for (int i = 0; i < cube.size; i++)
        if (cube.at[i] != a && cube.at[i] != b) PUSH(copy, cube.at[i]);
    return copy;
}

bool subsumes(Cube general, Cube special) {
    for (int i = 0; i < general.size; i++) {
        const Literal *match = find_literal(special, general.at[i]->form);
        if (!match || match->rank < general.at[i]->rank) return false;
    }
    return true;
}

cooper_term conjunction(const System *system, Cube cube, Time time) {
    static Terms parts;
    parts.size = 0;
    for (int i = 0; i < cube.size; i++) PUSH(parts, cube.at[i]->at[time]);
    return apply(system->ctx, "and", parts);
}
