/*
 * A protocol, as both readers leave it. Nothing here is ever freed: a run checks one model.
 *
 * The processes are any finite, nonempty set of integers. A state gives a value to each cell: a global variable, or an
 * array at some processes. Every value is a number: false and true are 0 and 1, and a constructor is its place.
 */
#ifndef MODEL_H
#define MODEL_H

#include "../common/common.h"

/* ---- model.c: sorts, variables and transitions ---- */

enum {
    MAX_ARITY = 3,
    MAX_VALUES = 32, /* of a finite sort: a set of them is the bits of an unsigned */
    /* A process variable is a slot. Those of a transition's parameters come first, and then those that are bound. */
    MAX_PARAMETERS = 8,
    MAX_BOUND = 12,
    FIRST_BOUND = MAX_PARAMETERS,
    SLOTS = FIRST_BOUND + 2 * MAX_BOUND /* an update that is put into an axiom brings its own */
};

typedef long long Number;
/* A piece of the file. */
typedef struct { const char *text; int length; } Token;

typedef enum { BOOLEAN, ENUMERATION, ABSTRACT, PROCESS, INTEGER, REAL } Kind;
typedef struct {
    const char *name;
    Kind kind;
    bool has_low, has_high;
    Number low, high;
    LIST(const char *) constructors;
} Sort;

/* An input takes any value in each step, and is no part of the state. */
typedef enum { STATE, CONSTANT, INPUT } Role;
typedef struct {
    const char *name;
    const Sort *sort;
    Role role;
    int arity, id;
    /* It is too large for a finite sort, but steps only set it to constants, as they do a program counter. */
    bool is_label;
    Number lowest_label, highest_label;
} Variable;

/* The outcomes of a comparison. A relation is a set of them. */
enum { LESS = 1, EQUAL = 2, GREATER = 4, UNEQUAL = LESS | GREATER, ANY_SIGN = 7 };

typedef enum { NUMBER, READ, SUM, SCALE, MOD, ITE, COMPARE, SAME, NOT, AND, OR, FORALL, EXISTS } Operator;

/* A term, or a formula. True and false are AND and OR of nothing. */
typedef struct Tree {
    Operator op;
    const Sort *sort;             /* NULL for a formula */
    Number numerator, denominator; /* of a NUMBER, or of the factor of a SCALE */
    Number clearing;              /* the term times this has whole coefficients */
    const Variable *variable;     /* of a READ */
    signed char slots[MAX_ARITY]; /* the indexes of a READ, the two sides of SAME, or what a quantifier binds */
    unsigned relation;            /* of COMPARE */
    int depth, weight;            /* of the tree, with shared parts counted each time */
    int count;
    const struct Tree *args[];
} Tree;
typedef LIST(const Tree *) Trees;

/* The process that each slot stands for. */
typedef struct { signed char at[SLOTS]; } Binding;

typedef struct {
    const char *name;
    int parameters;    /* they are distinct */
    const Tree *guard; /* it includes that the next state keeps the ranges and the axioms */
    /* By a variable's id: its next value, at the indexes in the slots from FIRST_BOUND on, or NULL if it stays. */
    const Tree **updates;
    LIST(const Variable *) written, inputs;
} Transition;

/* A formula that the file says is never true. */
typedef struct {
    const Tree *formula;
    int line;
    bool may_be_assumed;
    bool is_false;   /* a run leads to it */
    bool is_assumed; /* the verdict rests on it, and it was not proved */
} Claim;

typedef struct {
    Source source;
    Sort boolean, integer, real, process;
    LIST(Sort *) sorts;         /* those that the file declares */
    LIST(Variable *) variables; /* the first is `identity` */
    const Variable *identity;   /* the array that holds, for each process, the integer that it is */
    LIST(Transition) transitions;
    LIST(Claim) bad, hints;
    Trees inits, axioms;
    int size;                  /* the number of processes, or 0 for any */
    Number unit;               /* every real constant is a multiple of 2 / unit */
    bool computes_with_indexes; /* so it matters which integers the processes are */
    /* From finish_model. */
    const Tree *always;  /* the axioms, and the ranges that a sort's constructors do not imply */
    const Tree *initial; /* with `always` */
    const Tree *any_bad;
} Model;

extern Model model;

void start_model(Source source);
/* Completes the transitions and the formulas above, once a reader is done. */
void finish_model(void);
/* Prints `unknown`, and `path:line:column: problem token` on standard error, and exits. */
void fail(Token token, const char *problem);
bool spells(Token token, const char *text);
char *copy_token(Token token);
int line_of(Token token);
Sort *new_sort(const char *name, Kind kind);
Variable *new_variable(const char *name, const Sort *sort, Role role, int arity);
/* Whether the values of `sort` are few enough to be kept as a set. */
bool is_finite(const Sort *sort);
/* Whether `sort` has an order and arithmetic. */
bool is_numeric(const Sort *sort);

