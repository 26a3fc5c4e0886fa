/*
 * The model as written, for the library: an instance's initial states, and runs along given steps. Nothing here uses
 * pre-images, and a quantifier ranges over all the processes of the instance.
 */
#include "protocol.h"

/* A term for each cell. The values of every sort but `real` are integers. */
typedef struct { const Layout *layout; cooper_term *cells; } State;

static cooper_term translate(const Tree *tree, State state, Binding binding);

static cooper_term number_term(const Tree *tree) {
    char text[48];
    if (tree->sort->kind != REAL) return integer_term(tree->numerator);
    sprintf(text, "%lld/%lld", tree->numerator, tree->denominator);
    return temporary(context(), cooper_term_number(context(), text));
}

static cooper_term translate_parts(const Tree *tree, State state, Binding binding) {
    static const char *const heads[] = {[SUM] = "+", [MOD] = "mod", [NOT] = "not",    [AND] = "and",
                                        [OR] = "or", [FORALL] = "and", [EXISTS] = "or"};
    bool is_quantifier = tree->op == FORALL || tree->op == EXISTS;
    int count = is_quantifier ? state.layout->processes : tree->count;
    cooper_term *parts = allocate((size_t)count, sizeof *parts);
    for (int i = 0; i < count; i++) {
        if (is_quantifier) binding.at[tree->slots[0]] = (signed char)i;
        parts[i] = translate(tree->args[is_quantifier ? 0 : i], state, binding);
    }
    cooper_term term = apply_to(heads[tree->op], parts, count);
    free(parts);
    return term;
}

static cooper_term truth_term(bool value) {
    static cooper_term known[2];
    if (!known[value]) known[value] = keep(context(), apply_to(value ? "true" : "false", NULL, 0));
    return known[value];
}

static cooper_term translate(const Tree *tree, State state, Binding binding) {
    signed char at[MAX_ARITY];
    cooper_term parts[3];
    spend(20);
    switch (tree->op) {
    case NUMBER: return number_term(tree);
    case READ:
        for (int i = 0; i < tree->variable->arity; i++) at[i] = binding.at[tree->slots[i]];
        return state.cells[place_of(state.layout, tree->variable, at)];
    case SCALE: return apply_pair("*", number_term(tree), translate(tree->args[0], state, binding));
    case SAME: return truth_term(binding.at[tree->slots[0]] == binding.at[tree->slots[1]]);
    case COMPARE:
        for (int i = 0; i < 2; i++) parts[i] = translate(tree->args[i], state, binding);
        return relate(parts[0], tree->relation, parts[1]);
    case ITE:
        parts[0] = translate(tree->args[0], state, binding);
        if (parts[0] == truth_term(true) || parts[0] == truth_term(false))
            return translate(tree->args[parts[0] == truth_term(true) ? 1 : 2], state, binding);
        for (int i = 1; i < 3; i++) parts[i] = translate(tree->args[i], state, binding);
        return apply_to("ite", parts, 3);
    default: return translate_parts(tree, state, binding);
    }
}

/* A new constant, whose range is added to `formulas`. */
static cooper_term any_value(const Sort *sort, Terms *formulas) {
    cooper_term constant = new_constant(sort->kind == REAL ? "Real" : "Int");
    if (sort->has_low) PUSH(*formulas, relate(constant, EQUAL | GREATER, integer_term(sort->low)));
    if (sort->has_high) PUSH(*formulas, relate(constant, LESS | EQUAL, integer_term(sort->high)));
    return constant;
}

/* The one value that the initial literals leave to a finite cell, or 0. Much of a run then needs no solving. */
static cooper_term initial_value(const Cell *cell) {
    unsigned values = cell->atom ? outcomes_of(cell->atom) : 0;
    return count_bits(values) == 1 ? integer_term(cell->variable->sort->low + count_bits(values - 1)) : 0;
}

typedef struct { State state; cooper_term formula; } Start;

