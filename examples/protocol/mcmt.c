/* The directives of MCMT's language. */
#include "mcmt.h"

static Table sorts;
static LIST(const Variable *) columns; /* the variables that a case gives values, in order */
static Sort natural = {.name = "nat", .kind = INTEGER, .has_low = true};

static void declare(Reader *reader, Token name, Meaning meaning) {
    void **entry = table_entry(&reader->meanings, name.text, (size_t)name.length);
    if (*entry) fail(name, "a second declaration of");
    *entry = memcpy(allocate(1, sizeof meaning), &meaning, sizeof meaning);
}

static Number read_integer(Reader *reader) {
    Token start = reader->token;
    const Tree *value = read_term(reader);
    if (value->op != NUMBER || value->sort->kind != INTEGER) fail(start, "expected an integer, found");
    return value->numerator;
}

/* A sort. One that is spelled out here is called `name`. */
static Sort *read_sort(Reader *reader, const char *name) {
    if (!skip_token(reader, "(")) {
        Token type = take_name(reader);
        Sort *sort = *table_entry(&sorts, type.text, (size_t)type.length);
        if (!sort) fail(type, "unknown type");
        return sort;
    }
    Token head = reader->token;
    Sort *sort = new_sort(name, skip_token(reader, "scalar") ? ENUMERATION : INTEGER);
    sort->has_low = sort->has_high = true;
    if (sort->kind == ENUMERATION) {
        do {
            Token constructor = take_name(reader);
            sort->high = PUSH(sort->constructors, copy_token(constructor));
            declare(reader, constructor, (Meaning){.value = number(sort, sort->high, 1)});
        } while (!spells(reader->token, ")"));
    } else {
        if (!skip_token(reader, "subrange")) fail(head, "only subrange and scalar types are supported, not");
        sort->low = read_integer(reader);
        sort->high = read_integer(reader);
        if (sort->low > sort->high) fail(head, "no value is in the");
    }
    require_token(reader, ")");
    return sort;
}

static void read_smt(Reader *reader) {
    require_token(reader, "(");
    Token command = take_name(reader);
    if (spells(command, "define-type")) {
        Token name = take_name(reader);
        Sort *sort =
            spells(reader->token, ")") ? new_sort(copy_token(name), ABSTRACT) : read_sort(reader, copy_token(name));
        void **entry = table_entry(&sorts, name.text, (size_t)name.length);
        if (*entry) fail(name, "a second declaration of the type");
        *entry = sort;
    } else if (spells(command, "define")) {
        Token name = take_name(reader);
        if (!skip_token(reader, ":")) require_token(reader, "::");
        const Sort *sort = read_sort(reader, "subrange");
        if (spells(reader->token, ")"))
            declare(reader, name, (Meaning){new_variable(copy_token(name), sort, CONSTANT, 0), NULL});
        else declare(reader, name, (Meaning){NULL, as_value(name, read_term(reader), sort)});
        if (reader->scope.indexes.size) fail(name, "an array cannot be read in the definition of");
    } else if (spells(command, "assert")) {
        const Tree *formula = as_formula(command, read_term(reader));
        add_universal(&model.axioms, command,
                      close_indexes(&reader->scope, reader->scope.indexes.size, FORALL, formula));
    } else {
        fail(command, "unsupported command");
    }
    require_token(reader, ")");
}

static void read_variable(Reader *reader, Token directive, Role role, int arity) {
    Token name = take_name(reader);
    if (role == STATE && model.transitions.size) fail(directive, "a transition comes before this");
    const Sort *sort = at_directive(reader) ? &model.integer : read_sort(reader, "subrange");
    const Variable *variable = new_variable(copy_token(name), sort, role, arity);
    declare(reader, name, (Meaning){variable, NULL});
    if (role == STATE) PUSH(columns, variable);
}

