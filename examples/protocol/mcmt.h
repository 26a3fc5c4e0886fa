/* What the two halves of the reader of MCMT's language share. */
#ifndef MCMT_H
#define MCMT_H

#include "model.h"

/* What a name of the file means: a variable, or else a term that it abbreviates. */
typedef struct { const Variable *variable; const Tree *value; } Meaning;

typedef struct { Token name; int slot; } ProcessName;

typedef struct {
    Token token; /* the next one; it is empty at the end of the file */
    Table meanings;
    LIST(ProcessName) processes;
    Scope scope;
    bool binds_z;      /* z1, z2, ... need no :var */
    bool allows_inputs;
    int depth;
} Reader;

/* ---- mcmt_terms.c: tokens and terms ---- */

/* Moves to the first token at or after `text`. Comments are passed over. */
void seek_token(Reader *reader, const char *text);
Token take_token(Reader *reader);
bool skip_token(Reader *reader, const char *text);
void require_token(Reader *reader, const char *text);
void refuse_token(Reader *reader, const char *expected);
/* Whether the directive has no more arguments. */
bool at_directive(const Reader *reader);
Token take_name(Reader *reader);
/* The slot of the process variable `name`, or -1. */
int find_process(const Reader *reader, Token name);
const Tree *read_term(Reader *reader);
/* The rest of the directive. `closing` says how each conjunct binds its computed indexes. */
const Tree *read_conjunction(Reader *reader, Operator closing);

#endif