/* What a reader has seen of the transition that it is in. */
typedef struct { const Variable *variable; const Tree *value; } Update;
typedef LIST(Update) Updates;
void add_transition(const char *name, int parameters, const Tree *guard, Updates updates);
/* Adds a formula about the initial states, or about all, to `list`. It must hold of every subset of the processes. */
void add_universal(Trees *list, Token place, const Tree *formula);

/* ---- tree.c: terms and formulas. `place` is what a message about a wrong sort points at. ---- */

/* Two numbers up to this size can be added without overflow. Beyond it, the run ends with `unknown`. */
#define LARGEST 4000000000000000000LL

static inline Number add(Number a, Number b) {
    if (llabs(a + b) > LARGEST) give_up("a number exceeds 18 digits");
    return a + b;
}

static inline Number multiply(Number a, Number b) {
    if ((llabs(a) | llabs(b)) >> 30 && b && llabs(a) > LARGEST / llabs(b)) give_up("a number exceeds 18 digits");
    return a * b;
}

Number gcd(Number a, Number b);
Number lcm(Number a, Number b);
/* The outcome of comparing `value` with 0. */
unsigned sign_of(Number value);
/* The relation with its sides exchanged. */
unsigned converse(unsigned relation);

const Tree *number(const Sort *sort, Number numerator, Number denominator);
/* The number that `token` is, such as 3, -3, 1.5 or 1/2, or NULL. */
const Tree *numeral(Token token);
const Tree *read_at(const Variable *variable, const signed char *slots);
/* The value that `variable` has at the indexes of an update. */
const Tree *old_value(const Variable *variable);
const Tree *process_in(int slot);
const Tree *plus(Token place, const Tree *a, const Tree *b);
const Tree *minus(Token place, const Tree *a, const Tree *b);
const Tree *times(Token place, const Tree *a, const Tree *b);
/* Only lemmas have this. */
const Tree *modulo(const Tree *term, Number modulus);
const Tree *choice(Token place, const Tree *condition, const Tree *then, const Tree *otherwise);
const Tree *comparison(Token place, const Tree *a, unsigned relation, const Tree *b);
const Tree *truth(bool value);
const Tree *negation(const Tree *formula);
/* AND or OR. It frees `parts`. */
const Tree *junction(Operator op, Trees parts);
const Tree *both(const Tree *a, const Tree *b);
const Tree *either(const Tree *a, const Tree *b);
/* FORALL or EXISTS over `count` slots from `first` on, which may have to be distinct. */
const Tree *quantified(Operator op, int first, int count, bool are_distinct, const Tree *body);
/* FORALL or EXISTS over the processes that are in none of the `count` slots from `first` on. */
const Tree *quantified_other(Operator op, int slot, int first, int count, const Tree *body);
const Tree *as_formula(Token place, const Tree *tree);
const Tree *as_value(Token place, const Tree *tree, const Sort *sort);
/* `tree`, unless it is too deep or too large for the functions that walk it. */
const Tree *bounded(Token place, const Tree *tree);
/* `tree` with each slot s replaced by slots->at[s]. */
const Tree *rebound(const Tree *tree, const Binding *slots);
/* `formula` about the state that `updates` lead to. */
const Tree *after(const Tree *formula, const Tree *const *updates);
bool reads(const Tree *tree, const Variable *variable);
bool uses_slot(const Tree *tree, int slot);
/* Whether `formula`, or else its negation, says that some process exists. */
bool has_existential(const Tree *formula, bool is_positive);

/* ---- indexes.c: reads at an index that is not a process variable, such as a[0] or a[p[x]] ---- */

typedef struct {
    int free_slot; /* the first that nothing binds */
    Trees indexes; /* the terms that the last slots stand for, until a formula closes over them */
} Scope;

int bind_slot(Scope *scope, Token place);
/* A slot that holds the process `index`. */
int slot_for(Scope *scope, Token place, const Tree *index);
/* `formula`, with the last `count` indexes bound: they are processes (EXISTS), or it holds if they are (FORALL). */
const Tree *close_indexes(Scope *scope, int count, Operator op, const Tree *formula);
/* `value` without the last `count` indexes: an input, and a conjunct of `guard` that defines it. */
const Tree *close_value(Scope *scope, int count, Token place, const Tree *value, Trees *guard);

/* ---- cubicle.c, cubicle_terms.c and mcmt.c, mcmt_terms.c: the readers ---- */

void read_cubicle(void);
void read_mcmt(void);

#endif
