/*
 * Reads a VMT-LIB system. The file is an SMT-LIB script, so the library reads its terms and reports their errors;
 * here we only find the names and the annotations that give them their roles.
 */
#include "reach.h"

static bool is_bool(System *system, const Expr *sort) {
    const char *meaning = is_symbol(sort) ? *entry_of(&system->sorts, sort) : NULL;
    if (!meaning) reject(&system->source, sort, "expected Int or Bool, but found");
    return !strcmp(meaning, "Bool");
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

static bool has_temporal_operator(System *system, const Expr *term) {
    for (const Expr *token = term; token < term + term->size; token++)
        if (!strncmp(token->text, "ltl.", 4) && token[-1].size > 1 && !lookup(system, token)) return true;
    return false;
}

/* A definition uses only the names before it, so one pass forward spreads the roles. */
static void spread_roles(System *system) {
    for (int i = 0; i < system->declared.size; i++) {
        Name *name = system->declared.at[i];
        if (!name->body) continue;
        name->roles = roles_in(system, name->body) | (has_temporal_operator(system, name->body) ? TEMPORAL : 0);
        if (name->has_parameters && name->roles) name->roles |= CALL;
    }
}

static void refuse_temporal(System *system, Exprs section) {
    for (int i = 0; i < section.size; i++) {
        const Name *name = lookup(system, section.at[i]);
        if (name->roles & TEMPORAL) reject(&system->source, name->place, "unsupported temporal operator in");
    }
}

/* Hides from the library the definitions that only LTL properties may use. */
static void blank_temporal_definitions(System *system) {
    refuse_temporal(system, system->inits);
    refuse_temporal(system, system->transitions);
    for (int i = 0; i < system->properties.size; i++) refuse_temporal(system, system->properties.at[i].parts);
    FOR_ELEMENTS(command, system->script, 0)
        if (has_head(command, "define-fun") && lookup(system, nth(command, 1))->roles & TEMPORAL) blank(command);
}

void read_vmt(System *system, const char *path, const char *wanted_property) {
    system->source = read_source(path);
    system->script = parse(&system->source);
    put(&system->preamble, "");
    *table_entry(&system->sorts, "Int", 3) = "Int";
    *table_entry(&system->sorts, "Bool", 4) = "Bool";
    FOR_ELEMENTS(command, system->script, 0) read_command(system, command);
    read_annotations(system, wanted_property);
    spread_roles(system);
    blank_temporal_definitions(system);
}
