/*
 * Backward reachability, with conjectures that small instances vet (Conchon, Goel, Krstic, Mebsout and Zaidi 2013).
 *
 * Each pre-image of a node is an obligation. It is met if the nodes cover it. Otherwise it becomes a node itself or, if
 * possible, a larger cube does, as a conjecture. If it has a reachable state instead, then so has the root that it is
 * an exact pre-image of: that is a counterexample, or refutes a conjecture.
 *
 * A refutation does not restart the search. Each node records what covered its pre-images, and only those that relied
 * on a refuted node are done again. Nodes that the goal no longer needs are kept, but not worked on.
 */
#include "protocol.h"

enum {
    EFFORT_AFTER_ERROR = 300, /* for each transition, in walks from a state that refuted a conjecture */
    HINT_FUEL = 1000, /* nodes that may be spent on proving an `invariant` before it is assumed */
    /* An obligation's rank is its depth and its literals, and this much for each process. The lowest goes first. */
    RANK_PER_PROCESS = 8
};

static Search *run; /* the one whose turn it is */

static bool goes_before(const Obligation *a, const Obligation *b) {
    return a->rank != b->rank ? a->rank < b->rank : a->number < b->number;
}

static void enqueue(Obligation obligation) {
    int place = PUSH(run->heap, obligation);
    for (; place && goes_before(&obligation, &run->heap.at[(place - 1) / 2]); place = (place - 1) / 2)
        run->heap.at[place] = run->heap.at[(place - 1) / 2];
    run->heap.at[place] = obligation;
}

