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

/* Tries the cube without each of its literals of one kind. */
static void drop_literals(Frames *frames, Cube *cube, int level, Kind kind) {
    Cube original = copy_cube(*cube);
    for (int i = 0; i < original.size; i++) {
        const Form *form = original.at[i].form;
        if (is_bound(original.at[i]) != (kind == BOUNDS) || !find_literal(*cube, form)) continue;
        if (propose(frames, cube, copy_without(*cube, form, NULL), level)) shrink_to_core(frames, cube, level);
    }
    free(original.at);
}

/* Replaces some two bounds with their sum: from x >= 3 and y <= 2, x - y >= 1. */
static bool merge_two_bounds(Frames *frames, Cube *cube, int level) {
    for (int i = 0; i < cube->size; i++) {
        for (int j = 0; j < i; j++) {
            Literal a = cube->at[i], b = cube->at[j];
            if (!is_bound(a) || !is_bound(b)) continue;
            Cube larger = copy_without(*cube, a.form, b.form);
            if (!add_sum(&larger, frames->system, 1, a, 1, b)) free(larger.at);
            else if (propose(frames, cube, larger, level)) return true;
        }
    }
    return false;
}

Cube generalize(Frames *frames, Cube cube, int level) {
    Cube larger = copy_cube(cube);
    shrink_to_core(frames, &larger, level);
    drop_literals(frames, &larger, level, OTHERS);
    drop_literals(frames, &larger, level, BOUNDS);
    while (merge_two_bounds(frames, &larger, level)) continue;
    return larger;
}

/* Whether the cubes differ in their bounds and in nothing else. */
static bool are_siblings(Cube a, Cube b) {
    if (a.size != b.size) return false;
    for (int i = 0; i < a.size; i++)
        if (!find_literal(b, a.at[i].form)) return false;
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
    for (int i = 0; i < lemma.size; i++) {
        long long rise = lemma.at[i].bound - find_literal(sibling, lemma.at[i].form)->bound;
        if (rise == 0) add_literal(conjecture, lemma.at[i]);
        for (int j = 0; rise > 0 && j < lemma.size; j++) {
            long long fall = find_literal(sibling, lemma.at[j].form)->bound - lemma.at[j].bound;
            long long common = gcd(rise, fall);
            if (fall > 0) add_sum(conjecture, frames->system, fall / common, lemma.at[i], rise / common, lemma.at[j]);
        }
    }
    /* What one lemma could do without, the whole line may need. */
    for (int i = 0; i < origin.size; i++)
        if (!find_literal(lemma, origin.at[i].form)) add_literal(conjecture, origin.at[i]);
    return true;
}