/* Reads the :var lines, and returns how many take the slots from `first` on. In a transition, j has its own. */
static int read_processes(Reader *reader, int first) {
    int count = 0;
    while (skip_token(reader, ":var")) {
        do {
            Token name = take_name(reader);
            if (find_process(reader, name) >= 0) fail(name, "a second :var is called");
            if (count == MAX_PARAMETERS) fail(name, "over eight process variables at");
            PUSH(reader->processes, ((ProcessName){name, !first && spells(name, "j") ? FIRST_BOUND : first + count++}));
        } while (!at_directive(reader));
    }
    reader->scope.free_slot = first ? first + count : FIRST_BOUND + 1;
    return count;
}

/* :var lines and :cnj lines. */
static const Tree *read_block(Reader *reader, Operator op) {
    int count = read_processes(reader, FIRST_BOUND);
    require_token(reader, ":cnj");
    const Tree *body = read_conjunction(reader, op);
    while (skip_token(reader, ":cnj")) body = (op == FORALL ? both : either)(body, read_conjunction(reader, op));
    return quantified(op, FIRST_BOUND, count, op == EXISTS, body);
}

/* A conjunction over those of z1, z2, ... that it uses. */
static const Tree *read_cube(Reader *reader) {
    reader->scope.free_slot = FIRST_BOUND + MAX_PARAMETERS;
    reader->binds_z = true;
    const Tree *body = read_conjunction(reader, EXISTS);
    reader->binds_z = false;
    return quantified(EXISTS, FIRST_BOUND, reader->processes.size, true, body);
}

static void read_suggestions(Reader *reader) {
    while (reader->token.length && !skip_token(reader, ":end_of_suggested_negated_invariants")) {
        Token start = reader->token;
        reader->processes.size = 0;
        if (!spells(start, ":var") && !skip_token(reader, ":cnj")) return;
        const Tree *formula = spells(start, ":var") ? read_block(reader, EXISTS) : read_cube(reader);
        PUSH(model.hints, ((Claim){.formula = formula, .line = line_of(start)}));
    }
}

/* A global takes the value of the case that holds for the first parameter. */
static const Tree *global_value(Token directive, int parameters, const Tree *value) {
    if (!uses_slot(value, FIRST_BOUND)) return value;
    if (!parameters) fail(directive, "a global's value depends on j in this");
    Binding slots;
    for (int slot = 0; slot < SLOTS; slot++) slots.at[slot] = (signed char)(slot == FIRST_BOUND ? 0 : slot);
    return rebound(value, &slots);
}

/* The first case that holds applies. Where none does, an array keeps its value, and a global takes that of the last. */
static Updates read_cases(Reader *reader, Token directive, int parameters, Trees *guard) {
    Trees conditions = {0}, values = {0};
    Updates updates = {0};
    require_token(reader, ":numcases");
    Token count = reader->token;
    Number expected = read_integer(reader);
    while (skip_token(reader, ":case")) {
        PUSH(conditions, read_conjunction(reader, EXISTS));
        for (int i = 0; i < columns.size; i++) {
            if (!skip_token(reader, ":val")) refuse_token(reader, "a :val for each variable");
            Token start = reader->token;
            const Tree *value = as_value(start, read_term(reader), columns.at[i]->sort);
            PUSH(values, close_value(&reader->scope, reader->scope.indexes.size, start, value, guard));
        }
        if (spells(reader->token, ":val")) fail(reader->token, "no variable is left for this");
    }
    if (!at_directive(reader)) refuse_token(reader, "a directive");
    if (expected != conditions.size || !expected) fail(count, "the number of cases is not");
    for (int i = 0; i < columns.size; i++) {
        const Variable *variable = columns.at[i];
        const Tree *value = variable->arity ? old_value(variable) : values.at[values.size - columns.size + i];
        for (int k = conditions.size - 1; k >= 0; k--)
            value = choice(directive, conditions.at[k], values.at[k * columns.size + i], value);
        PUSH(updates, ((Update){variable, variable->arity ? value : global_value(directive, parameters, value)}));
    }
    free(conditions.at);
    free(values.at);
    return updates;
}

