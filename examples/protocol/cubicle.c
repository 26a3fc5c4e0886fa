/* The declarations of Cubicle's language. */
#include "cubicle.h"

static Table sorts;

static void declare(Parser *parser, Token name, Symbol symbol) {
    if (find_symbol(parser, name)) fail(name, "a second declaration of");
    Symbol *kept = allocate(1, sizeof *kept);
    *kept = symbol;
    *table_entry(&parser->symbols, name.text, (size_t)name.length) = kept;
}

static void **sort_called(Token name) { return table_entry(&sorts, name.text, (size_t)name.length); }

static void parse_type(Parser *parser) {
    Token name = expect_name(parser);
    if (*sort_called(name)) fail(name, "a second declaration of the type");
    Sort *sort = new_sort(copy_token(name), accept_token(parser, "=") ? ENUMERATION : ABSTRACT);
    *sort_called(name) = sort;
    if (sort->kind == ABSTRACT) return;
    sort->has_low = sort->has_high = true;
    accept_token(parser, "|");
    do {
        Token constructor = expect_name(parser);
        sort->high = PUSH(sort->constructors, copy_token(constructor));
        declare(parser, constructor, (Symbol){.constructor = number(sort, sort->high, 1)});
    } while (accept_token(parser, "|"));
}

static void parse_variable(Parser *parser, Role role, bool is_array) {
    Token name = expect_name(parser);
    int arity = 0;
    if (is_array) {
        expect_token(parser, "[");
        do {
            expect_token(parser, "proc");
            if (++arity > MAX_ARITY) fail(name, "over three indexes for");
        } while (accept_token(parser, ","));
        expect_token(parser, "]");
    }
    expect_token(parser, ":");
    Token type = expect_name(parser);
    const Sort *sort = *sort_called(type);
    if (!sort) fail(type, "unknown type");
    declare(parser, name, (Symbol){.variable = new_variable(copy_token(name), sort, role, arity)});
}

/* Begins a declaration: binds its parameters, if it has any, to the slots from `first` on. */
static int parse_parameters(Parser *parser, int first, Operator closing) {
    parser->locals.size = parser->own_count = 0;
    parser->first_own = first;
    parser->closing = closing;
    if (accept_token(parser, "(")) {
        while (!accept_token(parser, ")")) {
            Token name = expect_name(parser);
            if (parser->own_count == MAX_PARAMETERS) fail(name, "over eight parameters at");
            bind_process(parser, name, first + parser->own_count++, 0);
        }
    }
    parser->scope.free_slot = first == FIRST_BOUND ? first + parser->own_count : FIRST_BOUND;
    return parser->own_count;
}

static const Tree *parse_braced(Parser *parser) {
    expect_token(parser, "{");
    const Tree *formula = parse_formula(parser);
    expect_token(parser, "}");
    return formula;
}

static Claim parse_claim(Parser *parser, Token keyword) {
    int count = parse_parameters(parser, FIRST_BOUND, EXISTS);
    const Tree *formula = quantified(EXISTS, FIRST_BOUND, count, true, parse_braced(parser));
    return (Claim){.formula = formula, .line = line_of(keyword), .may_be_assumed = !has_existential(formula, false)};
}

static void parse_predicate(Parser *parser) {
    Token name = expect_name(parser);
    Predicate *predicate = allocate(1, sizeof *predicate);
    expect_token(parser, "(");
    if (!spells(parser->token, ")")) do
            PUSH(predicate->parameters, expect_name(parser));
        while (accept_token(parser, ","));
    expect_token(parser, ")");
    expect_token(parser, "{");
    predicate->body = parser->token;
    while (parser->token.length && !spells(parser->token, "}") && !spells(parser->token, "{")) next_token(parser);
    expect_token(parser, "}");
    declare(parser, name, (Symbol){.predicate = predicate});
}

static const Tree *parse_value(Parser *parser, const Variable *variable, Trees *guard) {
    Token start = parser->token;
    int open = parser->scope.indexes.size;
    const Tree *value = as_value(start, parse_term(parser), variable->sort);
    return close_value(&parser->scope, parser->scope.indexes.size - open, start, value, guard);
}

/* The last case is the default, whatever its condition. */
static const Tree *parse_cases(Parser *parser, Token keyword, const Variable *variable, Trees *guard) {
    Trees conditions = {0}, values = {0};
    accept_token(parser, "|");
    do {
        PUSH(conditions, accept_token(parser, "_") ? truth(true) : parse_formula(parser));
        expect_token(parser, ":");
        PUSH(values, parse_value(parser, variable, guard));
    } while (accept_token(parser, "|"));
    const Tree *value = values.at[values.size - 1];
    for (int i = values.size - 2; i >= 0; i--) value = choice(keyword, conditions.at[i], values.at[i], value);
    free(conditions.at);
    free(values.at);
    return value;
}

