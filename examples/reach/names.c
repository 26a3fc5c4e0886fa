/* The variables and definitions of a file, and those that a term mentions. */
#include "reach.h"

/* `x` and `|x|` are the same symbol. */
void **entry_of(Table *table, const Expr *token) {
    int bars = *token->text == '|';
    return table_entry(table, token->text + bars, (size_t)(token->length - 2 * bars));
}

bool is_symbol(const Expr *expr) { return expr && !strchr("(\":#0123456789", *expr->text); }

Name *lookup(System *system, const Expr *token) { return is_symbol(token) ? *entry_of(&system->names, token) : NULL; }

Name *add_name(System *system, const Expr *token) {
    if (!is_symbol(token)) reject(&system->source, token, "expected a name, but found");
    if (lookup(system, token)) reject(&system->source, token, "a second declaration of");
    Name *name = *entry_of(&system->names, token) = allocate(1, sizeof *name);
    Text text = {0};
    put(&text, "%e", token);
    *name = (Name){.text = text.at, .place = token, .roles = INPUT, .column = -1};
    PUSH(system->declared, name);
    return name;
}

/* Whether `token` applies one of the operators whose name a variable may have too. */
static bool is_operator(const Expr *token) {
    return token[-1].size > 1 && (is(token, "div") || is(token, "mod") || is(token, "abs"));
}

/* Whether `token` is a keyword, and the token after it is its value. */
static bool has_value(const Expr *token, const Expr *end) {
    if (*token->text != ':' || token + 1 == end || !is_symbol(token + 1)) return false;
    return !memchr(token->text, ')', (size_t)(token[1].text - token->text));
}

/* The next name in `expr` after `*token`, or NULL. Attributes are no part of a term. */
static Name *next_name(System *system, const Expr *expr, const Expr **token) {
    while ((*token = *token ? *token + 1 : expr) < expr + expr->size) {
        Name *name = lookup(system, *token);
        if (name && (name->body || !is_operator(*token))) return name;
        if (has_value(*token, expr + expr->size)) ++*token;
    }
    return NULL;
}

unsigned roles_in(System *system, const Expr *expr) {
    unsigned roles = 0;
    const Expr *token = NULL;
    for (Name *name; (name = next_name(system, expr, &token));) roles |= name->roles;
    return roles;
}

void mark_as_read(System *system, const Expr *expr) {
    const Expr *token = NULL;
    for (Name *name; (name = next_name(system, expr, &token));) name->is_read = true;
}

void put_primed(Text *text, System *system, const Expr *expr) {
    const char *done = expr->text;
    const Expr *token = NULL;
    for (Name *name; (name = next_name(system, expr, &token));) {
        if (!name->next) continue;
        put_bytes(text, done, (size_t)(token->text - done));
        put(text, *name->next->text == '|' ? "%s" : "|%s|", name->next->text);
        done = token->text + token->length;
    }
    put_bytes(text, done, (size_t)(expr->text + expr->length - done));
}
