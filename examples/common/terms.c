/* Calls to the library that succeed or else end the run, and whose results are released together. */
#include "common.h"

/* The temporaries: the terms of each context, and the strings and arrays. */
typedef struct { cooper_ctx *ctx; Terms terms; } Owner;
static LIST(Owner) owners;
static LIST(void *) blocks;

cooper_ctx *new_context(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    if (!ctx) give_up(cooper_last_error());
    return ctx;
}

int checked(int code) {
    if (code < 0) give_up(cooper_last_error());
    return code;
}

cooper_term temporary(cooper_ctx *ctx, cooper_term term) {
    int i = 0;
    if (term < 0) give_up(cooper_last_error());
    while (i < owners.size && owners.at[i].ctx != ctx) i++;
    if (i == owners.size) PUSH(owners, ((Owner){ctx, {0}}));
    PUSH(owners.at[i].terms, term);
    spend(1);
    return term;
}

const char *temporary_text(char *text) {
    if (!text) give_up(cooper_last_error());
    PUSH(blocks, text);
    return text;
}

static Terms temporary_list(cooper_ctx *ctx, cooper_term *terms, const int *count) {
    if (!terms) give_up(cooper_last_error());
    for (int i = 0; i < *count; i++) temporary(ctx, terms[i]);
    PUSH(blocks, terms);
    return (Terms){terms, *count, 0};
}

Terms list_of(cooper_term *(*function)(cooper_ctx *, cooper_term, int *), cooper_ctx *ctx, cooper_term term) {
    int count;
    return temporary_list(ctx, function(ctx, term, &count), &count);
}

void release_temporaries(void) {
    for (int i = 0; i < owners.size; i++) {
        cooper_term_release_all(owners.at[i].ctx, owners.at[i].terms.at, owners.at[i].terms.size);
        owners.at[i].terms.size = 0;
    }
    while (blocks.size) free(blocks.at[--blocks.size]);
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
    return temporary_list(ctx, cooper_term_core(ctx, &count), &count);
}

bool is_true(cooper_ctx *ctx, cooper_term term) { return checked(cooper_term_kind(ctx, term)) == COOPER_KIND_TRUE; }

bool is_number(cooper_ctx *ctx, cooper_term term) { return checked(cooper_term_kind(ctx, term)) == COOPER_KIND_NUMBER; }

bool has_sort(cooper_ctx *ctx, cooper_term term, const char *sort) {
    return !strcmp(temporary_text(cooper_term_sort(ctx, term)), sort);
}

const char *text_of(cooper_ctx *ctx, cooper_term term) { return temporary_text(cooper_term_print(ctx, term)); }
