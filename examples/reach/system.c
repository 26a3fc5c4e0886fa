/* From a file's annotations to the formulas that the search works with. */
#include "reach.h"

/* Enough for a conjunction of guarded quantifiers. Deeper, a walk that ignores sharing could take long. */
enum { LEVELS_TO_SKOLEMIZE = 5 };

static unsigned *role_of(cooper_term variable) {
    static Table roles;
    unsigned *role = RECORD(roles, variable, unsigned);
    if (!*role) *role = INPUT;
    return role;
}

unsigned roles_in(const System *system, cooper_term term) {
    Terms variables = list_of(cooper_term_variables, system->ctx, term);
    unsigned found = 0;
    for (int i = 0; i < variables.size; i++) found |= *role_of(variables.at[i]);
    return found;
}

cooper_term primed(const System *system, cooper_term term) {
    return substitute(system->ctx, term, system->state[NOW], system->state[THEN]);
}

cooper_term in_initial(const System *system, cooper_term term) {
    return temporary(system->initial, cooper_term_copy(system->initial, system->ctx, term));
}

static void pair_variables(System *system, const Script *script, Annotation annotation) {
    static Table partners;
    cooper_ctx *ctx = system->ctx;
    cooper_term now = annotation.term, next = term_called(script, annotation.value);
    if (cooper_term_kind(ctx, now) != COOPER_KIND_VARIABLE)
        reject_at(script, annotation.written, "expected a declared variable before :next, but found");
    if (*RECORD(partners, now, cooper_term) == next) return;
    *RECORD(partners, now, cooper_term) = next;
    if (*role_of(now) != INPUT) reject_at(script, annotation.written, "a second :next annotation involves");
    if (next == now || cooper_term_kind(ctx, next) != COOPER_KIND_VARIABLE || *role_of(next) != INPUT ||
        !has_sort(ctx, next, temporary_text(cooper_term_sort(ctx, now))))
        reject_at(script, annotation.value, "expected a variable of its own and of the same sort, but found");
    *role_of(now) = STATE;
    *role_of(next) = NEXT;
    PUSH(system->state[NOW], now);
    PUSH(system->state[THEN], next);
}

static void add_property(System *system, Annotation annotation, const char *wanted) {
    static Table places; /* by number, one more than the place in `properties` */
    const Expr number = annotation.value ? *annotation.value : (Expr){"0", 1, 1};
    if (wanted && !is(&number, wanted)) return;
    int *place = table_record(&places, number.text, (size_t)number.length, sizeof *place);
    if (!*place) *place = 1 + PUSH(system->properties, ((Property){.number = number}));
    PUSH(system->properties.at[*place - 1].parts, annotation.term);
}

/* The states in which some inputs satisfy `formula`. An input that indexes an array stays under `exists`. */
static cooper_term states_of(const System *system, cooper_term formula) {
    cooper_ctx *ctx = system->ctx;
    return temporary(ctx, cooper_term_reduce(timed(ctx), formula, system->inputs.at, system->inputs.size));
}

/* Whether `formula` depends on the next state. It may mention a variable and still not depend on it. */
static bool looks_ahead(const System *system, cooper_term formula) {
    return roles_in(system, formula) & NEXT && roles_in(system, states_of(system, formula)) & NEXT;
}

/* A new state variable of the sort of `like`, which starts with any value and keeps it. */
static cooper_term add_pick(System *system, cooper_term like) {
    const char *sort = temporary_text(cooper_term_sort(system->ctx, like));
    for (Time time = NOW; time <= THEN; time++) {
        char name[32];
        sprintf(name, time == NOW ? "any!%d" : "any!%d.next", system->picks.size);
        temporary(system->initial, cooper_term_declare(system->initial, name, sort));
        cooper_term pick = keep(system->ctx, temporary(system->ctx, cooper_term_declare(system->ctx, name, sort)));
        *role_of(pick) = time == NOW ? STATE : NEXT;
        PUSH(system->state[time], pick);
    }
    PUSH(system->picks, system->state[NOW].at[system->state[NOW].size - 1]);
    return system->picks.at[system->picks.size - 1];
}

/* `formula` with picks for the variables of each `exists` in its first `levels` of `and` and `or`. */
static cooper_term skolemized(System *system, cooper_term formula, int levels) {
    cooper_ctx *ctx = system->ctx;
    const char *head = temporary_text(cooper_term_head(ctx, formula));
    bool is_exists = !strcmp(head, "exists");
    if (!levels || (!is_exists && strcmp(head, "and") && strcmp(head, "or"))) return formula;
    Terms parts = list_of(cooper_term_arguments, ctx, formula), changed = {0};
    parts.size -= is_exists;
    for (int i = 0; i < parts.size; i++)
        PUSH(changed, is_exists ? add_pick(system, parts.at[i]) : skolemized(system, parts.at[i], levels - 1));
    formula = is_exists ? substitute(ctx, parts.at[parts.size], parts, changed) : apply(ctx, head, changed);
    free(changed.at);
    return is_exists ? skolemized(system, formula, levels - 1) : formula;
}

bool negate_properties(System *system) {
    Terms violations = {0};
    for (int i = 0; i < system->properties.size; i++)
        if (!system->properties.at[i].is_violated) PUSH(violations, system->properties.at[i].violation);
    system->bad = keep(system->ctx, apply(system->ctx, "or", violations));
    free(violations.at);
    return violations.size > 0;
}

