/* What the two halves of the reader of Cubicle's language share. */
#ifndef CUBICLE_H
#define CUBICLE_H

#include "model.h"

/* A name that a quantifier, a `let` or a predicate's argument binds. */
typedef struct { Token name; const Tree *value; } Local;

typedef struct { LIST(Token) parameters; Token body; bool is_open; } Predicate;

/* What a name of the file means: one of these is set. */
typedef struct { const Variable *variable; const Tree *constructor; Predicate *predicate; } Symbol;

typedef struct {
    Token token; /* the next one; it is empty at the end of the file */
    Table symbols;
    LIST(Local) locals;
    int first_visible;        /* a predicate does not see the locals of its caller */
    Scope scope;
    int first_own, own_count; /* the slots of the declaration's parameters, which forall_other leaves out */
    Operator closing;         /* how a comparison binds its computed indexes */
    int depth;
} Parser;

/* ---- cubicle_terms.c: tokens, terms and formulas ---- */

/* Moves to the first token at or after `text`. */
void scan_from(Parser *parser, const char *text);
Token next_token(Parser *parser);
bool accept_token(Parser *parser, const char *text);
void expect_token(Parser *parser, const char *text);
void fail_expecting(Parser *parser, const char *what);
bool is_name(Token token);
Token expect_name(Parser *parser);
/* The innermost local called `name`, or NULL. */
const Tree *find_local(const Parser *parser, Token name);
Symbol *find_symbol(Parser *parser, Token name);
/* Makes `name` the process in `slot`. It must differ from the locals from `first` on. */
void bind_process(Parser *parser, Token name, int slot, int first);
const Tree *parse_term(Parser *parser);
const Tree *parse_formula(Parser *parser);

#endif
