/* Loads a system into the library, and derives the formulas that the search works with. */
#include "reach.h"

static Text query;

/* The library has accepted the file, so a part can only have the wrong sort. */
static void define_part(System *system, cooper_ctx *ctx, const Name *part) {
    static Text command;
    put(&command, "(define-fun %s () Bool %e)", part->text, part->body);
    char *output = cooper_eval(timed(ctx), take(&command));
    int code = cooper_last_error_code();
    if (code == COOPER_ERR_SYNTAX || code == COOPER_ERR_SORT || code == COOPER_ERR_UNSUPPORTED)
        reject(&system->source, part->place, "expected a formula, but found");
    free(checked(output));
}

/* A new context that has read the file. */
static cooper_ctx *load(System *system) {
    cooper_ctx *ctx = cooper_ctx_new();
    if (!ctx) give_up(cooper_last_error());
    /* If this fails, the file has a bad name, and the next call says where. */
    free(cooper_eval(ctx, system->preamble.at));
    char *output = cooper_eval(timed(ctx), system->source.text);
    int code = cooper_last_error_code();
    if (code == COOPER_ERR_SYNTAX || code == COOPER_ERR_SORT || code == COOPER_ERR_UNSUPPORTED) {
        fprintf(stderr, "%s:%s\n", system->source.path, cooper_last_error());
        exit(EXIT_BAD_INPUT);
    }
    if (!output) {
        put(&query, "%s: %s", system->source.path, cooper_last_error());
        give_up(query.at);
    }
    free(output);
    for (int i = 0; i < system->parts.size; i++) define_part(system, ctx, system->parts.at[i]);
    return ctx;
}

cooper_ctx *plain_context(System *system) { return system->plain ? system->plain : (system->plain = load(system)); }

static void require(System *system, int count, const char *problem) {
    if (!count) reject(&system->source, &(Expr){strchr(system->source.text, '\0'), 0, 1}, problem);
}

void put_conjunction(Text *text, Exprs formulas) {
    put(text, "(and true");
    for (int i = 0; i < formulas.size; i++) put(text, " %e", formulas.at[i]);
    put(text, ")");
}

/* Appends the states in which some inputs satisfy `formula`, which is made of the definitions in `section`. */
static void put_states(Text *text, System *system, Exprs section, const char *formula) {
    char *states = checked(cooper_eliminate(timed(system->initial), formula, system->inputs.at));
    Expr *exprs = parse_text(states);
    if (roles_in(system, nth(exprs, 0)) & NEXT) {
        while (--section.size && !(roles_in(system, *section.at) & NEXT)) section.at++;
        const Expr *place = lookup(system, *section.at)->place;
        reject(&system->source, place, "only :trans may depend on a :next variable, but so does");
    }
    put(text, "%s", states);
    free(exprs);
    free(states);
}

static void assert_init(System *system) {
    Text init = {0};
    unsigned roles = STATE;
    for (int i = 0; i < system->inits.size; i++) roles |= roles_in(system, system->inits.at[i]);
    put_conjunction(roles == STATE ? &init : &query, system->inits);
    if (roles != STATE) put_states(&init, system, system->inits, take(&query));
    assert_formula(system->initial, init.at);
    assert_formula(system->first, init.at);
    free(init.at);
}

bool negate_properties(System *system) {
    Exprs parts = {0};
    for (int i = 0; i < system->properties.size; i++) {
        Property property = system->properties.at[i];
        for (int k = 0; k < property.parts.size && !property.is_violated; k++) PUSH(parts, property.parts.at[k]);
    }
    if (!parts.size) return false;
    for (int i = 0; i < parts.size; i++) mark_as_read(system, parts.at[i]);
    put(&query, "(not ");
    put_conjunction(&query, parts);
    put(&query, ")");
    take(&system->bad);
    put_states(&system->bad, system, parts, take(&query));
    free(parts.at);
    return true;
}

/* Sorts the conjuncts of the transition relation into those over the state alone, and the others. */
static void split_transitions(System *system, Exprs *of_state, Exprs *others) {
    Exprs todo = {0};
    for (int i = 0; i < system->transitions.size; i++) PUSH(todo, system->transitions.at[i]);
    while (todo.size) {
        const Expr *expr = todo.at[--todo.size];
        Name *name = lookup(system, expr);
        if (name && name->body) {
            if (!name->is_split) PUSH(todo, name->body);
            name->is_split = true;
        } else if (has_head(expr, "!")) {
            PUSH(todo, nth(expr, 1));
        } else if (has_head(expr, "and")) {
            FOR_ELEMENTS(conjunct, expr, 1) PUSH(todo, conjunct);
        } else {
            Exprs *side = roles_in(system, expr) == STATE ? of_state : others;
            PUSH(*side, expr);
        }
    }
    free(todo.at);
}

