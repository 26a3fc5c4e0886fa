/*
 * What the example hosts share: C99 on cooper.h and the standard library. Each section below is one file.
 *
 * A run checks one system. What cannot go on ends the run, so no function here returns an error.
 */
#ifndef COMMON_H
#define COMMON_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cooper.h"

/* ---- run.c: the command line, the deadline and the exit ---- */

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2, EXIT_UNKNOWN = 3 };

/* `--name VALUE` or `--name=VALUE` sets `*value`. For a flag, `--name` sets it to "". */
typedef struct { const char *name, **value; bool is_flag; } Option;

/* Reads --help, --timeout and `options`, which end with {0}. Returns the one file. Messages start with `program`. */
const char *read_command_line(int argc, char **argv, const char *program, const char *usage, const Option *options);
/* Prints `problem`, `argument` and the usage, and exits. */
void refuse_usage(const char *problem, const char *argument);
/* Prints a message, as printf would, and exits. */
void refuse_input(const char *format, ...);
/* Prints `unknown`, and the reason on standard error, and exits. */
void give_up(const char *reason);
/* Once there is a verdict, give_up prints `lines` in place of `unknown`, and the run counts as answered. */
void set_last_words(const char *lines);
/* Has give_up call `action` before it prints. */
void before_giving_up(void (*action)(void));
/* Counts steps of the host's own, and now and then looks at the clock. */
void spend(int steps);
/* Gives the next call on `ctx` the time that is left. */
cooper_ctx *timed(cooper_ctx *ctx);
/* The exit status of a run that has printed its answer. */
int finish(void);

/* ---- memory.c: lists, text and tables ---- */

/* Zeroed memory, with one item to spare. */
void *allocate(size_t count, size_t size);
void *make_room(void *items, int *capacity, size_t size);

/* A growing array; {0} is the empty one. PUSH returns the place of the item, which must not read the list. */
#define LIST(Type) struct { Type *at; int size, capacity; }
#define PUSH(list, item) \
    ((list).size < (list).capacity ? 0 : ((list).at = make_room((list).at, &(list).capacity, sizeof *(list).at)), \
     (list).at[(list).size] = (item), (list).size++)

/* A growing string; {0} is the empty one. After any put, `at` ends with NUL. */
typedef struct { char *at; size_t size, capacity; } Text;
void put_bytes(Text *text, const char *bytes, size_t count);
/* Appends what printf would print. */
void put(Text *text, const char *format, ...);

/* Pointers by any bytes, such as a name or a handle; {0} is the empty table. */
typedef struct { struct Entry *at; size_t size, capacity; } Table;
/* The place of the pointer for `key`, which is NULL at first. Valid until the next call. */
void **table_entry(Table *table, const void *key, size_t length);
/* The `Type` that `table` has for a term. It is zeroed at first, and never moves. */
#define RECORD(table, term, Type) \
    ((Type *)table_record(&(table), &(cooper_term){term}, sizeof(cooper_term), sizeof(Type)))
void *table_record(Table *table, const void *key, size_t length, size_t size);

/* ---- source.c: files as people save them ---- */

typedef struct { const char *path, *text; } Source;

/* The file, or standard input for "-", as UTF-8 with \n for line ends, however it was saved. */
Source read_source(const char *path);
/* These print `path:line:column: problem culprit`, for `length` bytes of the text at `culprit`. The second exits. */
void complain(const Source *source, const char *culprit, int length, const char *problem);
void reject(const Source *source, const char *culprit, int length, const char *problem);

/* ---- terms.c: calls to the library under the deadline ---- */

/*
 * The terms, lists and strings that these functions return are temporary: they last until release_temporaries().
 * A call that fails ends the run with `unknown`.
 */
typedef LIST(cooper_term) Terms;
/* A list of the given terms, to read and not to grow. */
#define TERMS(...) \
    ((Terms){(cooper_term[]){__VA_ARGS__}, sizeof((cooper_term[]){__VA_ARGS__}) / sizeof(cooper_term), 0})
#define NO_TERMS ((Terms){0})
#define APPLY(ctx, head, ...) apply(ctx, head, TERMS(__VA_ARGS__))

cooper_ctx *new_context(void);
/* `code`, unless it is an error. */
int checked(int code);
/* These take over what a call of the library has returned. */
cooper_term temporary(cooper_ctx *ctx, cooper_term term);
const char *temporary_text(char *text);
/* Calls a function that returns an array, such as cooper_term_arguments. */
Terms list_of(cooper_term *(*function)(cooper_ctx *, cooper_term, int *), cooper_ctx *ctx, cooper_term term);
void release_temporaries(void);
/* Makes `term` last, until cooper_term_release(). */
cooper_term keep(cooper_ctx *ctx, cooper_term term);

cooper_term integer(cooper_ctx *ctx, int64_t value);
cooper_term apply(cooper_ctx *ctx, const char *head, Terms arguments);
cooper_term substitute(cooper_ctx *ctx, cooper_term term, Terms from, Terms to);
cooper_term eliminate(cooper_ctx *ctx, cooper_term formula, Terms variables);
bool satisfiable(cooper_ctx *ctx, Terms assumptions);
cooper_term value_of(cooper_ctx *ctx, cooper_term term);
/* That each of `terms` equals its partner in `values` or, if that is NULL, its value in the last model. */
cooper_term equations_of(cooper_ctx *ctx, Terms terms, const cooper_term *values);
Terms unsat_core(cooper_ctx *ctx);
bool is_true(cooper_ctx *ctx, cooper_term term);
bool is_number(cooper_ctx *ctx, cooper_term term);
bool has_sort(cooper_ctx *ctx, cooper_term term, const char *sort);
const char *text_of(cooper_ctx *ctx, cooper_term term);

#endif
