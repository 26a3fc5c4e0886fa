/*
 * From a cube that no step can enter to a larger one, so that one lemma does the work of many. The rules here only
 * propose; the solver decides.
 */
#include "reach.h"

/* Replaces `cube` with `larger` if that is closed too and holds no initial state. Frees the other. */
static bool propose(Frames *frames, Cube *cube, Cube larger, int level) {
    bool is_accepted = !meets_init(frames, larger) && !can_enter(frames, larger, level);
    free(is_accepted ? cube->at : larger.at);
    if (is_accepted) *cube = larger;
    return is_accepted;
}

typedef enum { OTHERS, BOUNDS } Kind;

/* Tries the cube without each of its literals of one kind, first those that lemmas have seldom needed. */
static void drop_literals(Frames *frames, Cube *cube, int level, Kind kind) {
    Cube original = copy_without(*cube, NULL, NULL);
    while (original.size) {
        int least = 0;
        for (int i = 1; i < original.size; i++)
            if (original.at[i]->uses < original.at[least]->uses) least = i;
        const Literal *literal = original.at[least];
        memmove(original.at + least, original.at + least + 1, (size_t)(--original.size - least) * sizeof literal);
        if ((literal->slack != 0) != (kind == BOUNDS) || !find_literal(*cube, literal->form)) continue;
        if (propose(frames, cube, copy_without(*cube, literal, NULL), level)) shrink_to_core(frames, cube);
    }
    free(original.at);
}

/* Half of an equation that the cube needs whole gains nothing from a sum. */
static bool is_worth_adding(Cube cube, const Literal *bound) {
    return bound->slack && !(bound->other_half && find_literal(cube, bound->other_half->form) == bound->other_half);
}

/* Replaces some two bounds with their sum: from x >= 3 and y <= 2, x - y >= 1. */
static bool merge_two_bounds(Frames *frames, Cube *cube, int level) {
    cooper_term one = integer(frames->system->ctx, 1);
    for (int i = 0; i < cube->size; i++) {
        for (int j = 0; j < i; j++) {
            const Literal *a = cube->at[i], *b = cube->at[j];
            if (!is_worth_adding(*cube, a) || !is_worth_adding(*cube, b)) continue;
            Cube larger = copy_without(*cube, a, b);
            if (!add_sum(&larger, frames->system, one, a, one, b)) free(larger.at);
            else if (propose(frames, cube, larger, level)) return true;
        }
    }
    return false;
}

Cube generalize(Frames *frames, Cube cube, int level) {
    Cube larger = copy_without(cube, NULL, NULL);
    shrink_to_core(frames, &larger);
    drop_literals(frames, &larger, level, OTHERS);
    drop_literals(frames, &larger, level, BOUNDS);
    while (merge_two_bounds(frames, &larger, level)) continue;
    for (int i = 0; i < larger.size; i++) larger.at[i]->uses++;
    return larger;
}

/* Whether the cubes differ in their bounds and in nothing else. */
static bool are_siblings(Cube a, Cube b) {
    if (a.size != b.size) return false;
    for (int i = 0; i < a.size; i++)
        if (!find_literal(b, a.at[i]->form)) return false;
    return !subsumes(a, b) || !subsumes(b, a);
}

/*
 * A search that unrolls a loop learns x >= 1 and y <= 0, then x >= 2 and y <= 1, and so on for ever. Two such siblings
 * lie on a line, and the union of all cubes on it is x - y >= 1: the Fourier-Motzkin shadow of the line's parameter
 * (after Krishnan, Chen, Shoham and Gurfinkel 2020).
 */
bool extrapolate(const Frames *frames, Cube lemma, Cube origin, Cube *conjecture) {
    int latest = frames->lemmas.size - 1;
    while (latest >= 0 && !are_siblings(lemma, frames->lemmas.at[latest].cube)) latest--;
    if (latest < 0) return false;
    Cube sibling = frames->lemmas.at[latest].cube;
    cooper_ctx *ctx = frames->system->ctx;
    for (int i = 0; i < lemma.size; i++) {
        const Literal *risen = lemma.at[i], *low = find_literal(sibling, risen->form);
        cooper_term rise = risen->slack == low->slack ? 0 : APPLY(ctx, "-", low->slack, risen->slack);
        if (!rise) add_literal(conjecture, lemma.at[i]);
        for (int j = 0; rise && risen->rank > low->rank && j < lemma.size; j++) {
            const Literal *fallen = lemma.at[j], *high = find_literal(sibling, fallen->form);
            if (fallen->slack == high->slack || fallen->rank > high->rank) continue;
            add_sum(conjecture, frames->system, APPLY(ctx, "-", fallen->slack, high->slack), risen, rise, fallen);
        }
    }
    /* What one lemma could do without, the whole line may need. */
    for (int i = 0; i < origin.size; i++)
        if (!find_literal(lemma, origin.at[i]->form)) add_literal(conjecture, origin.at[i]);
    return true;
}
