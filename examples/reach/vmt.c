/*
 * Reads a VMT-LIB system. The file is an SMT-LIB script, so the library reads its terms and reports their errors;
 * here we only find the names and the annotations that give them their roles.
 */
#include "reach.h"

/* `x` and `|x|` are the same symbol. */
static void **entry_of(Table *table, const Expr *token) {
    int bars = *token->text == '|';
    return table_entry(table, token->text + bars, (size_t)(token->length - 2 * bars));
}

static bool is_symbol(const Expr *expr) { return expr && !strchr("(\":#0123456789", *expr->text); }

Name *lookup(System *system, const Expr *token) { return is_symbol(token) ? *entry_of(&system->names, token) : NULL; }

static bool is_bool(System *system, const Expr *sort) {
    const char *meaning = is_symbol(sort) ? *entry_of(&system->sorts, sort) : NULL;
    if (!meaning) reject(&system->source, sort, "expected Int or Bool, but found");
    return !strcmp(meaning, "Bool");
}

static Name *add_name(System *system, const Expr *token) {
    if (!is_symbol(token)) reject(&system->source, token, "expected a name, but found");
    if (lookup(system, token)) reject(&system->source, token, "a second declaration of");
    Name *name = *entry_of(&system->names, token) = allocate(1, sizeof *name);
    Text text = {0};
    put(&text, "%e", token);
    *name = (Name){.text = text.at, .roles = INPUT, .column = -1};
    PUSH(system->declared, name);
    return name;
}

/* Overwrites a command that must not reach the library, and leaves all else at its line and column. */
static void blank(const Expr *command) {
    char *text = (char *)command->text;
    for (int i = 0; i < command->length; i++)
        if (text[i] != '\n') text[i] = ' ';
}

static void read_command(System *system, const Expr *command) {
    const Expr *name = nth(command, 1);
    if (has_head(command, "define-fun") && nth(command, 4)) {
        Name *definition = add_name(system, name);
        definition->body = nth(command, 4);
        definition->has_parameters = nth(command, 2)->size > 1;
    } else if ((has_head(command, "declare-fun") && nth(command, 3)) ||
               (has_head(command, "declare-const") && nth(command, 2))) {
        const Expr *sort = nth(command, 3) ? nth(command, 3) : nth(command, 2);
        if (nth(command, 2)->size > 1 && nth(command, 3)) reject(&system->source, name, "unsupported function");
        add_name(system, name)->is_bool = is_bool(system, sort);
    } else if (has_head(command, "define-sort") && is_symbol(name) && nth(command, 3)) {
        char *meaning = is_bool(system, nth(command, 3)) ? "Bool" : "Int";
        *entry_of(&system->sorts, name) = meaning;
    } else if (has_head(command, "set-option") || has_head(command, "check-sat") || has_head(command, "exit")) {
        blank(command);
    } else if (!has_head(command, "set-info") && !has_head(command, "set-logic") &&
               !(has_head(command, "assert") && is(name, "true"))) {
        reject(&system->source, command, "expected a declaration or a definition, but found");
    }
}

static void pair_variables(System *system, const Expr *term, const Expr *keyword, const Expr *value) {
    Name *now = lookup(system, term), *next = lookup(system, value);
    if (!now || now->body) reject(&system->source, term, "expected a declared variable before :next, but found");
    if (!is_symbol(value)) reject(&system->source, keyword, "expected a name after");
    if (!next) {
        next = add_name(system, value);
        next->is_bool = now->is_bool;
        put(&system->preamble, "(declare-const %s %s)", next->text, now->is_bool ? "Bool" : "Int");
    }
    if (now->next == next) return;
    if (now->roles != INPUT) reject(&system->source, term, "a second :next annotation involves");
    if (next == now || next->body || next->roles != INPUT || next->is_bool != now->is_bool)
        reject(&system->source, value, "expected a variable of its own and of the same sort after :next, but found");
    now->roles = STATE;
    now->next = next;
    next->roles = NEXT;
    PUSH(system->state, now);
}

static void read_annotations(System *system, const Expr *definition) {
    const Expr *whole = nth(definition, 4), *end = definition + definition->size;
    for (const Expr *expr = whole; expr < end; expr++) {
        if (expr == whole && has_head(expr, "let")) whole = nth(expr, 2);
        if (!has_head(expr, "!")) continue;
        FOR_ELEMENTS(key, expr, 2) {
            const Expr *value = key + 1 < expr + expr->size ? key + 1 : NULL;
            if (is(key, ":next")) pair_variables(system, nth(expr, 1), key, value);
            if (is(key, ":named")) reject(&system->source, key, "unsupported attribute");
            Exprs *section = is(key, ":init")             ? &system->inits
                             : is(key, ":trans")          ? &system->transitions
                             : is(key, ":invar-property") ? &system->properties
                                                          : NULL;
            if (!section) continue;
            if (expr != whole || nth(definition, 2)->size > 1 || !is_bool(system, nth(definition, 3)))
                reject(&system->source, key, "only the whole body of a Bool constant can carry");
            PUSH(*section, nth(definition, 1));
        }
        if (expr == whole) whole = nth(expr, 1);
    }
}

/* Whether `token` applies one of the operators whose name a variable may have too. */
static bool is_operator(const Expr *token) {
    return token[-1].size > 1 && (is(token, "div") || is(token, "mod") || is(token, "abs"));
}

/* The next name in `expr` after `*token`, or NULL. Attributes are no part of a term. */
static Name *next_name(System *system, const Expr *expr, const Expr **token) {
    while ((*token = *token ? *token + 1 : expr) < expr + expr->size) {
        Name *name = lookup(system, *token);
        if (name && (name->body || !is_operator(*token))) return name;
        if (is(*token, ":next")) ++*token;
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

/* A definition uses only the names before it, so one pass forward spreads the roles. */
static void spread_roles(System *system) {
    for (int i = 0; i < system->declared.size; i++) {
        Name *name = system->declared.at[i];
        if (name->body) name->roles = roles_in(system, name->body);
        if (name->has_parameters && name->roles) name->roles |= CALL;
    }
}

void read_vmt(System *system, const char *path) {
    system->source = read_source(path);
    system->script = parse(&system->source);
    put(&system->preamble, "");
    *table_entry(&system->sorts, "Int", 3) = "Int";
    *table_entry(&system->sorts, "Bool", 4) = "Bool";
    FOR_ELEMENTS(command, system->script, 0) read_command(system, command);
    FOR_ELEMENTS(command, system->script, 0)
        if (has_head(command, "define-fun")) read_annotations(system, command);
    spread_roles(system);
}
