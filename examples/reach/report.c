/*
 * What the program prints. The first line is the verdict on all properties together. If there are several, a comment
 * gives the verdict on each.
 */
#include "reach.h"

/* Up to this many bytes, an invariant is simplified as a whole. Beyond, that can take longer than the search did. */
enum { LONGEST_TO_SIMPLIFY = 1000 };

static Text query;
static bool is_unsafe;

/* Appends a comment on each property that is not known to be violated, unless there is just one in all. */
static void put_the_others(Text *text, const System *system, const char *verdict) {
    put(text, "");
    for (int i = 0; i < system->properties.size && system->properties.size > 1; i++)
        if (!system->properties.at[i].is_violated)
            put(text, "; property %s %s\n", system->properties.at[i].number, verdict);
}

/* Appends a line of a trace: the equations `state`, and the inputs in the last model of `ctx`. */
static void put_line(Text *text, const System *system, const char *state, cooper_ctx *ctx) {
    put(text, *state || system->input.size ? "(and%s" : "(and true", state);
    if (system->input.size) put_equations(text, system->input, ctx, NOW);
    put(text, ")\n");
}

static bool has_input(System *system, Exprs formulas) {
    for (int i = 0; i < formulas.size; i++)
        if (roles_in(system, formulas.at[i]) & INPUT) return true;
    return false;
}

/* Whether `formula` has a model. On the first line of a trace, inputs that also satisfy :init are preferred. */
static bool find_inputs(System *system, cooper_ctx *ctx, const char *formula, bool is_first_line) {
    static Text initially;
    if (is_first_line && has_input(system, system->inits)) {
        put(&initially, "(and %s ", formula);
        put_conjunction(&initially, system->inits);
        put(&initially, ")");
        if (satisfiable(ctx, take(&initially))) return true;
    }
    return satisfiable(ctx, formula);
}

/* A context whose last model has inputs with which `state` violates `property`, or NULL. `last` found the state. */
static cooper_ctx *find_violation(System *system, Property property, const char *state, cooper_ctx *last) {
    bool is_first_line = last == system->initial;
    if (!is_first_line && system->properties.size == 1 && !has_input(system, property.parts)) return last;
    cooper_ctx *ctx = plain_context(system);
    put(&query, "(and%s (not ", state);
    put_conjunction(&query, property.parts);
    put(&query, "))");
    return find_inputs(system, ctx, take(&query), is_first_line) ? ctx : NULL;
}

/* Prints `trace` and its `last_line` as the evidence against `property`. A limit can no longer change the verdict. */
static void print_violation(System *system, Property *property, const char *trace, const char *last_line) {
    static Text undecided;
    if (!is_unsafe) puts("unsafe");
    is_unsafe = property->is_violated = true;
    if (system->properties.size > 1) printf("; property %s is violated\n", property->number);
    printf("%s%s", trace, last_line);
    fflush(stdout);
    take(&undecided);
    put_the_others(&undecided, system, "is unknown");
    set_last_words(undecided.at);
}

void report_violations(System *system, Cubes path) {
    Text trace = {0}, state = {0};
    cooper_ctx *last = system->initial;
    bool is_explained = false;
    put(&trace, "");
    put_equations(&state, system->state, last, NOW);
    for (int i = 0; i < path.size; i++) {
        put(&query, "(and%s ", state.at);
        put_cube(&query, path.at[i], THEN);
        put(&query, ")");
        last = system->later;
        if (!find_inputs(system, last, take(&query), i == 0)) give_up("a state of the trace has no successor");
        put_line(&trace, system, take(&state), last);
        put_equations(&state, system->state, last, THEN);
    }
    for (int i = 0; i < system->properties.size; i++) {
        Property *property = &system->properties.at[i];
        cooper_ctx *ctx = property->is_violated ? NULL : find_violation(system, *property, state.at, last);
        if (!ctx) continue;
        put_line(&query, system, state.at, ctx);
        print_violation(system, property, trace.at, take(&query));
        is_explained = true;
    }
    if (!is_explained) give_up("the last state of the trace violates no property");
    free(trace.at);
    free(state.at);
}

/* Appends the conjuncts of `formula`, a line each, and returns their number. `true` has none. */
static int put_conjuncts(Text *text, const char *formula) {
    Expr *exprs = parse_text(formula);
    bool is_conjunction = has_head(nth(exprs, 0), "and");
    int count = 0;
    FOR_ELEMENTS(conjunct, is_conjunction ? nth(exprs, 0) : exprs, is_conjunction) {
        if (is(conjunct, "true")) continue;
        put(text, "\n  %e", conjunct);
        count++;
    }
    free(exprs);
    return count;
}

/* Like put_conjuncts, for `formula` simplified. If a limit prevents that, the answer stands as it is. */
static int put_simplified(Text *text, cooper_ctx *ctx, const char *formula) {
    char *simpler = cooper_eliminate(ctx, formula, "");
    int count = put_conjuncts(text, simpler ? simpler : formula);
    free(simpler);
    return count;
}

/* Appends frame `level`, with what was set aside from the transition relation in the file's own words. */
static void put_invariant(Text *text, const Frames *frames, int level) {
    cooper_ctx *ctx = frames->system->initial;
    Text found = {0}, lines = {0};
    put(&query, "(and true%s)", frames->system->always.at);
    int count = put_conjuncts(&lines, take(&query));
    put(&found, "(and %s", frames->fact ? frames->fact : "true");
    for (int i = 0; i < frames->lemmas.size; i++) {
        if (frames->lemmas.at[i].level < level) continue;
        put(&found, " (not ");
        put_cube(&found, frames->lemmas.at[i].cube, NOW);
        put(&found, ")");
    }
    put(&found, ")");
    Expr *exprs = parse_text(found.at);
    bool is_long = found.size > LONGEST_TO_SIMPLIFY;
    FOR_ELEMENTS(piece, is_long ? nth(exprs, 0) : exprs, is_long) {
        put(&query, "%e", piece);
        count += put_simplified(&lines, ctx, take(&query));
    }
    if (count == 1) put(text, "%s\n", lines.at + strlen("\n  "));
    else put(text, count ? "(and%s)\n" : "true\n", lines.at);
    free(exprs);
    free(found.at);
    free(lines.at);
}

void report_proof(const Frames *frames, int level) {
    Text report = {0};
    put(&report, is_unsafe ? "" : "safe\n");
    put_the_others(&report, frames->system, "holds");
    if (!is_unsafe) put_invariant(&report, frames, level);
    fputs(report.at, stdout);
    free(report.at);
}