static Obligation dequeue(void) {
    Obligation *heap = run->heap.at, first = heap[0], last = heap[--run->heap.size];
    int place = 0;
    for (int child; (child = 2 * place + 1) < run->heap.size; place = child) {
        if (child + 1 < run->heap.size && goes_before(&heap[child + 1], &heap[child])) child++;
        if (!goes_before(&heap[child], &last)) break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    stats.waiting = run->heap.size;
    return first;
}

static Node *add_node(Cube *cube, Origin origin, Node *parent) {
    Node *node = allocate(1, sizeof *node);
    *node = (Node){.cube = cube, .origin = origin, .parent = parent, .root = origin == EXACT ? parent->root : node};
    node->id = PUSH(run->nodes, node);
    node->is_expanded = origin == GIVEN;
    if (parent) node->depth = origin == EXACT ? parent->depth + 1 : 0, node->hint = parent->hint;
    if (cube) PUSH(run->live, node), PUSH(run->cubes, cube), stats.nodes++;
    return node;
}

/* Marks `node` as needed, with all that it needs. */
static void wake(Node *node) {
    static Nodes stack;
    if (node->is_needed) return;
    node->is_needed = true;
    for (PUSH(stack, node); stack.size;) {
        node = stack.at[--stack.size];
        if (!node->is_expanded || node->redo.size) PUSH(run->due, node);
        while (node->parked.size) enqueue(node->parked.at[--node->parked.size]);
        stats.searching += node->needs.size / 4;
        for (int i = 0; i < node->needs.size; i++) {
            Node *needed = node->needs.at[i].node;
            if (!needed->is_needed) needed->is_needed = true, PUSH(stack, needed);
        }
    }
}

static void add_need(Node *node, int preimage, Node *needed) {
    if (needed != node) PUSH(node->needs, ((Need){needed, preimage}));
    wake(needed);
}

/* Makes obligations of the pre-images of `node`: of all, or of those that have to be done again. */
static void expand(Node *node) {
    static Preimages preimages;
    static Places used;
    preimages.size = 0;
    if (node->cube) node->is_truncated = !preimages_of(node->cube, run->size, &preimages);
    else node->is_truncated = !cubes_of(model.any_bad, run->size, &preimages);
    bool *is_due = allocate((size_t)preimages.size, sizeof *is_due);
    while (node->redo.size) is_due[node->redo.at[--node->redo.size]] = true;
    for (int i = 0; i < preimages.size; i++) {
        Cube *cube = preimages.at[i].cube;
        if (node->is_expanded && !is_due[i]) {
            free_cube(cube);
        } else if (stats.preimages++, is_subsumed(cube, run->cubes, &used)) {
            if (used.size) add_need(node, i, run->live.at[used.at[0]]);
            stats.subsumed++;
            free_cube(cube);
        } else {
            int rank = RANK_PER_PROCESS * cube->processes + cube->size + node->depth;
            enqueue((Obligation){preimages.at[i], node, i, rank, stats.preimages});
        }
    }
    node->is_expanded = true;
    free(is_due);
}

/* Drops the needs of the pre-images of `node` that relied on a refuted node. Those of one pre-image are adjacent. */
static void drop_refuted_needs(Node *node) {
    Need *needs = node->needs.at;
    int kept = 0;
    for (int start = 0, end; start < node->needs.size; start = end) {
        bool is_lost = false;
        for (end = start; end < node->needs.size && needs[end].preimage == needs[start].preimage; end++)
            is_lost |= needs[end].node->is_refuted;
        if (is_lost) PUSH(node->redo, needs[start].preimage);
        else for (int i = start; i < end; i++) needs[kept++] = needs[i];
    }
    node->needs.size = kept;
}

/* Withdraws the nodes whose root is refuted, and finds out anew which are needed. */
static void sweep(void) {
    int kept = 0;
    for (int i = 0; i < run->live.size; i++) {
        Node *node = run->live.at[i];
        node->is_needed = false;
        node->is_refuted = node->root->is_refuted;
        if (!node->is_refuted) run->cubes.at[kept] = node->cube, run->live.at[kept++] = node;
        while (node->is_refuted && node->parked.size) free_cube(node->parked.at[--node->parked.size].preimage.cube);
    }
    run->live.size = run->cubes.size = kept;
    for (int i = 0; i < run->live.size; i++) drop_refuted_needs(run->live.at[i]);
    drop_refuted_needs(run->goal);
    run->goal->is_needed = false;
    wake(run->goal);
    spend(run->live.size);
}

static void add_cubes(const Tree *formula, Origin origin, Claim *hint) {
    Preimages cubes = {0};
    cubes_of(formula, run->size, &cubes);
    for (int i = 0; i < cubes.size; i++) add_node(cubes.at[i].cube, origin, NULL)->hint = hint;
    free(cubes.at);
}

/* Stops trying to prove `hint`. Unless a run shows that it is false, it is assumed if the language says so. */
static void retire_hint(Claim *hint, bool is_false) {
    bool is_open = false;
    for (int i = 0; i < run->live.size; i++) {
        Node *node = run->live.at[i];
        if (node->hint == hint && !node->parent && node->origin == CONJECTURE && !node->is_refuted)
            is_open = node->is_refuted = true;
    }
    hint->is_false |= is_false;
    if (is_open && !hint->is_false && hint->may_be_assumed) add_cubes(hint->formula, GIVEN, hint);
}

/* The steps from `node` to its root, after `first` if that is given. */
static Path path_from(const Node *node, const Preimage *first) {
    Path path = {0};
    if (first && node->cube) PUSH(path, ((Leg){first->step, first->cube->processes, node->cube}));
    for (; node->origin == EXACT && node->parent->cube; node = node->parent)
        PUSH(path, ((Leg){node->step, node->cube->processes, node->parent->cube}));
    return path;
}

/* `hit` lies in `node` or, if that is given, in its pre-image `first`. */
static void refute(Node *node, const Preimage *first, Hit hit) {
    Node *root = node->root;
    Path path = path_from(node, first);
    if (root == run->goal) {
        bool is_real = confirm(hit, path, model.bad.at, model.bad.size, &run->trace);
        run->verdict = is_real ? UNSAFE : SPURIOUS;
        run->trace_processes = hit.processes;
    } else if (!root->parent) {
        retire_hint(root->hint, confirm(hit, path, root->hint, 1, NULL));
    } else {
        hit = follow(hit, path, !run->size);
        if (hit.sample >= 0) explore(hit.processes, EFFORT_AFTER_ERROR * model.transitions.size, hit.sample);
        else ban(root->cube, run->size);
        root->is_refuted = true;
        stats.refuted++;
    }
    free(path.at);
}

/* Refutes the nodes that a new sample lies in. */
static void use_samples(void) {
    bool is_changed = false;
    for (int i = 0; i < run->live.size && run->verdict == OPEN_QUESTION; i++) {
        Node *node = run->live.at[i];
        Hit hit;
        if (node->origin != GIVEN && !node->root->is_refuted && find_sample(node->cube, run->size, &run->seen, &hit))
            refute(node, NULL, hit);
        is_changed |= node->root->is_refuted;
    }
    run->seen = take_census();
    run->has_new_samples = false;
    if (is_changed && run->verdict == OPEN_QUESTION) sweep();
}

static Cube *conjecture_for(const Cube *cube) {
    Hit hit;
    /* If no state is initial, there are no samples, and the largest cube is the one to guess. */
    if (!stats.samples) {
        Cube *everything = new_cube(0, NULL, 0);
        if (!meets_initial(everything, run->size, &hit)) return everything;
        free_cube(everything);
    }
    for (Cube *guessed; (guessed = guess(cube, run->size, run->boldness));) {
        if (guessed->size == cube->size && implies(guessed, cube)) return free_cube(guessed), NULL;
        if (!meets_initial(guessed, run->size, &hit)) return guessed;
        ban(guessed, run->size);
    }
    return NULL;
}

static void discharge(Obligation obligation) {
    static Places used;
    Node *parent = obligation.parent;
    Cube *cube = obligation.preimage.cube;
    Hit hit;
    if (is_covered(cube, run->cubes, &used)) {
        for (int i = 0; i < used.size; i++) add_need(parent, obligation.place, run->live.at[used.at[i]]);
        free_cube(cube);
    } else if (find_sample(cube, run->size, NULL, &hit) || meets_initial(cube, run->size, &hit)) {
        refute(parent, &obligation.preimage, hit);
        free_cube(cube);
        use_samples();
    } else {
        Cube *guessed = conjecture_for(cube);
        Node *node = add_node(guessed ? guessed : cube, guessed ? CONJECTURE : EXACT, parent);
        node->step = obligation.preimage.step;
        add_need(parent, obligation.place, node);
        for (int i = 0; guessed && i < guessed->size; i++) run->has_arithmetic |= is_arithmetic(guessed->literals[i]);
        if (guessed) free_cube(cube), stats.conjectures++;
        if (node->hint && ++run->fuel[node->hint - model.hints.at] == HINT_FUEL)
            retire_hint(node->hint, false), sweep();
    }
}

/* Retires the hints that an initial state violates. */
static void vet_hints(void) {
    for (int i = 0; i < run->live.size; i++) {
        Node *node = run->live.at[i];
        Hit hit;
        if (node->origin == CONJECTURE && !node->is_refuted && meets_initial(node->cube, run->size, &hit))
            refute(node, NULL, hit);
    }
    sweep();
}

static void start(void) {
    run->fuel = allocate((size_t)model.hints.size, sizeof *run->fuel);
    run->goal = add_node(NULL, GOAL, NULL);
    if (!has_existential(model.always, true)) add_cubes(negation(model.always), GIVEN, NULL);
    for (int i = 0; i < model.hints.size; i++) add_cubes(model.hints.at[i].formula, CONJECTURE, &model.hints.at[i]);
    vet_hints();
    expand(run->goal);
    for (int i = 0; i < run->heap.size; i++)
        if (run->heap.at[i].preimage.cube->processes > run->bad_processes)
            run->bad_processes = run->heap.at[i].preimage.cube->processes;
}

/* Nothing is left to do: the nodes that are needed are closed under pre-images. */
static void conclude(void) {
    for (int i = 0; i < run->nodes.size; i++) {
        Node *node = run->nodes.at[i];
        if (node->is_needed && node->is_truncated) give_up("a cube has over 12 processes");
        if (node->is_needed && node->origin == GIVEN && node->hint) node->hint->is_assumed = true;
    }
    /* A node that a later one contains adds nothing to the invariant. */
    for (int i = 0; i < run->live.size; i++) {
        Node *node = run->live.at[i];
        for (int k = i + 1; node->is_needed && node->origin != GIVEN && k < run->live.size; k++)
            node->is_needed = !(run->live.at[k]->is_needed && implies(node->cube, run->cubes.at[k]));
    }
    run->verdict = SAFE;
}

void advance(Search *search) {
    run = search;
    if (!run->goal) {
        start();
    } else if (run->has_new_samples) {
        use_samples();
    } else if (run->due.size) {
        Node *node = run->due.at[--run->due.size];
        if (node->is_needed && (!node->is_expanded || node->redo.size)) expand(node);
    } else if (run->heap.size) {
        Obligation obligation = dequeue();
        if (obligation.parent->is_refuted) free_cube(obligation.preimage.cube);
        else if (!obligation.parent->is_needed) PUSH(obligation.parent->parked, obligation);
        else discharge(obligation);
    } else {
        conclude();
    }
}

void end_search(Search *search) {
    while (search->heap.size) free_cube(search->heap.at[--search->heap.size].preimage.cube);
}