static Start start_of(int processes) {
    static Start known[MAX_PROCESSES + 1];
    if (known[processes].formula) return known[processes];
    const Layout *layout = instance_layout(processes);
    State state = {layout, allocate((size_t)layout->size, sizeof(cooper_term))};
    Terms formulas = {0};
    load_facts(initial_literals(processes));
    for (int i = 0; i < model.variables.size; i++) {
        const Variable *variable = model.variables.at[i];
        signed char at[MAX_ARITY] = {0};
        if (variable->role == INPUT) continue;
        do {
            cooper_term value = initial_value(cell_at(variable, at));
            state.cells[place_of(layout, variable, at)] =
                value ? keep(context(), value) : any_value(variable->sort, &formulas);
        } while (next_indexes(at, variable->arity, processes));
    }
    if (processes > 1) PUSH(formulas, apply_to("distinct", state.cells, processes));
    PUSH(formulas, translate(model.initial, state, (Binding){{0}}));
    known[processes] = (Start){state, keep(context(), apply_to("and", formulas.at, formulas.size))};
    free(formulas.at);
    return known[processes];
}

/* The initial state in the library's model as a sample, or -1 if its values do not fit one. */
static int keep_initial(State start) {
    const Layout *layout = start.layout;
    Value *state = allocate((size_t)layout->size, sizeof *state);
    bool fits = true;
    for (int i = 0; i < model.variables.size; i++) {
        Number unit = model.variables.at[i]->sort->kind == REAL ? model.unit : 1;
        for (int place = layout->starts[i]; fits && place < layout->starts[i + 1] && start.cells[place]; place++) {
            int64_t numerator, denominator;
            cooper_term value = value_of(context(), start.cells[place]);
            fits = cooper_term_to_int64(context(), value, &numerator, &denominator) == COOPER_OK &&
                   unit % denominator == 0 && numerator > -(1 << 30) / unit && numerator < (1 << 30) / unit;
            if (fits) state[place] = (Value)(numerator * (unit / denominator));
        }
    }
    int sample = fits ? keep_sample(layout->processes, state, INITIAL, NULL) : -1;
    free(state);
    return sample;
}

bool meets_initial(const Cube *cube, int size, Hit *hit) {
    static Terms formulas;
    Binding binding = {{0}};
    *hit = (Hit){.processes = size ? size : cube->processes ? cube->processes : 1};
    if (!load_facts(initial_literals(hit->processes))) return false;
    for (int i = 0; i < cube->size; i++)
        if (!(outcomes_of(cube->literals[i].atom) & cube->literals[i].outcomes)) return false;
    Start start = start_of(hit->processes);
    formulas.size = 0;
    PUSH(formulas, start.formula);
    for (signed char p = 0; p < MAX_PROCESSES; p++) hit->renaming[p] = binding.at[p] = p;
    for (int i = 0; i < cube->size; i++)
        PUSH(formulas, translate(literal_tree(cube->literals[i]), start.state, binding));
    if (!has_model(formulas)) return false;
    hit->sample = keep_initial(start.state);
    return true;
}

static State successor(State before, Step step, Terms *formulas) {
    const Transition *transition = step.transition;
    const Layout *layout = before.layout;
    size_t bytes = (size_t)layout->size * sizeof(cooper_term);
    Binding binding = {{0}};
    memcpy(binding.at, step.parameters, MAX_PARAMETERS);
    State next = {layout, memcpy(allocate(bytes, 1), before.cells, bytes)};
    before.cells = memcpy(allocate(bytes, 1), before.cells, bytes);
    for (int i = 0; i < transition->inputs.size; i++)
        before.cells[layout->starts[transition->inputs.at[i]->id]] =
            any_value(transition->inputs.at[i]->sort, formulas);
    PUSH(*formulas, translate(transition->guard, before, binding));
    for (int i = 0; i < transition->written.size; i++) {
        const Variable *variable = transition->written.at[i];
        signed char *at = memset(binding.at + FIRST_BOUND, 0, MAX_ARITY);
        do next.cells[place_of(layout, variable, at)] = translate(transition->updates[variable->id], before, binding);
        while (next_indexes(at, variable->arity, layout->processes));
    }
    free(before.cells);
    return next;
}

