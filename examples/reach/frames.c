/*
 * IC3's frames (Bradley 2011). Frame k holds every state that is reachable in k steps or fewer, and a step from it
 * ends in frame k + 1. So two equal frames in a row are an inductive invariant.
 *
 * One context holds all frames but frame 0. A lemma of level k is asserted under switch k, and each switch turns on
 * the next, so a check picks its frame by assumptions, and the solver keeps what it has learned.
 */
#include "reach.h"

static Text query;

static void put_lemma(Lemma lemma) {
    put(&query, "(assert (=> " SWITCH " (not ", lemma.level);
    put_cube(&query, lemma.cube, NOW);
    put(&query, ")))");
}

/* The switches and the lemmas are in a scope, which is built anew when most of it is stale. */
void open_frame(Frames *frames) {
    bool is_new_scope = frames->depth == 0 || frames->stale > frames->lemmas.size + 20;
    if (is_new_scope) put(&query, frames->depth ? "(pop) (push)" : "(push)");
    frames->depth++;
    for (int level = is_new_scope ? 0 : frames->depth; level <= frames->depth; level++) {
        put(&query, "(declare-const " SWITCH " Bool)", level);
        if (level) put(&query, "(assert (=> " SWITCH " " SWITCH "))", level - 1, level);
    }
    if (is_new_scope) {
        for (int i = 0; i < frames->lemmas.size; i++) put_lemma(frames->lemmas.at[i]);
        frames->stale = 0;
    }
    free(run(frames->system->later, take(&query)));
}

void start_over_with(Frames *frames, char *fact) {
    for (int i = 0; i < frames->lemmas.size; i++) free(frames->lemmas.at[i].cube.at);
    frames->lemmas.size = frames->depth = 0;
    frames->fact = fact;
    put(&query, "(pop) (assert %s)", fact);
    free(run(frames->system->later, take(&query)));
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
    put_lemma((Lemma){cube, level});
    free(run(frames->system->later, take(&query)));
}

int covered_level(const Frames *frames, Cube cube) {
    int level = 0;
    for (int i = 0; i < frames->lemmas.size; i++)
        if (frames->lemmas.at[i].level > level && subsumes(frames->lemmas.at[i].cube, cube))
            level = frames->lemmas.at[i].level;
    return level;
}

/* The context for steps into frame `level`. */
static cooper_ctx *steps_into(const Frames *frames, int level) {
    return level > 1 ? frames->system->later : frames->system->first;
}

/* Completes the `check-sat-assuming` in `query` with the literals of `cube`, and runs it. */
static bool check_assuming(cooper_ctx *ctx, Cube cube, Time time) {
    for (int i = 0; i < cube.size; i++) {
        put(&query, " ");
        put_literal(&query, cube.at[i], time);
    }
    put(&query, "))");
    char *answer = run(ctx, take(&query));
    bool is_sat = !strcmp(answer, "sat\n"), is_unsat = !strcmp(answer, "unsat\n");
    free(answer);
    if (!is_sat && !is_unsat) give_up("the solver cannot decide a query");
    return is_sat;
}

bool meets_init(Frames *frames, Cube cube) {
    put(&query, "(check-sat-assuming (");
    return check_assuming(frames->system->initial, cube, NOW);
}

bool can_enter(Frames *frames, Cube cube, int level) {
    frames->queries++;
    put(&query, "(check-sat-assuming (");
    if (level > 1) {
        put(&query, SWITCH " (not " SWITCH ") (not ", level - 1, level - 2);
        put_cube(&query, cube, NOW);
        put(&query, ")");
    }
    return check_assuming(steps_into(frames, level), cube, THEN);
}

/* The projection follows the model of the last check, so it gives a part of the pre-image that meets the frame. */
Cube pre_image(Frames *frames, Cube cube, int level) {
    put(&query, "(and " STEP " ");
    put_cube(&query, cube, THEN);
    put(&query, ")");
    cooper_ctx *ctx = timed(steps_into(frames, level));
    char *projection = checked(cooper_project(ctx, take(&query), frames->system->hidden.at));
    Cube before = {0};
    /* Floors of floors that need a `let` double with each step back, so the model's own state stands in for them. */
    bool is_tangled = !strncmp(projection, "(let ", 5);
    if (is_tangled) put_state(&query, frames->system->read, ctx, NOW);
    add_formula(&before, frames->system, is_tangled ? take(&query) : projection);
    free(projection);
    return before;
}

/* Adds to `core` the literals of `cube` that the last check on `ctx` blames. The library echoes their text. */
static void add_blamed(Cube *core, cooper_ctx *ctx, Cube cube, Time time) {
    char *answer = run(ctx, "(get-unsat-assumptions)");
    Expr *exprs = parse_text(answer);
    for (int i = 0; i < cube.size; i++) {
        put_literal(&query, cube.at[i], time);
        const char *literal = take(&query);
        FOR_ELEMENTS(blamed, nth(exprs, 0), 0)
            if (is(blamed, literal)) add_literal(core, cube.at[i]);
    }
    free(exprs);
    free(answer);
}

void shrink_to_core(Frames *frames, Cube *cube, int level) {
    Cube core = {0};
    add_blamed(&core, steps_into(frames, level), *cube, THEN);
    if (core.size < cube->size && meets_init(frames, core) && !meets_init(frames, *cube))
        add_blamed(&core, frames->system->initial, *cube, NOW);
    free(cube->at);
    *cube = core;
}

int propagate(Frames *frames) {
    for (int level = 1; level < frames->depth; level++) {
        LIST(Cube) raised = {0};
        for (int i = 0; i < frames->lemmas.size; i++) {
            Lemma lemma = frames->lemmas.at[i];
            if (lemma.level == level && !can_enter(frames, lemma.cube, level + 1)) PUSH(raised, copy_cube(lemma.cube));
        }
        for (int i = 0; i < raised.size; i++) add_lemma(frames, raised.at[i], level + 1);
        free(raised.at);
        int left = 0;
        for (int i = 0; i < frames->lemmas.size; i++) left += frames->lemmas.at[i].level == level;
        if (!left) return level;
    }
    return 0;
}