/*
 * Compilers of dataflow programs repeat each equation in both states. The copy over the present state follows from
 * the step before, and without it most state variables are never read, so cubes are far smaller.
 */
static void assert_step(System *system, cooper_term transition) {
    cooper_ctx *ctx = system->ctx;
    Terms conjuncts = list_of(cooper_term_conjuncts, ctx, transition), sides[2] = {{0}, {0}};
    for (int i = 0; i < conjuncts.size; i++) {
        Terms *side = &sides[roles_in(system, conjuncts.at[i]) == STATE];
        PUSH(*side, conjuncts.at[i]);
    }
    system->step = keep(ctx, apply(ctx, "and", sides[0]));
    system->always = keep(ctx, apply(ctx, "and", sides[1]));
    checked(cooper_term_assert(ctx, system->step));
    cooper_term broken = APPLY(ctx, "not", system->always);
    if (sides[1].size && (satisfiable(system->initial, TERMS(in_initial(system, broken))) ||
                          satisfiable(ctx, TERMS(primed(system, broken))))) {
        checked(cooper_term_assert(ctx, system->always));
        system->step = keep(ctx, transition);
        system->always = keep(ctx, apply(ctx, "and", NO_TERMS));
    }
    free(sides[0].at);
    free(sides[1].at);
}

static void mark_as_read(const System *system, cooper_term term) {
    Terms variables = list_of(cooper_term_variables, system->ctx, term);
    for (int i = 0; i < variables.size; i++) *role_of(variables.at[i]) &= ~(unsigned)UNREAD;
}

static void list_read_variables(System *system) {
    for (int i = 0; i < system->state[NOW].size; i++) *role_of(system->state[NOW].at[i]) |= UNREAD;
    mark_as_read(system, system->step);
    for (int i = 0; i < system->properties.size; i++) mark_as_read(system, system->properties.at[i].violation);
    for (int i = 0; i < system->state[NOW].size; i++)
        for (Time time = NOW; time <= THEN && *role_of(system->state[NOW].at[i]) == STATE; time++)
            PUSH(system->read[time], system->state[time].at[i]);
}

void load_system(System *system, const char *path, const char *wanted) {
    static Script script;
    static Terms inits, transitions, actions;
    script = read_script(path);
    cooper_ctx *ctx = system->ctx = script.ctx;
    for (int i = 0; i < script.annotations.size; i++)
        if (is(script.annotations.at[i].key, ":next")) pair_variables(system, &script, script.annotations.at[i]);
    for (int i = 0; i < script.annotations.size; i++) {
        Annotation annotation = script.annotations.at[i];
        bool is_step = is(annotation.key, ":trans") || is(annotation.key, ":action");
        if (is(annotation.key, ":next")) continue;
        if (!has_sort(ctx, annotation.term, "Bool"))
            reject_at(&script, annotation.written, "expected a formula, but found");
        if (!is_step && looks_ahead(system, annotation.term))
            reject_at(&script, annotation.owner, "only :trans may depend on a :next variable, but so does a term in");
        Terms *section = is(annotation.key, ":init") ? &inits : is(annotation.key, ":trans") ? &transitions : &actions;
        if (is(annotation.key, ":invar-property")) add_property(system, annotation, wanted);
        else PUSH(*section, annotation.term);
    }
    if (wanted && !system->properties.size) refuse_input("%s has no :invar-property %s\n", path, wanted);
    const char *end = strchr(script.source.text, '\0');
    if (!inits.size) reject(&script.source, end, 0, "no definition has the attribute :init");
    if (!transitions.size && !actions.size) reject(&script.source, end, 0, "no definition has the attribute :trans");
    if (!system->properties.size) reject(&script.source, end, 0, "no definition has the attribute :invar-property");

    for (int i = 0; i < script.variables.size; i++)
        if (*role_of(script.variables.at[i]) == INPUT) PUSH(system->inputs, script.variables.at[i]);
    system->initial = declared_context(&script);
    system->init = system->init_with_inputs = keep(ctx, apply(ctx, "and", inits));
    if (roles_in(system, system->init) & ~(unsigned)STATE) system->init = keep(ctx, states_of(system, system->init));
    checked(cooper_term_assert(system->initial, in_initial(system, system->init)));
    for (int i = 0; i < system->properties.size; i++) {
        cooper_term violation = states_of(system, APPLY(ctx, "not", apply(ctx, "and", system->properties.at[i].parts)));
        system->properties.at[i].violation = keep(ctx, skolemized(system, violation, LEVELS_TO_SKOLEMIZE));
    }
    negate_properties(system);
    if (!transitions.size) PUSH(transitions, apply(ctx, "or", actions));
    for (int i = 0; i < system->picks.size; i++)
        PUSH(transitions, APPLY(ctx, "=", primed(system, system->picks.at[i]), system->picks.at[i]));
    assert_step(system, apply(ctx, "and", transitions));
    list_read_variables(system);
    for (int i = 0; i < system->inputs.size; i++) PUSH(system->hidden, system->inputs.at[i]);
    for (int i = 0; i < system->state[THEN].size; i++) PUSH(system->hidden, system->state[THEN].at[i]);
}
