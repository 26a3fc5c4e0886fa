/*
 * What the program prints. The first line is the verdict on all properties together. If there are several, a comment
 * gives the verdict on each.
 */
#include "reach.h"

/* Up to this many bytes, an invariant is simplified as a whole. Beyond, that can take longer than the search did. */
enum { LONGEST_TO_SIMPLIFY = 1000 };

static bool is_unsafe;

/* Appends a comment on each property that is not known to be violated, unless there is just one in all. */
static void put_the_others(Text *text, const System *system, const char *verdict) {
    put_bytes(text, "", 0);
    for (int i = 0; i < system->properties.size && system->properties.size > 1; i++) {
        Property other = system->properties.at[i];
        if (!other.is_violated) put(text, "; property %.*s %s\n", other.number.length, other.number.text, verdict);
    }
}

/* The value of `variable` in the last model of `ctx`, as a term of the system's own context. */
static cooper_term value_in(const System *system, cooper_ctx *ctx, cooper_term variable) {
    if (ctx == system->ctx) return value_of(ctx, variable);
    return temporary(system->ctx, cooper_term_copy(system->ctx, ctx, value_of(ctx, in_initial(system, variable))));
}

/* Appends a line of a trace: the values of the `state`, and the inputs in the last model of `ctx`. */
static void put_line(Text *text, const System *system, Terms state, cooper_ctx *ctx) {
    state.size -= system->picks.size;
    put(text, state.size + system->inputs.size ? "(and" : "(and true");
    for (int i = 0; i < state.size + system->inputs.size; i++) {
        cooper_term variable = i < state.size ? system->state[NOW].at[i] : system->inputs.at[i - state.size];
        cooper_term value = i < state.size ? state.at[i] : value_in(system, ctx, variable);
        put(text, " (= %s %s)", text_of(system->ctx, variable), text_of(system->ctx, value));
    }
    put(text, ")\n");
}

/* Whether `formula` has a model in `ctx` at `state`. On a trace's first line, inputs that satisfy :init come first. */
static bool find_inputs(const System *system, cooper_ctx *ctx, Terms state, cooper_term formula, bool is_first_line) {
    cooper_term initially = is_first_line ? APPLY(system->ctx, "and", formula, system->init_with_inputs) : 0;
    if (initially && find_inputs(system, ctx, state, initially, false)) return true;
    if (ctx == system->ctx) return satisfiable(ctx, TERMS(equations_of(ctx, system->state[NOW], state.at), formula));
    return satisfiable(ctx, TERMS(in_initial(system, substitute(system->ctx, formula, system->state[NOW], state))));
}

/* Prints `trace` and its `last_line` as the evidence against `property`. A limit can no longer change the verdict. */
static void print_violation(System *system, Property *property, const char *trace, const char *last_line) {
    static Text undecided;
    if (!is_unsafe) puts("unsafe");
    is_unsafe = property->is_violated = true;
    if (system->properties.size > 1)
        printf("; property %.*s is violated\n", property->number.length, property->number.text);
    printf("%s%s", trace, last_line);
    fflush(stdout);
    undecided.size = 0;
    put_the_others(&undecided, system, "is unknown");
    set_last_words(undecided.at);
}

void report_violations(System *system, Cubes path) {
    cooper_ctx *ctx = system->ctx;
    Text trace = {0}, line = {0};
    Terms state = {0};
    put_bytes(&trace, "", 0);
    for (int k = 0; k < system->state[NOW].size; k++)
        PUSH(state, value_in(system, system->initial, system->state[NOW].at[k]));
    for (int i = 0; i < path.size; i++) {
        if (!find_inputs(system, ctx, state, conjunction(system, path.at[i], THEN), i == 0))
            give_up("a state of the trace has no successor");
        put_line(&trace, system, state, ctx);
        for (int k = 0; k < state.size; k++) state.at[k] = value_of(ctx, system->state[THEN].at[k]);
    }
    /* The last state need have no successor, so its inputs are sought in the context that asks for none. */
    for (int i = 0; i < system->properties.size; i++) {
        Property *property = &system->properties.at[i];
        cooper_term violated = APPLY(ctx, "not", apply(ctx, "and", property->parts));
        if (property->is_violated || !find_inputs(system, system->initial, state, violated, path.size == 0)) continue;
        line.size = 0;
        put_line(&line, system, state, system->initial);
        print_violation(system, property, trace.at, line.at);
    }
    if (!line.at) give_up("the last state of the trace violates no property");
    free(trace.at);
    free(line.at);
    free(state.at);
}

/* Adds the conjuncts of `formula`, simplified if that is wanted and no limit prevents it. */
static void add_conjuncts(Terms *lines, cooper_ctx *ctx, cooper_term formula, bool is_simplified) {
    cooper_term simpler = is_simplified ? cooper_term_eliminate(ctx, formula, NULL, 0) : formula;
    Terms conjuncts = list_of(cooper_term_conjuncts, ctx, simpler > 0 ? simpler : formula);
    for (int i = 0; i < conjuncts.size; i++) PUSH(*lines, conjuncts.at[i]);
}

/* Appends frame `level`, a conjunct a line, with what was set aside from the transition relation. */
static void put_invariant(Text *text, const Frames *frames, int level) {
    static Terms found, lines;
    cooper_ctx *ctx = frames->system->ctx;
    Terms picks = frames->system->picks;
    if (frames->fact) PUSH(found, frames->fact);
    for (int i = 0; i < frames->lemmas.size; i++)
        if (frames->lemmas.at[i].level >= level)
            PUSH(found, APPLY(ctx, "not", conjunction(frames->system, frames->lemmas.at[i].cube, NOW)));
    cooper_term whole = apply(ctx, "and", found);
    bool is_long = strlen(text_of(ctx, whole)) > LONGEST_TO_SIMPLIFY;
    add_conjuncts(&lines, ctx, frames->system->always, false);
    if (!is_long) add_conjuncts(&lines, ctx, whole, true);
    for (int i = 0; is_long && i < found.size; i++) add_conjuncts(&lines, ctx, found.at[i], true);
    /* What holds for any picks holds for all. */
    for (int i = 0; i < lines.size && picks.size; i++)
        lines.at[i] = temporary(ctx, cooper_term_forall(ctx, lines.at[i], picks.at, picks.size));
    put(text, lines.size > 1 ? "(and" : lines.size ? "" : "true");
    for (int i = 0; i < lines.size; i++) put(text, lines.size > 1 ? "\n  %s" : "%s", text_of(ctx, lines.at[i]));
    put(text, lines.size > 1 ? ")\n" : "\n");
}

void report_proof(const Frames *frames, int level) {
    static Text report;
    if (!is_unsafe) put(&report, "safe\n");
    put_the_others(&report, frames->system, "holds");
    if (!is_unsafe) put_invariant(&report, frames, level);
    fputs(report.at, stdout);
}
