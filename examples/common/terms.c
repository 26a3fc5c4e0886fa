/* Calls to the library that succeed or else end the run, and whose results are released together. */
#include "common.h"

/* What the library has returned: terms of `ctx`, and memory to free. */
typedef struct { cooper_ctx *ctx; cooper_term term; int count; void *memory; } Result;
static LIST(Result) temporaries;

cooper_ctx *new_context(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    if (!ctx) give_up(cooper_last_error());
    return ctx;
}

int checked(int code) {
    if (code < 0) give_up(cooper_last_error());
    return code;
}

static Result note(Result result) {
    checked(cooper_last_error_code());
    spend(1 + result.count);
    PUSH(temporaries, result);
    return result;
}

cooper_term temporary(cooper_ctx *ctx, cooper_term term) { return note((Result){ctx, term, 0, NULL}).term; }

const char *temporary_text(char *text) { return note((Result){NULL, 0, 0, text}).memory; }

Terms list_of(cooper_term *(*function)(cooper_ctx *, cooper_term, int *), cooper_ctx *ctx, cooper_term term) {
    int count;
    cooper_term *terms = function(ctx, term, &count);
    return (Terms){note((Result){ctx, 0, count, terms}).memory, count, 0};
}

void release_temporaries(void) {
    while (temporaries.size) {
        Result result = temporaries.at[--temporaries.size];
        if (result.term) cooper_term_release(result.ctx, result.term);
        if (result.count) cooper_term_release_all(result.ctx, result.memory, result.count);
        free(result.memory);
    }
}

cooper_term keep(cooper_ctx *ctx, cooper_term term) {
    if (cooper_term_retain(ctx, term) < 0) give_up(cooper_last_error());
    return term;
}

cooper_term integer(cooper_ctx *ctx, int64_t value) { return temporary(ctx, cooper_term_integer(ctx, value)); }

cooper_term apply(cooper_ctx *ctx, const char *head, Terms arguments) {
    return temporary(ctx, cooper_term_apply(ctx, head, arguments.at, arguments.size));
}

cooper_term substitute(cooper_ctx *ctx, cooper_term term, Terms from, Terms to) {
    return temporary(ctx, cooper_term_substitute(ctx, term, from.at, to.at, from.size));
}

cooper_term eliminate(cooper_ctx *ctx, cooper_term formula, Terms variables) {
    return temporary(ctx, cooper_term_eliminate(timed(ctx), formula, variables.at, variables.size));
}

bool satisfiable(cooper_ctx *ctx, Terms assumptions) {
    return checked(cooper_term_check(timed(ctx), assumptions.at, assumptions.size)) == COOPER_SAT;
}

cooper_term value_of(cooper_ctx *ctx, cooper_term term) { return temporary(ctx, cooper_term_value(ctx, term)); }

cooper_term equations_of(cooper_ctx *ctx, Terms terms, const cooper_term *values) {
    Terms equations = {0};
    for (int i = 0; i < terms.size; i++)
        PUSH(equations, APPLY(ctx, "=", terms.at[i], values ? values[i] : value_of(ctx, terms.at[i])));
    cooper_term all = apply(ctx, "and", equations);
    free(equations.at);
    return all;
}

Terms unsat_core(cooper_ctx *ctx) {
    int count;
    cooper_term *terms = cooper_term_core(ctx, &count);
    return (Terms){note((Result){ctx, 0, count, terms}).memory, count, 0};
}

bool is_true(cooper_ctx *ctx, cooper_term term) { return checked(cooper_term_kind(ctx, term)) == COOPER_KIND_TRUE; }

bool is_number(cooper_ctx *ctx, cooper_term term) { return checked(cooper_term_kind(ctx, term)) == COOPER_KIND_NUMBER; }

bool has_sort(cooper_ctx *ctx, cooper_term term, const char *sort) {
    return !strcmp(temporary_text(cooper_term_sort(ctx, term)), sort);
}

const char *text_of(cooper_ctx *ctx, cooper_term term) { return temporary_text(cooper_term_print(ctx, term)); }
