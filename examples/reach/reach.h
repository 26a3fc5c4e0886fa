/*
 * reach: a model checker for VMT-LIB systems, built on cooper.h. docs/tutorial.md walks through it.
 *
 * Each section below is one file, and uses only the sections above it. The loop itself is search.c.
 * A run checks one system; the lists that last as long as the run are not freed.
 */
#ifndef REACH_H
#define REACH_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cooper.h"

/* ---- util.c: lists, text and tables ---- */

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2, EXIT_UNKNOWN = 3 };

/* Prints `unknown`, and the reason on standard error, and exits. */
void give_up(const char *reason);
/* Once there is a verdict, give_up prints `lines` in place of `unknown`, and the run counts as answered. */
void set_last_words(const char *lines);
/* Zeroed memory, with one item to spare. */
void *allocate(size_t count, size_t size);
void *make_room(void *items, int count, size_t size);

/* A growing array; {0} is the empty one. PUSH returns the place of the item. */
#define LIST(Type) struct { Type *at; int size; }
#define PUSH(list, item) \
    ((list).at = make_room((list).at, (list).size, sizeof *(list).at), (list).at[(list).size] = (item), (list).size++)

/* A token or a list. The elements of a list follow it in memory; `size` counts it and all that it holds. */
typedef struct { const char *text; int length, size; } Expr;
typedef LIST(const Expr *) Exprs;

/* A growing string; {0} is the empty one. After any put, `at` ends with NUL. */
typedef struct { char *at; size_t size, capacity; } Text;
void put_bytes(Text *text, const char *bytes, size_t count);
/* Appends `format`, with %s for a string, %e for an Expr *, and %d for an int or %n for a long long as a term. */
void put(Text *text, const char *format, ...);
/* Empties `text`, and returns what it held, which is valid until the next put. */
const char *take(Text *text);

/* Pointers by name; {0} is the empty table. */
typedef struct { struct Entry *at; size_t size, capacity; } Table;
/* The place of the pointer called `key`, which is NULL at first. Valid until the next call. */
void **table_entry(Table *table, const char *key, size_t length);

/* ---- source.c: files and S-expressions ---- */

typedef struct { const char *path, *text; } Source;

/* The file as UTF-8 with \n for line ends, however it was saved. */
Source read_source(const char *path);
/* These print `path:line:column: problem culprit`, and the second exits. */
void complain(const Source *source, const Expr *culprit, const char *problem);
void reject(const Source *source, const Expr *culprit, const char *problem);
/* The list of all expressions in a file, or in a text from the library. The caller frees it. */
Expr *parse(const Source *source);
Expr *parse_text(const char *text);
bool is(const Expr *expr, const char *token);
bool has_head(const Expr *expr, const char *token);
/* The element at `index`, or NULL. */
const Expr *nth(const Expr *list, int index);
#define FOR_ELEMENTS(element, list, skipped) \
    for (const Expr *element = nth(list, skipped); element; \
         element = element + element->size < (list) + (list)->size ? element + element->size : NULL)

/* ---- library.c: calls that succeed, or else end the run ---- */

void set_timeout(double seconds);
/* Counts steps of our own, and now and then looks at the clock. */
void spend(int steps);
/* Gives the next call on `ctx` the time that is left. */
cooper_ctx *timed(cooper_ctx *ctx);
/* `result`, unless the call that returned it failed. */
char *checked(char *result);
/* What `commands` print. The caller frees it. */
char *run(cooper_ctx *ctx, const char *commands);
void assert_formula(cooper_ctx *ctx, const char *formula);
bool satisfiable(cooper_ctx *ctx, const char *formula);

/* ---- names.c: the names in a file ---- */

/*
 * CALL marks a definition that is or applies a function of variables: only a constant can move to the next state.
 * TEMPORAL marks one with an operator of LTL, which the library cannot read.
 */
typedef enum { STATE = 1, NEXT = 2, INPUT = 4, CALL = 8, TEMPORAL = 16 } Role;

/* A variable or a definition. */
typedef struct Name {
    char *text;
    struct Name *next; /* of a state variable */
    const Expr *body;  /* of a definition */
    const Expr *place; /* what a message about it points at */
    unsigned roles;    /* a variable's Role; for a definition, those of the variables in it */
    int column;        /* the place of a variable in `integers`, or -1 */
    bool is_bool, has_parameters;
    bool is_read;      /* by STEP or the property */
    bool is_split;     /* into conjuncts of the transition relation */
} Name;
typedef LIST(Name *) Names;

/* The definitions that have :invar-property with one number. */
typedef struct { const char *number; Exprs parts; bool is_violated; } Property;

typedef struct {
    /* From read_vmt. */
    Source source;
    Expr *script;
    Table names, sorts;
    Names declared, state;
    Names parts;                          /* definitions that the file lacks, such as those of annotated subterms */
    Exprs inits, transitions;             /* the names of the definitions with :init and :trans */
    LIST(Property) properties;            /* those to check */
    Text preamble;                        /* declares the :next variables that the file does not */
    /* From load_system. */
    Names read, integers; /* the state variables that are read, and those of sort Int. A cube has no others. */
    Names input;          /* the variables that have no :next, and are none */
    Text bad;             /* the states that violate a property that is not yet known to be violated */
    Text always;          /* conjuncts of the transition relation that every reachable state satisfies anyway */
    Text inputs, hidden;  /* the input variables; those and the next-state ones, which a pre-image eliminates */
    cooper_ctx *initial;  /* asserts the initial states */
    cooper_ctx *first;    /* asserts those and STEP */
    cooper_ctx *later;    /* asserts STEP */
    cooper_ctx *plain;    /* asserts nothing; NULL until plain_context is called */
} System;

