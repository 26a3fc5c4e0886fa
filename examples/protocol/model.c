/* Sorts, variables and transitions, and what the two languages leave implicit about them. */
#include "model.h"

Model model;

static LIST(Updates) pending_updates; /* by transition, until all variables are known */
static const Token nowhere = {"", 0};

void fail(Token token, const char *problem) {
    puts("unknown");
    fflush(stdout);
    reject(&model.source, token.text, token.length, problem);
}

bool spells(Token token, const char *text) {
    return *token.text == *text && !strncmp(token.text, text, (size_t)token.length) && !text[token.length];
}

char *copy_token(Token token) { return memcpy(allocate((size_t)token.length, 1), token.text, (size_t)token.length); }

int line_of(Token token) {
    static const char *counted;
    static int line;
    if (!counted || counted > token.text) counted = model.source.text, line = 1;
    while (counted < token.text) line += *counted++ == '\n';
    return line;
}

Sort *new_sort(const char *name, Kind kind) {
    Sort *sort = allocate(1, sizeof *sort);
    *sort = (Sort){.name = name, .kind = kind};
    PUSH(model.sorts, sort);
    return sort;
}

Variable *new_variable(const char *name, const Sort *sort, Role role, int arity) {
    Variable *variable = allocate(1, sizeof *variable);
    *variable = (Variable){.name = name, .sort = sort, .role = role, .arity = arity, .id = model.variables.size};
    PUSH(model.variables, variable);
    return variable;
}

bool is_finite(const Sort *sort) {
    return sort->kind != PROCESS && sort->has_low && sort->has_high && sort->high - sort->low < MAX_VALUES;
}

bool is_numeric(const Sort *sort) { return sort && sort->kind >= PROCESS; }

void start_model(Source source) {
    model.source = source;
    model.boolean = (Sort){.name = "bool", .kind = BOOLEAN, .has_low = true, .has_high = true, .high = 1};
    model.integer = (Sort){.name = "int", .kind = INTEGER};
    model.real = (Sort){.name = "real", .kind = REAL};
    model.process = (Sort){.name = "proc", .kind = PROCESS};
    model.identity = new_variable("", &model.process, CONSTANT, 1);
    model.unit = 2;
}

void add_transition(const char *name, int parameters, const Tree *guard, Updates updates) {
    PUSH(model.transitions, ((Transition){.name = name, .parameters = parameters, .guard = guard}));
    PUSH(pending_updates, updates);
}

void add_universal(Trees *list, Token place, const Tree *formula) {
    if (!model.size && has_existential(formula, true)) fail(place, "no process can be required to exist in");
    PUSH(*list, formula);
}

/* Whether the form of `value` shows that it is within the bounds of `sort`. */
static bool is_within(const Tree *value, const Sort *sort) {
    const Sort *own = value->sort;
    switch (value->op) {
    case NUMBER: return (!sort->has_low || value->numerator >= sort->low) &&
                        (!sort->has_high || value->numerator <= sort->high);
    case READ: return (!sort->has_low || (own->has_low && own->low >= sort->low)) &&
                      (!sort->has_high || (own->has_high && own->high <= sort->high));
    case ITE: return is_within(value->args[1], sort) && is_within(value->args[2], sort);
    case SUM:
        return !sort->has_high && sort->low >= 0 && is_within(value->args[0], sort) && is_within(value->args[1], sort);
    default: return false;
    }
}

static bool needs_range(const Sort *sort) { return sort->has_low && (is_numeric(sort) || !is_finite(sort)); }

/* That `value` is within the bounds of the sort of `variable`, at all its indexes. */
static const Tree *in_range(const Variable *variable, const Tree *value) {
    const Sort *sort = variable->sort;
    const Tree *low = comparison(nowhere, value, EQUAL | GREATER, number(sort, sort->low, 1));
    const Tree *high =
        sort->has_high ? comparison(nowhere, value, LESS | EQUAL, number(sort, sort->high, 1)) : truth(true);
    return quantified(FORALL, FIRST_BOUND, variable->arity, false, both(low, high));
}

static bool keeps_value(Update update) {
    const Tree *value = update.value;
    return value->op == READ && value->variable == update.variable &&
           !memcmp(value->slots, old_value(update.variable)->slots, (size_t)update.variable->arity);
}

static void finish_transition(Transition *transition, Updates updates) {
    Trees guard = {0};
    PUSH(guard, transition->guard);
    transition->updates = allocate((size_t)model.variables.size, sizeof *transition->updates);
    for (int i = 0; i < updates.size; i++) {
        Update update = updates.at[i];
        if (keeps_value(update)) continue;
        transition->updates[update.variable->id] = update.value;
        PUSH(transition->written, update.variable);
        if (needs_range(update.variable->sort) && !is_within(update.value, update.variable->sort))
            PUSH(guard, in_range(update.variable, update.value));
    }
    for (int i = 0; i < model.axioms.size; i++) {
        const Tree *kept = after(model.axioms.at[i], transition->updates);
        if (kept != model.axioms.at[i]) PUSH(guard, kept);
    }
    for (int i = 0; i < model.variables.size; i++) {
        const Variable *input = model.variables.at[i];
        if (input->role != INPUT) continue;
        bool is_read = reads(transition->guard, input);
        for (int k = 0; k < updates.size; k++) is_read = is_read || reads(updates.at[k].value, input);
        if (is_read) PUSH(transition->inputs, input);
        if (is_read && needs_range(input->sort)) PUSH(guard, in_range(input, old_value(input)));
    }
    transition->guard = junction(AND, guard);
    free(updates.at);
}

/* Whether `value` is made of constants and cells of `variable`. It widens the labels of `variable` to the constants. */
static bool collect_labels(Variable *variable, const Tree *value) {
    if (value->op == ITE) return collect_labels(variable, value->args[1]) && collect_labels(variable, value->args[2]);
    if (value->op != NUMBER) return value->variable == variable;
    if (value->numerator < variable->lowest_label) variable->lowest_label = value->numerator;
    if (value->numerator > variable->highest_label) variable->highest_label = value->numerator;
    return true;
}

static void find_labels(Variable *variable) {
    const Sort *sort = variable->sort;
    bool is_label = !is_finite(sort) && (sort->kind == INTEGER || sort->kind == ENUMERATION);
    variable->lowest_label = LARGEST;
    variable->highest_label = -LARGEST;
    for (int i = 0; is_label && i < model.transitions.size; i++) {
        const Tree *value = model.transitions.at[i].updates[variable->id];
        is_label = !value || collect_labels(variable, value);
    }
    variable->is_label = is_label && variable->lowest_label <= variable->highest_label;
}

void finish_model(void) {
    Trees always = {0}, initial = {0}, bad = {0};
    for (int i = 0; i < model.transitions.size; i++) finish_transition(&model.transitions.at[i], pending_updates.at[i]);
    for (int i = 0; i < model.variables.size; i++) find_labels(model.variables.at[i]);
    for (int i = 0; i < model.axioms.size; i++) PUSH(always, model.axioms.at[i]);
    for (int i = 0; i < model.variables.size; i++) {
        const Variable *variable = model.variables.at[i];
        if (variable->role != INPUT && needs_range(variable->sort))
            PUSH(always, in_range(variable, old_value(variable)));
    }
    for (int i = 0; i < model.inits.size; i++) PUSH(initial, model.inits.at[i]);
    for (int i = 0; i < model.bad.size; i++) PUSH(bad, model.bad.at[i].formula);
    model.always = junction(AND, always);
    PUSH(initial, model.always);
    model.initial = junction(AND, initial);
    model.any_bad = junction(OR, bad);
}
