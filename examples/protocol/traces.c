/* Counterexamples: from a sample on through the steps of the search, made short, and then replayed. */
#include "protocol.h"

enum { INPUT_DRAWS = 16 }; /* for a step whose inputs the search does not know */

static Step renamed(Step step, const signed char *renaming) {
    for (int i = 0; i < step.transition->parameters; i++) step.parameters[i] = renaming[step.parameters[i]];
    return step;
}

static bool lies_in(const Cube *cube, const Hit *hit, int sample) {
    for (int i = 0; i < cube->size; i++)
        if (!sample_satisfies(hit->processes, sample, rename_literal(cube->literals[i], hit->renaming))) return false;
    return true;
}

/* The sample that `leg` leads to from that of `hit`; or -1. */
static int take_leg(Hit hit, Leg leg) {
    const Layout *layout = instance_layout(hit.processes);
    Value *state = allocate((size_t)layout->size, sizeof *state);
    Step step = renamed(leg.step, hit.renaming);
    int reached = -1;
    for (int draws = step.transition->inputs.size ? INPUT_DRAWS : 1; draws > 0 && reached < 0; draws--) {
        step.seed = random_below(~0u);
        load_sample(hit.processes, hit.sample, state);
        if (take_step(layout, state, &step)) reached = keep_sample(hit.processes, state, hit.sample, &step);
        if (reached >= 0 && !lies_in(leg.target, &hit, reached)) reached = -1;
    }
    free(state);
    return reached;
}

/* `hit` with only the first `count` processes of its cube. */
static Hit drop_others(Hit hit, int count) {
    const Layout *from = instance_layout(hit.processes), *to = instance_layout(count);
    Value *all = allocate((size_t)from->size, sizeof *all), *some = allocate((size_t)to->size, sizeof *some);
    load_sample(hit.processes, hit.sample, all);
    for (int i = 0; i < model.variables.size; i++) {
        const Variable *variable = model.variables.at[i];
        signed char at[MAX_ARITY] = {0}, old[MAX_ARITY];
        do {
            for (int k = 0; k < variable->arity; k++) old[k] = hit.renaming[at[k]];
            some[place_of(to, variable, at)] = all[place_of(from, variable, old)];
        } while (next_indexes(at, variable->arity, count));
    }
    hit = (Hit){.processes = count, .sample = keep_sample(count, some, DROPPED, NULL)};
    for (signed char p = 0; p < count; p++) hit.renaming[p] = p;
    free(all);
    free(some);
    return hit;
}

Hit follow(Hit hit, Path path, bool may_drop) {
    for (int i = 0; i < path.size && hit.sample >= 0; i++) {
        Leg leg = path.at[i];
        int reached = take_leg(hit, leg);
        if (reached < 0 && may_drop && leg.processes && leg.processes < hit.processes) {
            hit = drop_others(hit, leg.processes);
            if (hit.sample >= 0) reached = take_leg(hit, leg);
        }
        hit.sample = reached;
    }
    return hit;
}

/* Runs `trace` without the steps from `from` up to `to`, nor those that are then disabled, until the state is bad. */
static bool still_fails(Trace *trace, int first, int from, int to, Value *state) {
    static Steps taken;
    const Layout *layout = instance_layout(trace->processes);
    taken.size = 0;
    load_sample(trace->processes, first, state);
    for (int i = 0; i < trace->steps.size; i++)
        if ((i < from || i >= to) && take_step(layout, state, &trace->steps.at[i])) PUSH(taken, trace->steps.at[i]);
    spend(30 * trace->steps.size);
    if (!holds_in(layout, state, model.any_bad)) return false;
    for (int i = 0; i < taken.size; i++) trace->steps.at[i] = taken.at[i];
    trace->steps.size = taken.size;
    return true;
}

/* Leaves out stretches of a run into a bad state from the sample `first`, long ones first. */
static void shorten(Trace *trace, int first) {
    enum { SHORT = 8 }; /* every length up to this one is tried, since a loop of a protocol is about so long */
    Value *state = allocate((size_t)instance_layout(trace->processes)->size, sizeof *state);
    for (int before = -1; trace->steps.size != before;) {
        before = trace->steps.size;
        for (int length = before; length > 0; length = length > 2 * SHORT ? length / 2 : length - 1)
            for (int from = 0; from < trace->steps.size;)
                if (!still_fails(trace, first, from, from + length, state)) from += length > 2 * SHORT ? length / 2 : 1;
    }
    free(state);
}

/* Whether `trace` replays without the processes that take no step. */
static bool replays_with_fewer(Trace trace, const Claim *claims, int count, Text *text) {
    Renaming renaming;
    Trace smaller = {0};
    memset(renaming, -1, sizeof renaming);
    for (int i = 0; i < trace.steps.size; i++) {
        Step step = trace.steps.at[i];
        for (int k = 0; k < step.transition->parameters; k++)
            if (renaming[step.parameters[k]] < 0) renaming[step.parameters[k]] = (signed char)smaller.processes++;
        PUSH(smaller.steps, renamed(step, renaming));
    }
    if (!smaller.processes || model.size) smaller.processes = model.size ? model.size : 1;
    bool is_real = replay(smaller, claims, count, text);
    free(smaller.steps.at);
    return is_real;
}

bool confirm(Hit hit, Path path, const Claim *claims, int count, Text *text) {
    if (hit.sample >= 0 && is_partial(hit.processes, hit.sample)) return false;
    int last = follow(hit, path, false).sample, first;
    Trace trace = {hit.processes, {0}};
    if (hit.sample >= 0) trace = trace_to(hit.processes, last >= 0 ? last : hit.sample, &first);
    if (last >= 0 && text) shorten(&trace, first);
    for (int i = 0; last < 0 && i < path.size; i++) PUSH(trace.steps, renamed(path.at[i].step, hit.renaming));
    bool is_real = replays_with_fewer(trace, claims, count, text) || replay(trace, claims, count, text);
    free(trace.steps.at);
    return is_real;
}