/* Whether `formulas` hold at first and after any step. A `let` moves each definition to the next state. */
static bool always_hold(System *system, Exprs formulas) {
    int lets = 0;
    put(&query, "(not ");
    put_conjunction(&query, formulas);
    put(&query, ")");
    if (satisfiable(system->initial, take(&query))) return false;
    for (int i = 0; i < system->declared.size; i++) {
        const Name *name = system->declared.at[i];
        if (!name->body || name->roles != STATE) continue;
        put(&query, "(let ((%s ", name->text);
        put_primed(&query, system, name->body);
        put(&query, "))");
        lets++;
    }
    put(&query, "(not (and");
    for (int i = 0; i < formulas.size; i++) {
        put(&query, " ");
        put_primed(&query, system, formulas.at[i]);
    }
    for (int i = 0; i < lets + 2; i++) put(&query, ")");
    return !satisfiable(system->later, take(&query));
}

/*
 * Compilers of dataflow programs repeat each equation in both states. The copy over the present state follows from
 * the step before, and without it most state variables are never read, so cubes are far smaller.
 */
static void assert_step(System *system) {
    Exprs of_state = {0}, step = {0};
    split_transitions(system, &of_state, &step);
    put_conjunction(&query, step);
    assert_formula(system->later, take(&query));
    if (of_state.size && always_hold(system, of_state)) {
        for (int i = 0; i < of_state.size; i++) put(&system->always, " %e", of_state.at[i]);
    } else {
        for (int i = 0; i < of_state.size; i++) PUSH(step, of_state.at[i]);
        put_conjunction(&query, of_state);
        assert_formula(system->later, take(&query));
    }
    for (int i = 0; i < step.size; i++) mark_as_read(system, step.at[i]);
    put(&query, "(define-fun " STEP " () Bool ");
    put_conjunction(&query, step);
    put(&query, ")");
    free(run(system->first, query.at));
    free(run(system->later, take(&query)));
    assert_formula(system->first, STEP);
    free(of_state.at);
    free(step.at);
}

static void list_read_variables(System *system) {
    for (int i = system->declared.size - 1; i >= 0; i--) {
        const Name *name = system->declared.at[i];
        if (name->body && name->is_read) mark_as_read(system, name->body);
    }
    for (int i = 0; i < system->state.size; i++) {
        Name *name = system->state.at[i];
        if (name->is_read) PUSH(system->read, name);
        if (name->is_read && !name->is_bool) name->column = PUSH(system->integers, name);
    }
}

void load_system(System *system) {
    system->initial = load(system);
    require(system, system->inits.size, "no definition has the attribute :init");
    require(system, system->transitions.size, "no definition has the attribute :trans");
    require(system, system->properties.size, "no definition has the attribute :invar-property");
    system->first = load(system);
    system->later = load(system);
    put(&system->inputs, "");
    put(&system->hidden, "");
    put(&system->always, "");
    for (int i = 0; i < system->declared.size; i++) {
        Name *name = system->declared.at[i];
        if (!name->body && name->roles != STATE) put(&system->hidden, " %s", name->text);
        if (name->body || name->roles != INPUT) continue;
        put(&system->inputs, " %s", name->text);
        PUSH(system->input, name);
    }
    assert_init(system);
    negate_properties(system);
    assert_step(system);
    list_read_variables(system);
}

const Expr **model_values(cooper_ctx *ctx, Names variables, Time time) {
    static char *answer;
    static Expr *exprs;
    static Exprs values;
    free(answer);
    free(exprs);
    /* The list of terms may not be empty. */
    put(&query, "(get-value (true");
    for (int i = 0; i < variables.size; i++)
        put(&query, " %s", (time == NOW ? variables.at[i] : variables.at[i]->next)->text);
    put(&query, "))");
    answer = run(ctx, take(&query));
    exprs = parse_text(answer);
    values.size = 0;
    FOR_ELEMENTS(pair, nth(exprs, 0), 1) PUSH(values, nth(pair, 1));
    return values.at;
}

void put_equations(Text *text, Names variables, cooper_ctx *ctx, Time time) {
    const Expr **values = model_values(ctx, variables, time);
    put(text, "");
    for (int i = 0; i < variables.size; i++) put(text, " (= %s %e)", variables.at[i]->text, values[i]);
}

void put_state(Text *text, Names state, cooper_ctx *ctx, Time time) {
    put(text, state.size ? "(and" : "(and true");
    put_equations(text, state, ctx, time);
    put(text, ")");
}
