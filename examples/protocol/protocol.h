/*
 * protocol: a model checker for protocols with any number of processes, built on cooper.h. See docs/protocols.md.
 *
 * Each section below is one file, and uses only model.h and the sections above it. The loop itself is search.c.
 */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include <stdint.h>

#include "model.h"

/* ---- stats.c: counters ---- */

typedef struct {
    long long preimages, subsumed, covered, nodes, conjectures, refuted, checks, eliminations, samples, waiting;
    /* Effort, in units of roughly ten nanoseconds. It is counted and not timed, so that every run does the same. */
    long long searching, sampling;
} Stats;
extern Stats stats;

/* Rewrites the progress line now and then, if standard error is a terminal. */
void show_progress(void);
void clear_progress(void);
void print_stats(void);

/* ---- cube.c: literals and cubes ---- */

/* A cube's processes are distinct, and are called 0, 1, ... */
enum { MAX_PROCESSES = 12 };
typedef signed char Renaming[MAX_PROCESSES];

/* A variable at some processes. */
typedef struct Cell {
    const Variable *variable;
    signed char at[MAX_ARITY];
    int id;
    struct Atom *atom;    /* if the sort is finite */
    cooper_term constant; /* for the library */
    /* For facts.c: the cell is `offset` more than `parent`. Valid if `stamp` is current. */
    struct Cell *parent;
    Number offset, process_offset;
    bool has_process;
    unsigned stamp;
    unsigned escapes; /* for cover.c */
} Cell;

typedef struct { Cell *cell; Number coefficient; } Summand;

/*
 * Something with finitely many outcomes: the value of a cell of a finite sort, less the sort's lowest; or the sign of a
 * sum of other cells and a constant, or of its remainder. Equal atoms are one object.
 */
typedef struct Atom {
    unsigned all;          /* its outcomes, as bits */
    unsigned known, stamp; /* for facts.c */
    unsigned on_path;      /* for preimage.c */
    unsigned escapes;      /* for cover.c */
    int id, process_count, last_process; /* the last is -1 if it has none */
    signed char processes[MAX_PROCESSES]; /* in rising order */
    bool is_finite, is_real, is_ordered, has_input;
    bool is_difference; /* x + constant, or x - y + constant */
    struct Image *images;   /* of renamings */
    struct Column *columns; /* for samples.c */
    struct Encoding *terms; /* for encode.c */
    Number constant, modulus; /* the latter is 0 if the sum is not divided */
    int size;
    Summand summands[];
} Atom;

/* That the outcome of `atom` is in a set. Without an atom, it is true unless the set is empty. */
typedef struct { Atom *atom; unsigned outcomes; } Literal;
typedef LIST(Literal) Literals;

/* The states with `processes` distinct processes that satisfy all the literals. */
typedef struct {
    int processes, size;
    uint64_t excluded[2]; /* a hash of the values that it rules out; a cube that implies this one has all these bits */
    Literal literals[];   /* of different atoms, by their highest process */
} Cube;
typedef LIST(Cube *) Cubes;

/* A linear term that is being added up. */
enum { MAX_SUMMANDS = 32 };
typedef struct { Number constant, modulus; int size; Summand summands[MAX_SUMMANDS]; } Sum;

Cell *cell_at(const Variable *variable, const signed char *processes);
Cell *cell_read(const Tree *read, const Binding *binding);
void start_sum(Sum *sum, Number constant, Number modulus);
void add_summand(Sum *sum, Cell *cell, Number coefficient);
/* That `sum`, or its remainder, stands in `relation` to 0. A cell of a finite sort must be alone in it. */
Literal compare_sum(Sum *sum, unsigned relation);
/* The sum of an atom that is not finite. */
void sum_of(const Atom *atom, Sum *sum);
Literal rename_literal(Literal literal, const signed char *renaming);
int count_bits(uint64_t bits);
Cube *new_cube(int processes, const Literal *literals, int size);
void free_cube(Cube *cube);
/* The formula of `literal`, with process i in slot i. */
const Tree *literal_tree(Literal literal);

/* ---- encode.c: literals as terms of the library, and back ---- */

cooper_ctx *context(void);
cooper_term apply_to(const char *head, cooper_term *args, int count);
cooper_term apply_pair(const char *head, cooper_term a, cooper_term b);
cooper_term new_constant(const char *sort);
cooper_term integer_term(Number value);
cooper_term relate(cooper_term a, unsigned relation, cooper_term b);
cooper_term literal_term(Literal literal);
/* That the first `count` processes, at least two, are distinct. */
cooper_term distinct_processes(int count);
bool has_model(Terms formulas);
/* Cubes whose union contains the states where some inputs satisfy `literals`, none of which is finite. */
Cubes eliminate_inputs(Literals literals);

