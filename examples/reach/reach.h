/*
 * reach: a model checker for VMT-LIB systems, built on cooper.h. docs/tutorial.md walks through it.
 *
 * Each section below is one file, and uses only the sections above it. The loop itself is search.c.
 * A run checks one system; what lasts as long as the run is not freed.
 */
#ifndef REACH_H
#define REACH_H

#include "../common/common.h"

/* ---- script.c: the commands of a file ---- */

/* A token or a list. The elements of a list follow it in memory; `size` counts it and all that it holds. */
typedef struct { const char *text; int length, size; } Expr;

/* An attribute that gives a term its role, in the definition called `owner`. `value` may be NULL. */
typedef struct { const Expr *owner, *written, *key, *value; cooper_term term; } Annotation;

typedef struct {
    Source source;
    Text declarations; /* of all sorts and variables, those that only :next names included */
    LIST(Annotation) annotations;
    cooper_ctx *ctx;   /* has read the file, and holds every term unless another context is named */
    Terms variables;
} Script;

Script read_script(const char *path);
bool is(const Expr *expr, const char *token);
void reject_at(const Script *script, const Expr *culprit, const char *problem);
/* A new context with the file's variables. */
cooper_ctx *declared_context(const Script *script);
/* The term that the symbol `token` names. */
cooper_term term_called(const Script *script, const Expr *token);

/* ---- system.c: the system as formulas ---- */

/* Before a step, and after it. */
typedef enum { NOW, THEN } Time;
/* UNREAD marks a state variable that neither the step nor a property reads. No cube has one. */
typedef enum { STATE = 1, NEXT = 2, INPUT = 4, UNREAD = 8 } Role;

/* The formulas that have :invar-property with one number, and the states that violate one. */
typedef struct { Expr number; Terms parts; cooper_term violation; bool is_violated; } Property;

typedef struct {
    cooper_ctx *ctx;             /* asserts `step` */
    cooper_ctx *initial;         /* asserts `init` */
    Terms state[2];              /* the state variables at each Time */
    Terms picks;                 /* the last of those: constants for the indexes that a property is about */
    Terms read[2];               /* those that are not UNREAD */
    Terms inputs, hidden;        /* the inputs; those and the next-state variables, which a pre-image eliminates */
    LIST(Property) properties;   /* those to check */
    cooper_term init_with_inputs, init;
    cooper_term step;            /* the transition relation, less `always` */
    cooper_term always;          /* its conjuncts that every reachable state satisfies anyway */
    cooper_term bad;             /* the states that violate a property that is not yet known to be violated */
} System;

/* Loads the property whose number is `wanted` or, for NULL, all. */
void load_system(System *system, const char *path, const char *wanted);
/* The Roles of the variables in `term`. */
unsigned roles_in(const System *system, cooper_term term);
/* Sets `bad`. Returns whether any property is not known to be violated. */
bool negate_properties(System *system);
/* `term` over the next state; `term` in the context `initial`. */
cooper_term primed(const System *system, cooper_term term);
cooper_term in_initial(const System *system, cooper_term term);

/* ---- cube.c: conjunctions of literals ---- */

/* A bound, `form >= k` or `form > k`, or else any formula as its own form. Equal literals are one object. */
typedef struct Literal {
    cooper_term at[2];   /* the literal at each Time */
    cooper_term initial; /* its copy in the context `initial`, once it has one */
    cooper_term form;
    cooper_term slack;   /* `form - k`, or 0 if it is no bound */
    bool is_strict, is_tangled;
    int rank;            /* of two literals with one form, that of higher rank implies the other */
    int uses;            /* how many lemmas have needed it */
    struct Literal *other_half; /* if it has come from an equation */
} Literal;
typedef LIST(Literal *) Cube;

Literal *literal_of(const System *system, cooper_term formula);
Literal *find_literal(Cube cube, cooper_term form);
/* Adds `literal`, or tightens the one that has its form. */
void add_literal(Cube *cube, Literal *literal);
/* Adds the conjuncts of `formula`, with each equation of numbers as two bounds. */
void add_formula(Cube *cube, const System *system, cooper_term formula);
/* Adds `m * a + n * b`, for two bounds and two positive numbers, unless that has no variable. */
bool add_sum(Cube *cube, const System *system, cooper_term m, const Literal *a, cooper_term n, const Literal *b);
/* A copy of `cube` without up to two literals, which may be NULL. */
Cube copy_without(Cube cube, const Literal *a, const Literal *b);
/* Whether each literal of `general` follows from one of `special`. */
bool subsumes(Cube general, Cube special);
cooper_term conjunction(const System *system, Cube cube, Time time);

/* ---- frames.c: what is known to be unreachable ---- */

/* No state of `cube` is reachable in `level` steps or fewer. */
typedef struct { Cube cube; int level; } Lemma;

/* Frame 0 is the initial states. Frame k, up to `depth`, is the states outside all lemmas of level k or more. */
typedef struct {
    System *system;
    LIST(Lemma) lemmas;
    Terms on, off;    /* for each level, the Boolean that turns on its lemmas and those above, and its negation */
    cooper_term fact; /* an inductive invariant that is part of every frame, or 0 */
    int depth;
    int stale;        /* assertions of lemmas that have since moved or gone */
    long queries;     /* a measure of effort that is the same on every run */
} Frames;

void open_frame(Frames *frames);
/* Forgets the lemmas, most of which `fact` makes needless, and keeps that instead. */
void start_over_with(Frames *frames, cooper_term fact);
/* Takes over `cube`. */
void add_lemma(Frames *frames, Cube cube, int level);
/* The fixpoint test for one cube: the highest level of a lemma that subsumes it, or 0. */
int covered_level(const Frames *frames, Cube cube);
/* The safety test. */
bool meets_init(Frames *frames, Cube cube);
/* Whether a step from frame `level - 1` can enter `cube` from outside. If not, the cube is closed at `level`. */
bool can_enter(Frames *frames, Cube cube, int level);
/* After can_enter said yes: a cube that meets that frame, and whose every state has a step into `cube`. */
Cube pre_image(Frames *frames, Cube cube);
/* After can_enter said no: drops the literals that played no part, as far as `cube` stays clear of frame 0. */
void shrink_to_core(Frames *frames, Cube *cube);
/* The fixpoint test for all: raises each lemma as far as it holds. Returns a level whose frame is inductive, or 0. */
int propagate(Frames *frames);

/* ---- generalize.c: larger cubes ---- */

/* After can_enter said no: a cube that includes `cube`, and is still closed and clear of frame 0. */
Cube generalize(Frames *frames, Cube cube, int level);
/* If `lemma`, made from `origin`, continues a series, fills the empty `conjecture` with a cube for the whole series. */
bool extrapolate(const Frames *frames, Cube lemma, Cube origin, Cube *conjecture);

/* ---- guess.c: candidate invariants ---- */

/* When it is its turn, works on an invariant of a fixed shape. Once that is proved, starts over with it and says so. */
bool guess_invariants(Frames *frames);

/* ---- report.c: verdicts and their evidence ---- */

typedef LIST(Cube) Cubes;

/*
 * Walks from the initial state that the safety test has just found, through `path`, to a bad state. Marks the
 * properties that this state violates, and prints a trace for each.
 */
void report_violations(System *system, Cubes path);
/* Reports that the other properties hold, since frame `level` is inductive. */
void report_proof(const Frames *frames, int level);

/* ---- search.c: the loop ---- */

/* Decides each property, and reports on it. */
void check_system(System *system);

#endif
