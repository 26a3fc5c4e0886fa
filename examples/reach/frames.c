/*
 * IC3's frames (Bradley 2011). Frame k holds every state that is reachable in k steps or fewer, and a step from it
 * ends in frame k + 1. So two equal frames in a row are an inductive invariant.
 *
 * One context holds all frames. A lemma of level k is asserted under switch k, and each switch turns on the next, so
 * a check picks its frame by assumptions, and the solver keeps what it has learned.
 */
#include "reach.h"

/* The scope of the lemmas is built anew when it has this many more stale ones than live ones. */
enum { TOLERATED_STALE = 20 };

static Terms assumptions;

static void assert_under(const Frames *frames, int level, cooper_term formula) {
    checked(cooper_term_assert(frames->system->ctx, APPLY(frames->system->ctx, "or", frames->off.at[level], formula)));
}

static cooper_term outside(const Frames *frames, Cube cube) {
    return APPLY(frames->system->ctx, "not", conjunction(frames->system, cube, NOW));
}

void open_frame(Frames *frames) {
    cooper_ctx *ctx = frames->system->ctx;
    bool is_new_scope = frames->depth == 0 || frames->stale > frames->lemmas.size + TOLERATED_STALE;
    if (is_new_scope && frames->depth) checked(cooper_pop(ctx));
    if (is_new_scope) checked(cooper_push(ctx));
    for (frames->depth++; frames->on.size <= frames->depth;) {
        char name[32];
        sprintf(name, "reach frame %d", frames->on.size);
        cooper_term on = keep(ctx, temporary(ctx, cooper_term_declare(ctx, name, "Bool")));
        PUSH(frames->on, on);
        PUSH(frames->off, keep(ctx, APPLY(ctx, "not", on)));
    }
    for (int level = is_new_scope ? 1 : frames->depth; level <= frames->depth; level++)
        assert_under(frames, level - 1, frames->on.at[level]);
    for (int i = 0; is_new_scope && i < frames->lemmas.size; i++)
        assert_under(frames, frames->lemmas.at[i].level, outside(frames, frames->lemmas.at[i].cube));
    if (is_new_scope) frames->stale = 0;
}

void start_over_with(Frames *frames, cooper_term fact) {
    for (int i = 0; i < frames->lemmas.size; i++) free(frames->lemmas.at[i].cube.at);
    frames->lemmas.size = frames->depth = 0;
    frames->fact = keep(frames->system->ctx, fact);
    checked(cooper_pop(frames->system->ctx));
    checked(cooper_term_assert(frames->system->ctx, fact));
    open_frame(frames);
}

void add_lemma(Frames *frames, Cube cube, int level) {
    int kept = 0;
    for (int i = 0; i < frames->lemmas.size; i++) {
        Lemma old = frames->lemmas.at[i];
        if (old.level <= level && subsumes(cube, old.cube)) free(old.cube.at);
        else frames->lemmas.at[kept++] = old;
    }
    frames->stale += frames->lemmas.size - kept;
    frames->lemmas.size = kept;
    PUSH(frames->lemmas, ((Lemma){cube, level}));
    assert_under(frames, level, outside(frames, cube));
}

int covered_level(const Frames *frames, Cube cube) {
    int level = 0;
    for (int i = 0; i < frames->lemmas.size; i++)
        if (frames->lemmas.at[i].level > level && subsumes(frames->lemmas.at[i].cube, cube))
            level = frames->lemmas.at[i].level;
    return level;
}

bool meets_init(Frames *frames, Cube cube) {
    const System *system = frames->system;
    assumptions.size = 0;
    for (int i = 0; i < cube.size; i++) {
        Literal *literal = cube.at[i];
        if (!literal->initial) literal->initial = keep(system->initial, in_initial(system, literal->at[NOW]));
        PUSH(assumptions, literal->initial);
    }
    return satisfiable(system->initial, assumptions);
}

bool can_enter(Frames *frames, Cube cube, int level) {
    frames->queries++;
    assumptions.size = 0;
    PUSH(assumptions, level > 1 ? frames->on.at[level - 1] : frames->system->init);
    PUSH(assumptions, frames->off.at[level > 1 ? level - 2 : frames->depth]);
    if (level > 1) PUSH(assumptions, outside(frames, cube));
    for (int i = 0; i < cube.size; i++) PUSH(assumptions, cube.at[i]->at[THEN]);
    return satisfiable(frames->system->ctx, assumptions);
}

/* The projection follows the model of the last check, so it gives a part of the pre-image that meets the frame. */
Cube pre_image(Frames *frames, Cube cube) {
    const System *system = frames->system;
    cooper_ctx *ctx = system->ctx;
    cooper_term entering = APPLY(ctx, "and", system->step, conjunction(system, cube, THEN));
    Cube before = {0};
    bool is_tangled = false;
    cooper_term projection = cooper_term_project(timed(ctx), entering, system->hidden.at, system->hidden.size);
    add_formula(&before, system, temporary(ctx, projection));
    /* Floors of floors that need a `let` double with each step back, so the model's own state stands in for them. */
    for (int i = 0; i < before.size; i++) is_tangled |= before.at[i]->is_tangled;
    if (!is_tangled) return before;
    before.size = 0;
    add_formula(&before, system, equations_of(ctx, system->read[NOW], NULL));
    return before;
}

/* Adds to `core` the literals of `cube` that the last check on `ctx` blames. */
static void add_blamed(Cube *core, const System *system, cooper_ctx *ctx, Cube cube) {
    Terms blamed = unsat_core(ctx);
    for (int i = 0; i < cube.size; i++)
        for (int k = 0; k < blamed.size; k++)
            if (blamed.at[k] == (ctx == system->initial ? cube.at[i]->initial : cube.at[i]->at[THEN]))
                add_literal(core, cube.at[i]);
}

void shrink_to_core(Frames *frames, Cube *cube) {
    Cube core = {0};
    add_blamed(&core, frames->system, frames->system->ctx, *cube);
    if (core.size < cube->size && meets_init(frames, core) && !meets_init(frames, *cube))
        add_blamed(&core, frames->system, frames->system->initial, *cube);
    free(cube->at);
    *cube = core;
}

int propagate(Frames *frames) {
    for (int level = 1; level < frames->depth; level++) {
        LIST(Cube) raised = {0};
        for (int i = 0; i < frames->lemmas.size; i++) {
            Lemma lemma = frames->lemmas.at[i];
            if (lemma.level == level && !can_enter(frames, lemma.cube, level + 1))
                PUSH(raised, copy_without(lemma.cube, NULL, NULL));
        }
        for (int i = 0; i < raised.size; i++) add_lemma(frames, raised.at[i], level + 1);
        free(raised.at);
        int left = 0;
        for (int i = 0; i < frames->lemmas.size; i++) left += frames->lemmas.at[i].level == level;
        if (!left) return level;
    }
    return 0;
}