/* ---- facts.c: what the literals of one cube say at a glance ---- */

/* Makes `cube` the one that is asked about. Returns false if it is plainly empty. */
bool load_facts(const Cube *cube);
/* The outcomes that the cube leaves to `atom`, or more. */
unsigned outcomes_of(Atom *atom);
/* Whether `a` implies `b`, as x < 3 does x < 5. */
bool is_tighter(Literal a, Literal b);
/* Whether the facts might have missed that the cube is empty. */
bool needs_arithmetic(void);

/* ---- preimage.c: formulas and pre-images as cubes ---- */

typedef struct {
    const Transition *transition;
    signed char parameters[MAX_PARAMETERS];
    unsigned seed; /* from which a simulation draws the inputs */
} Step;
typedef LIST(Step) Steps;

/* `step` leads from `cube` into another, whose processes are the first of this one's. */
typedef struct { Cube *cube; Step step; } Preimage;
typedef LIST(Preimage) Preimages;

/*
 * These append cubes that cover the states that satisfy `formula`, or that have a step into `cube` from outside it.
 * If `size` is not 0, there are that many processes. Otherwise a universal guard is only applied to those of the cube.
 * They return false if some are left out for having too many processes.
 */
bool cubes_of(const Tree *formula, int size, Preimages *results);
bool preimages_of(const Cube *cube, int size, Preimages *results);
/* Some literals that hold in every initial state with so many processes. */
const Cube *initial_literals(int processes);

/* ---- cover.c: the fixpoint test ---- */

typedef LIST(int) Places;
/* Whether `cube` implies one of `others` at a glance; if so, `used` is that one. */
bool is_subsumed(const Cube *cube, Cubes others, Places *used);
/* Whether `cube` is within the union of `others`, under any renamings; if so, `used` is those that it takes. */
bool is_covered(const Cube *cube, Cubes others, Places *used);
/* Whether `cube` implies `other` at a glance. */
bool implies(const Cube *cube, const Cube *other);

/* ---- simulate.c: running an instance on concrete values ---- */

/* Where the cells of an instance lie in an array of values. A real is counted in steps of 1 / model.unit. */
typedef struct { int processes, size, *starts; } Layout;
typedef int32_t Value;

Layout layout_for(int processes);
int place_of(const Layout *layout, const Variable *variable, const signed char *processes);
/* Steps to the next tuple of processes, and returns false after the last. */
bool next_indexes(signed char *indexes, int arity, int processes);
unsigned random_below(unsigned bound);
/* Tries to fill `state` with an initial state. */
bool draw_initial(const Layout *layout, Value *state);
/* Lists the transitions that `state` may enable, and returns their number. */
int list_candidates(const Layout *layout, const Value *state, int *transitions);
/* Tries to find parameters and inputs with which `step->transition` is enabled. */
bool draw_step(const Layout *layout, Value *state, Step *step);
/* Takes `step`, if it is enabled and the values stay small. */
bool take_step(const Layout *layout, Value *state, const Step *step);
bool holds_in(const Layout *layout, Value *state, const Tree *formula);

/* ---- samples.c: reachable states of small instances ---- */

/*
 * The search lets a process drop out rather than block a universal guard, so its conjectures must also hold in states
 * that only arise that way. Such a sample is partial: it has DROPPED in place of an initial state, and no trace.
 */
enum { INITIAL = -1, DROPPED = -2 };

/* A sample, and the processes in it that those of a cube stand for. */
typedef struct { int processes, sample; Renaming renaming; } Hit;
typedef struct { int processes; Steps steps; } Trace;

const Layout *instance_layout(int processes);
/* Takes about `effort` in random walks: from anywhere, or from the sample `start` if that is not negative. */
void explore(int processes, long long effort, int start);
/* Keeps `state`, which `step` leads to from the sample `parent`, and returns its number; or -1 if memory is used up. */
int keep_sample(int processes, const Value *state, int parent, const Step *step);
bool is_partial(int processes, int sample);
void load_sample(int processes, int sample, Value *state);
/* The steps from an initial state, which is stored in `first`, to `sample`. */
Trace trace_to(int processes, int sample, int *first);
/* How many samples each instance has. */
typedef struct { int counts[MAX_PROCESSES + 1]; } Census;
Census take_census(void);
/* Looks for a sample in `cube`: newer than `since`, if given. If `size` is not 0, it has that size and is not partial.
 */