static void put_value(Text *text, const Sort *sort, cooper_term term) {
    const char *digits = temporary_text(cooper_term_to_number(context(), value_of(context(), term)));
    if (sort->kind == BOOLEAN) put(text, *digits == '1' ? "True" : "False");
    else if (sort->kind == ENUMERATION) put(text, "%s", sort->constructors.at[atoi(digits)]);
    else put(text, sort->kind == PROCESS ? "#%s" : "%s", digits);
}

static void put_processes(Text *text, State state, const signed char *processes, int count) {
    for (int i = 0; i < count; i++) {
        put(text, i ? ", " : "");
        put_value(text, &model.process, state.cells[processes[i]]);
    }
}

/* Appends the cells of `state` and ends the line; if `before` is given, only those that differ from it. */
static void put_cells(Text *text, State state, const State *before) {
    const char *separator = ": ";
    for (int i = 1; i < model.variables.size; i++) {
        const Variable *variable = model.variables.at[i];
        signed char at[MAX_ARITY] = {0};
        if (variable->role == INPUT) continue;
        do {
            int place = place_of(state.layout, variable, at);
            cooper_term term = state.cells[place];
            if (before && (term == before->cells[place] ||
                           value_of(context(), term) == value_of(context(), before->cells[place])))
                continue;
            put(text, variable->arity ? "%s%s[" : "%s%s", separator, variable->name);
            put_processes(text, state, at, variable->arity);
            put(text, variable->arity ? "] = " : " = ");
            put_value(text, variable->sort, term);
            separator = "; ";
        } while (next_indexes(at, variable->arity, state.layout->processes));
    }
    put(text, "\n");
}

static void put_run(Text *text, Trace trace, const State *states) {
    Renaming all;
    for (signed char p = 0; p < MAX_PROCESSES; p++) all[p] = p;
    put(text, "processes: ");
    put_processes(text, *states, all, trace.processes);
    put(text, "\ninit");
    put_cells(text, *states, NULL);
    for (int i = 0; i < trace.steps.size; i++) {
        Step step = trace.steps.at[i];
        put(text, "%d. %s(", i + 1, step.transition->name);
        put_processes(text, *states, step.parameters, step.transition->parameters);
        put(text, ")");
        put_cells(text, states[i + 1], &states[i]);
    }
}

/* Whether there is a run. Its processes are #1, #2, ... in this order if they can be, or else in any. */
static bool find_run(Terms *formulas, State start) {
    int count = start.layout->processes, size = formulas->size;
    for (int p = 0; p < count; p++) PUSH(*formulas, relate(start.cells[p], EQUAL, integer_term(p + 1)));
    if (has_model(*formulas)) return true;
    formulas->size = size;
    for (int p = 0; p < count; p++) {
        PUSH(*formulas, relate(start.cells[p], GREATER, integer_term(0)));
        PUSH(*formulas, relate(start.cells[p], LESS | EQUAL, integer_term(count)));
    }
    if (has_model(*formulas)) return true;
    formulas->size = size;
    return has_model(*formulas);
}

bool replay(Trace trace, const Claim *claims, int count, Text *text) {
    Start start = start_of(trace.processes);
    State *states = allocate((size_t)trace.steps.size + 1, sizeof *states);
    Terms formulas = {0}, goals = {0};
    PUSH(formulas, start.formula);
    states[0] = start.state;
    for (int i = 0; i < trace.steps.size; i++) states[i + 1] = successor(states[i], trace.steps.at[i], &formulas);
    for (int i = 0; i < count; i++) PUSH(goals, translate(claims[i].formula, states[trace.steps.size], (Binding){{0}}));
    PUSH(formulas, apply_to("or", goals.at, goals.size));
    bool is_real = find_run(&formulas, start.state);
    if (is_real && text) {
        int reached = 0;
        while (reached + 1 < count && value_of(context(), goals.at[reached]) != truth_term(true)) reached++;
        put_run(text, trace, states);
        put(text, "This state is unsafe by line %d.\n", claims[reached].line);
    }
    for (int i = 0; i < trace.steps.size; i++) free(states[i + 1].cells);
    free(states);
    free(formulas.at);
    free(goals.at);
    return is_real;
}