bool is_symbol(const Expr *expr);
/* The place in `table` of the symbol `token`. */
void **entry_of(Table *table, const Expr *token);
/* A new input variable, until the caller says otherwise. */
Name *add_name(System *system, const Expr *token);
/* The variable or definition that `token` names, or NULL. */
Name *lookup(System *system, const Expr *token);
unsigned roles_in(System *system, const Expr *expr);
void mark_as_read(System *system, const Expr *expr);
/* Appends `expr` with each state variable replaced by its :next. */
void put_primed(Text *text, System *system, const Expr *expr);

/* ---- annotations.c: the roles of names and terms ---- */

/* Pairs the variables, and lists the initial conditions, the transitions, and property `wanted` or, for NULL, all. */
void read_annotations(System *system, const char *wanted);

/* ---- vmt.c: the commands of a file ---- */

void read_vmt(System *system, const char *path, const char *wanted_property);

/* ---- system.c: the system as formulas ---- */

/* The name of the transition relation, less the conjuncts in `always`. */
#define STEP "|reach step|"
/* Before a step, and after it. */
typedef enum { NOW, THEN } Time;

void load_system(System *system);
cooper_ctx *plain_context(System *system);
void put_conjunction(Text *text, Exprs formulas);
/* Sets `bad` from the properties that are not known to be violated. Returns whether there are any. */
bool negate_properties(System *system);
/* The values of variables in the last model of `ctx`. Valid until the next call. */
const Expr **model_values(cooper_ctx *ctx, Names variables, Time time);
/* These append those values as equations over the present state, and as their conjunction. */
void put_equations(Text *text, Names variables, cooper_ctx *ctx, Time time);
void put_state(Text *text, Names state, cooper_ctx *ctx, Time time);

/* ---- cube.c: conjunctions of literals ---- */

/* A sum of `integers` times coprime `coefficients` or, without those, any formula. Equal forms are one object. */
typedef struct { char *text[2]; long long *coefficients; } Form;
/* A bound, `form >= bound`, if the form is a sum; else the form itself, with `bound` 0. */
typedef struct { const Form *form; long long bound; } Literal;
typedef LIST(Literal) Cube;

/* No number in a bound is larger, so sums of products cannot overflow. A larger one stays text, for the library. */
#define LARGEST 100000000LL

long long gcd(long long a, long long b);
/* The value of a numeral or its negation, if that is no larger than LARGEST. */
bool read_integer(const Expr *term, long long *value);
bool is_bound(Literal literal);
Literal *find_literal(Cube cube, const Form *form);
/* Adds `literal`, or tightens the one that has its form. */
void add_literal(Cube *cube, Literal literal);
/* These add `coefficients * integers >= bound` and `m * a + n * b`, unless that is constant or too large. */
bool add_bound(Cube *cube, System *system, const long long *coefficients, long long bound);
bool add_sum(Cube *cube, System *system, long long m, Literal a, long long n, Literal b);
/* Adds the conjuncts of `formula`, with each equation as two bounds. */
void add_formula(Cube *cube, System *system, const char *formula);
Cube copy_cube(Cube cube);
Cube copy_without(Cube cube, const Form *skipped, const Form *also_skipped);
/* Whether each literal of `general` follows from one of `special`. */
bool subsumes(Cube general, Cube special);
void put_literal(Text *text, Literal literal, Time time);
void put_cube(Text *text, Cube cube, Time time);

/* ---- frames.c: what is known to be unreachable ---- */

/* The name of the Boolean that turns on the lemmas of a level and of those above it. */
#define SWITCH "|reach frame %d|"

/* No state of `cube` is reachable in `level` steps or fewer. */
typedef struct { Cube cube; int level; } Lemma;

/* Frame 0 is the initial states. Frame k, up to `depth`, is the states outside all lemmas of level k or more. */
typedef struct {
    System *system;
    LIST(Lemma) lemmas;
    char *fact;   /* an inductive invariant that is part of every frame, or NULL */
    int depth;
    int stale;    /* assertions of lemmas that have since moved or gone */
    long queries; /* a measure of effort that is the same on every run */
} Frames;

void open_frame(Frames *frames);
/* Forgets the lemmas, most of which `fact` makes needless, and keeps that instead. */
void start_over_with(Frames *frames, char *fact);
/* Takes over `cube`. */
void add_lemma(Frames *frames, Cube cube, int level);
/* The fixpoint test for one cube: the highest level of a lemma that subsumes it, or 0. */
int covered_level(const Frames *frames, Cube cube);
/* The safety test. */
bool meets_init(Frames *frames, Cube cube);
/* Whether a step from frame `level - 1` can enter `cube` from outside. If not, the cube is closed at `level`. */
bool can_enter(Frames *frames, Cube cube, int level);
/* After can_enter said yes: a cube that meets frame `level - 1`, and whose every state has a step into `cube`. */
Cube pre_image(Frames *frames, Cube cube, int level);
/* After can_enter said no: drops the literals that played no part, as far as `cube` stays clear of frame 0. */
void shrink_to_core(Frames *frames, Cube *cube, int level);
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
