/*
 * MCMT's loop: search backward from the bad states through a queue of cubes. A cube that is already covered is put
 * off; any other yields a cube of its pre-image, which must miss the initial states, or else a lemma.
 */
#include "reach.h"

/* Limits on conjectures for each frame, and on the pre-images of each, so that the search for a bug goes on. */
enum { MOST_CONJECTURES = 100, MOST_PRE_IMAGES = 100 };

/* A cube to exclude from frame `level`. Each of its states has a step into the cube of `successor`. */
typedef struct Goal {
    Cube cube;
    int level;
    const struct Goal *successor;
    struct Goal *root; /* the last successor: the bad states, or a conjecture */
    int pre_images;    /* how many goals have this one as their root */
} Goal;

typedef struct {
    Frames frames;
    LIST(Goal *) queue; /* the first is the bad states */
    int conjectures;    /* in the queue */
    LIST(Cube) refuted; /* conjectures that hold a reachable state */
} Search;

static Goal *enqueue(Search *search, Cube cube, int level, const Goal *successor) {
    Goal *goal = allocate(1, sizeof *goal);
    *goal = (Goal){cube, level, successor, successor ? successor->root : goal, 0};
    goal->root->pre_images++;
    PUSH(search->queue, goal);
    return goal;
}

/* The newest of the goals with the lowest level, or NULL if all are beyond the last frame. */
static Goal *most_urgent(const Search *search) {
    Goal *best = search->queue.at[0];
    for (int i = 1; i < search->queue.size; i++)
        if (search->queue.at[i]->level <= best->level) best = search->queue.at[i];
    return best->level <= search->frames.depth ? best : NULL;
}

static void abandon(Search *search, const Goal *conjecture) {
    for (int i = 0; i < search->queue.size; i++)
        if (search->queue.at[i]->root == conjecture) search->queue.at[i]->level = search->frames.depth + 1;
}

static bool is_worth_trying(Search *search, Cube conjecture) {
    for (int i = 0; i < search->refuted.size; i++)
        if (subsumes(conjecture, search->refuted.at[i])) return false;
    for (int i = 0; i < search->queue.size; i++)
        if (!search->queue.at[i]->successor && subsumes(search->queue.at[i]->cube, conjecture)) return false;
    return search->conjectures < MOST_CONJECTURES && !meets_init(&search->frames, conjecture);
}

/* No step enters `cube` at `level`. Adds a lemma that says so, and returns the level up to which it holds. */
static int learn(Search *search, Cube cube, int level) {
    Frames *frames = &search->frames;
    Cube lemma = generalize(frames, cube, level), conjecture = {0};
    while (level < frames->depth && !can_enter(frames, lemma, level + 1)) level++;
    if (extrapolate(frames, lemma, cube, &conjecture) && is_worth_trying(search, conjecture)) {
        enqueue(search, conjecture, level, NULL);
        search->conjectures++;
    } else {
        free(conjecture.at);
    }
    add_lemma(frames, lemma, level);
    return level;
}

/* Takes one step on `goal`. Returns a goal that leads from an initial state to a bad one, if it finds one. */
static const Goal *work_on(Search *search, Goal *goal) {
    Frames *frames = &search->frames;
    int covered = covered_level(frames, goal->cube);
    if (covered >= goal->level) {
        goal->level = covered + 1;
    } else if (!can_enter(frames, goal->cube, goal->level)) {
        goal->level = learn(search, goal->cube, goal->level) + 1;
    } else {
        Goal *before = enqueue(search, pre_image(frames, goal->cube), goal->level - 1, goal);
        bool is_reached = meets_init(frames, before->cube);
        if (goal->root == search->queue.at[0]) return is_reached ? before : NULL;
        if (is_reached) PUSH(search->refuted, copy_without(goal->root->cube, NULL, NULL));
        if (is_reached || goal->root->pre_images > MOST_PRE_IMAGES) abandon(search, goal->root);
    }
    return NULL;
}

/* Leaves one goal in the queue: to exclude the bad states from the last frame. */
static void begin_round(Search *search) {
    for (int i = 0; i < search->queue.size; i++) {
        free(search->queue.at[i]->cube.at);
        free(search->queue.at[i]);
    }
    search->queue.size = search->conjectures = 0;
    Cube bad = {0};
    add_formula(&bad, search->frames.system, search->frames.system->bad);
    enqueue(search, bad, search->frames.depth, NULL);
}

/* Returns a goal that leads from an initial state to a bad one, or else NULL, with the level of an inductive frame. */
static const Goal *find_path(Search *search, int *fixpoint) {
    Frames *frames = &search->frames;
    begin_round(search);
    const Goal *start = meets_init(frames, search->queue.at[0]->cube) ? search->queue.at[0] : NULL;
    while (!start && !*fixpoint) {
        Goal *goal = most_urgent(search);
        release_temporaries();
        if (!goal) {
            open_frame(frames);
            *fixpoint = propagate(frames);
            begin_round(search);
        } else if (guess_invariants(frames)) {
            begin_round(search);
        } else {
            start = work_on(search, goal);
        }
    }
    return start;
}

/* All properties are checked together. When one fails, the others go on with the same lemmas. */
void check_system(System *system) {
    static Search search;
    int fixpoint = 0;
    search.frames.system = system;
    open_frame(&search.frames);
    for (const Goal *goal; (goal = find_path(&search, &fixpoint));) {
        Cubes path = {0};
        while ((goal = goal->successor)) PUSH(path, goal->cube);
        report_violations(system, path);
        free(path.at);
        if (!negate_properties(system)) return;
    }
    report_proof(&search.frames, fixpoint);
}