bool find_sample(const Cube *cube, int size, const Census *since, Hit *hit);
/* Whether the sample satisfies `literal`, whose processes are those of the instance. */
bool sample_satisfies(int processes, int sample, Literal literal);
/* The most processes that a well-sampled instance has. */
int largest_instance(void);

/* ---- replay.c: the model as written, for the library ---- */

/* Whether `cube` has an initial state. If that also gives a sample, `hit->sample` is not negative. */
bool meets_initial(const Cube *cube, int size, Hit *hit);
/* Whether some run takes the steps of `trace` into one of `claims`. If so, and `text` is not NULL, it appends the run.
 */
bool replay(Trace trace, const Claim *claims, int count, Text *text);

/* ---- guess.c: conjectures ---- */

typedef enum { ANY_LITERALS, NO_ARITHMETIC, NO_CONJECTURES, BOLDNESS_LEVELS } Boldness;

/* Whether `literal` says more than that finite values or two cells are equal or not. */
bool is_arithmetic(Literal literal);
/* A cube with few literals that contains `cube` and no sample; or NULL. */
Cube *guess(const Cube *cube, int size, Boldness boldness);
/* No later guess for this size contains `cube`, which is kept. */
void ban(Cube *cube, int size);

/* ---- traces.c: counterexamples ---- */

/* Steps over the processes of a cube, each with the number of them that it needs, and the cube that it leads into. */
typedef struct { Step step; int processes; const Cube *target; } Leg;
typedef LIST(Leg) Path;

/* Runs `path` from the sample of `hit`, and keeps the states. Returns the last, whose sample is -1 if it got stuck. */
Hit follow(Hit hit, Path path, bool may_drop);
/* Like `replay`, for the run to `hit` and on along `path`. */
bool confirm(Hit hit, Path path, const Claim *claims, int count, Text *text);

/* ---- search.c: backward reachability ---- */

typedef enum {
    GOAL,       /* has no cube; the bad cubes count as its pre-images */
    EXACT,      /* a pre-image of its parent */
    CONJECTURE, /* a guess, or a hint of the file */
    GIVEN       /* ruled out by an axiom, or by a hint that is assumed */
} Origin;

/* A node's pre-image with this number lies in `node`, or in it and others. */
typedef struct { struct Node *node; int preimage; } Need;

/* A set of states that is to be proved unreachable. */
typedef struct Node {
    Cube *cube;
    Origin origin;
    int id, depth;
    struct Node *parent; /* whose pre-image this is, or generalizes */
    struct Node *root;   /* the nearest ancestor that is not EXACT, or the node itself */
    Step step;
    Claim *hint; /* that this node is a cube of, or was made to prove */
    LIST(Need) needs;
    Places redo;                    /* pre-images whose needs were refuted */
    LIST(struct Obligation) parked; /* pre-images that wait until the node is needed again */
    bool is_needed, is_expanded, is_refuted, is_truncated;
} Node;
typedef LIST(Node *) Nodes;

typedef struct Obligation { Preimage preimage; Node *parent; int place, rank; long long number; } Obligation;

typedef enum { OPEN_QUESTION, SAFE, UNSAFE, SPURIOUS } Verdict;

/* A search begins with `size` and `boldness`, and zeros. */
typedef struct {
    int size; /* the number of processes, or 0 for any */
    Boldness boldness;
    Verdict verdict;
    Nodes nodes;         /* all that were made; if SAFE, those that are needed rule out every bad state */
    Text trace;          /* if UNSAFE */
    int trace_processes; /* if SPURIOUS */
    int bad_processes;   /* the most that a bad cube has */
    bool has_arithmetic; /* some conjecture has */
    bool has_new_samples;
    long long effort;
    Node *goal;
    Nodes live;  /* the nodes that have a cube and are not refuted */
    Cubes cubes; /* theirs */
    Nodes due;   /* needed nodes that may have pre-images to compute */
    LIST(Obligation) heap;
    Census seen; /* the samples that the nodes have been tested against */
    int *fuel;   /* by hint, the nodes that have been made to prove it */
} Search;

/* Takes one step: starts the search, expands a node, or meets an obligation. */
void advance(Search *search);
/* Drops what is left to do. */
void end_search(Search *search);

/* ---- strategy.c: sampling and searches in turn ---- */

/* A search that ended SAFE or UNSAFE. */
const Search *decide(void);
/* The nodes of that search or, before there is one, of the first. */
Nodes present_nodes(void);

/* ---- report.c and certificate.c: output ---- */

/* Whether the negation of `node` is a conjunct of the invariant. */
bool is_lemma(const Node *node);
void print_proof(Nodes nodes);
void write_graph(FILE *file, Nodes nodes);
void write_certificate(FILE *file, Nodes nodes);

#endif