/* The indexes to the left of `:=`. A new name ranges over all processes. Returns which cells are meant. */
static const Tree *parse_target(Parser *parser, const Variable *variable, bool *is_one_cell) {
    const Tree *is_meant = truth(true);
    parser->scope.free_slot = FIRST_BOUND + variable->arity;
    for (int i = 0; i < variable->arity; i++) {
        expect_token(parser, i ? "," : "[");
        Token index = parser->token;
        if (is_name(index) && !find_local(parser, index) && !find_symbol(parser, index)) {
            bind_process(parser, next_token(parser), FIRST_BOUND + i, 0);
            *is_one_cell = false;
        } else {
            const Tree *equation = comparison(index, process_in(FIRST_BOUND + i), EQUAL, parse_term(parser));
            is_meant = both(is_meant, close_indexes(&parser->scope, parser->scope.indexes.size, EXISTS, equation));
        }
    }
    if (variable->arity) expect_token(parser, "]");
    return is_meant;
}

static void parse_assignment(Parser *parser, Updates *updates, Trees *guard) {
    Token name = expect_name(parser);
    const Symbol *symbol = find_symbol(parser, name);
    if (!symbol) fail(name, "unknown name");
    const Variable *variable = symbol->variable;
    if (!variable || variable->role != STATE) fail(name, "only a var or an array can be assigned, not");
    int locals = parser->locals.size, place = 0;
    bool is_one_cell = true;
    const Tree *is_meant = parse_target(parser, variable, &is_one_cell), *value;
    expect_token(parser, ":=");
    Token start = parser->token;
    if (accept_token(parser, ".") || accept_token(parser, "?")) {
        if (!is_one_cell) fail(start, "only a single cell can be assigned");
        value = old_value(new_variable(variable->name, variable->sort, INPUT, 0));
    } else {
        value = accept_token(parser, "case") ? parse_cases(parser, start, variable, guard)
                                             : parse_value(parser, variable, guard);
    }
    while (place < updates->size && updates->at[place].variable != variable) place++;
    if (place == updates->size) PUSH(*updates, ((Update){variable, old_value(variable)}));
    else if (!variable->arity || !is_one_cell) fail(name, "a second assignment to");
    updates->at[place].value = choice(start, is_meant, value, updates->at[place].value);
    parser->locals.size = locals;
    parser->scope.free_slot = FIRST_BOUND;
}

static void parse_transition(Parser *parser) {
    Token name = expect_name(parser);
    int parameters = parse_parameters(parser, 0, EXISTS);
    Trees guard = {0};
    Updates updates = {0};
    if (accept_token(parser, "requires")) PUSH(guard, parse_braced(parser));
    expect_token(parser, "{");
    while (!accept_token(parser, "}")) {
        if (accept_token(parser, "let")) {
            Token local = expect_name(parser);
            expect_token(parser, "=");
            const Tree *value = parse_term(parser);
            value = close_value(&parser->scope, parser->scope.indexes.size, local, value, &guard);
            PUSH(parser->locals, ((Local){local, value}));
            expect_token(parser, "in");
            continue;
        }
        parse_assignment(parser, &updates, &guard);
        if (!accept_token(parser, ";") && !spells(parser->token, "}")) fail_expecting(parser, "; or }");
    }
    add_transition(copy_token(name), parameters, junction(AND, guard), updates);
}

static void parse_size(Parser *parser) {
    const Tree *size = numeral(parser->token);
    if (!size || size->sort->kind == REAL || size->numerator < 1 || size->numerator > 1000)
        fail_expecting(parser, "a number of processes from 1 to 1000");
    next_token(parser);
    model.process.has_low = model.process.has_high = true;
    model.process.low = 1;
    model.process.high = model.size = (int)size->numerator;
}

static void parse_declaration(Parser *parser) {
    Token keyword = parser->token;
    if (accept_token(parser, "type")) parse_type(parser);
    else if (accept_token(parser, "var")) parse_variable(parser, STATE, false);
    else if (accept_token(parser, "const")) parse_variable(parser, CONSTANT, false);
    else if (accept_token(parser, "array")) parse_variable(parser, STATE, true);
    else if (accept_token(parser, "predicate")) parse_predicate(parser);
    else if (accept_token(parser, "transition")) parse_transition(parser);
    else if (accept_token(parser, "unsafe")) PUSH(model.bad, parse_claim(parser, keyword));
    else if (accept_token(parser, "invariant")) PUSH(model.hints, parse_claim(parser, keyword));
    else if (accept_token(parser, "init")) {
        int count = parse_parameters(parser, FIRST_BOUND, FORALL);
        add_universal(&model.inits, keyword, quantified(FORALL, FIRST_BOUND, count, false, parse_braced(parser)));
    } else fail_expecting(parser, "a declaration");
}

void read_cubicle(void) {
    static Parser parser;
    Sort *built_in[] = {&model.boolean, &model.integer, &model.real, &model.process};
    for (int i = 0; i < 4; i++) *table_entry(&sorts, built_in[i]->name, strlen(built_in[i]->name)) = built_in[i];
    declare(&parser, (Token){"False", 5}, (Symbol){.constructor = number(&model.boolean, 0, 1)});
    declare(&parser, (Token){"True", 4}, (Symbol){.constructor = number(&model.boolean, 1, 1)});
    scan_from(&parser, model.source.text);
    if (accept_token(&parser, "number_procs")) parse_size(&parser);
    while (parser.token.length) parse_declaration(&parser);
    if (!model.inits.size) fail(parser.token, "the model has no init");
    if (!model.bad.size) fail(parser.token, "the model has no unsafe");
}