static void read_transition(Reader *reader, Token directive) {
    int parameters = read_processes(reader, 0);
    Trees guard = {0}, alternatives = {0};
    reader->allows_inputs = true;
    for (Token start; start = reader->token, skip_token(reader, ":guard") || skip_token(reader, ":uguard");) {
        const Tree *formula = read_conjunction(reader, EXISTS);
        if (spells(start, ":uguard")) PUSH(alternatives, formula);
        else if (uses_slot(formula, FIRST_BOUND)) fail(start, "j cannot be used in a");
        else PUSH(guard, formula);
    }
    if (alternatives.size)
        PUSH(guard, quantified_other(FORALL, FIRST_BOUND, 0, parameters, junction(OR, alternatives)));
    Updates updates = read_cases(reader, directive, parameters, &guard);
    reader->allows_inputs = false;
    Text name = {0};
    put(&name, "t%d", model.transitions.size + 1);
    add_transition(name.at, parameters, junction(AND, guard), updates);
}

/* Whether `directive` only steers MCMT's own search or output. */
static bool is_search_hint(Token directive) {
    static const char *const prefixes[] = {
        ":map_back", ":key_search", ":inv_search", ":max_", ":no_backward_simplification", ":no_invariant_search",
        ":dynamic_predicate_abstraction", ":display_accelerated_transitions", ":flex_fixpoint", ":term_abstraction",
        ":variable_redundancy_test", ":determine_bounds",
    };
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (!strncmp(directive.text, prefixes[i], strlen(prefixes[i]))) return true;
    return false;
}

static void read_directive(Reader *reader) {
    Token directive = reader->token;
    reader->processes.size = 0;
    reader->scope.free_slot = FIRST_BOUND;
    if (!at_directive(reader)) refuse_token(reader, "a directive");
    if (is_search_hint(directive)) seek_token(reader, directive.text + strcspn(directive.text, "\n"));
    else if (skip_token(reader, ":smt")) read_smt(reader);
    else if (skip_token(reader, ":local")) read_variable(reader, directive, STATE, 1);
    else if (skip_token(reader, ":global")) read_variable(reader, directive, STATE, 0);
    else if (skip_token(reader, ":eevar")) read_variable(reader, directive, INPUT, 0);
    else if (skip_token(reader, ":initial")) add_universal(&model.inits, directive, read_block(reader, FORALL));
    else if (skip_token(reader, ":system_axiom")) add_universal(&model.axioms, directive, read_block(reader, FORALL));
    else if (skip_token(reader, ":transition")) read_transition(reader, directive);
    else if (skip_token(reader, ":suggested_negated_invariants")) read_suggestions(reader);
    else if (skip_token(reader, ":unsafe") || skip_token(reader, ":u_cnj")) {
        const Tree *formula = spells(directive, ":unsafe") ? read_block(reader, EXISTS) : read_cube(reader);
        PUSH(model.bad, ((Claim){.formula = formula, .line = line_of(directive)}));
    } else if (skip_token(reader, ":index")) {
        model.process.has_low = skip_token(reader, "nat");
        if (!model.process.has_low && !skip_token(reader, "int")) refuse_token(reader, "int or nat");
    } else fail(directive, "unsupported or misplaced directive");
}

void read_mcmt(void) {
    static Reader reader;
    Sort *built_in[] = {&model.boolean, &model.integer, &model.real, &natural};
    for (int i = 0; i < 4; i++) *table_entry(&sorts, built_in[i]->name, strlen(built_in[i]->name)) = built_in[i];
    declare(&reader, (Token){"false", 5}, (Meaning){.value = number(&model.boolean, 0, 1)});
    declare(&reader, (Token){"true", 4}, (Meaning){.value = number(&model.boolean, 1, 1)});
    seek_token(&reader, model.source.text);
    while (reader.token.length) read_directive(&reader);
    if (!model.inits.size) fail(reader.token, "the model has no :initial");
    if (!model.bad.size) fail(reader.token, "the model has no :unsafe or :u_cnj");
}
