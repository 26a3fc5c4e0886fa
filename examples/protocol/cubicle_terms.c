/* The tokens, terms and formulas of Cubicle's language. */
#include "cubicle.h"

enum { MAX_NESTING = 200 }; /* the parser recurses */

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_letter(char c) { return ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_' || (c & 0x80); }

static const char *end_of_comment(const char *start) {
    const char *at = start + 2;
    for (int depth = 1; depth > 0; at++) {
        if (!*at) fail((Token){start, 2}, "the comment is never closed:");
        if (at[0] == '(' && at[1] == '*') depth++, at++;
        else if (at[0] == '*' && at[1] == ')') depth--, at++;
    }
    return at;
}

static const char *end_of_token(const char *at) {
    static const char *const operators[] = {"<=>", ":=", "<>", "<=", ">=", "=>", "&&", "||"};
    if (is_letter(*at)) {
        while (is_letter(*at) || is_digit(*at)) at++;
    } else if (is_digit(*at) || (*at == '#' && is_digit(at[1]))) {
        bool is_process = *at == '#';
        do at++; while (is_digit(*at));
        if (*at == '.' && !is_process) do at++; while (is_digit(*at));
    } else if (*at) {
        for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
            if (*at == *operators[i] && !strncmp(at, operators[i], strlen(operators[i])))
                return at + strlen(operators[i]);
        at++;
    }
    return at;
}

void scan_from(Parser *parser, const char *text) {
    while (text += strspn(text, " \t\n\f\v"), text[0] == '(' && text[1] == '*') text = end_of_comment(text);
    parser->token = (Token){text, (int)(end_of_token(text) - text)};
}

Token next_token(Parser *parser) {
    Token token = parser->token;
    scan_from(parser, token.text + token.length);
    return token;
}

bool accept_token(Parser *parser, const char *text) {
    if (!spells(parser->token, text)) return false;
    next_token(parser);
    return true;
}

void fail_expecting(Parser *parser, const char *what) {
    Text message = {0};
    put(&message, parser->token.length ? "expected %s, found" : "expected %s, found the end of the file", what);
    fail(parser->token, message.at);
}

void expect_token(Parser *parser, const char *text) {
    if (!accept_token(parser, text)) fail_expecting(parser, text);
}

bool is_name(Token token) { return is_letter(*token.text); }

Token expect_name(Parser *parser) {
    if (!is_name(parser->token)) fail_expecting(parser, "a name");
    return next_token(parser);
}

static int place_of_local(const Parser *parser, Token name) {
    int i = parser->locals.size - 1;
    for (; i >= parser->first_visible; i--) {
        Token other = parser->locals.at[i].name;
        if (other.length == name.length && !memcmp(other.text, name.text, (size_t)name.length)) return i;
    }
    return -1;
}

const Tree *find_local(const Parser *parser, Token name) {
    int place = place_of_local(parser, name);
    return place < 0 ? NULL : parser->locals.at[place].value;
}

Symbol *find_symbol(Parser *parser, Token name) {
    return *table_entry(&parser->symbols, name.text, (size_t)name.length);
}

void bind_process(Parser *parser, Token name, int slot, int first) {
    if (place_of_local(parser, name) >= first) fail(name, "a second parameter is called");
    PUSH(parser->locals, ((Local){name, process_in(slot)}));
}

static const Tree *parse_expression(Parser *parser);
static const Tree *parse_unary(Parser *parser);

static const Tree *nested(Parser *parser, const Tree *(*parse)(Parser *)) {
    Token start = parser->token;
    if (++parser->depth > MAX_NESTING) fail(start, "the formula is nested too deeply at");
    spend(1);
    const Tree *tree = bounded(start, parse(parser));
    parser->depth--;
    return tree;
}

static const Tree *parse_read(Parser *parser, Token name, const Variable *variable) {
    signed char slots[MAX_ARITY];
    int count = 0;
    if (accept_token(parser, "[")) {
        do {
            Token start = parser->token;
            if (count == variable->arity) fail(name, "too many indexes for");
            slots[count++] = (signed char)slot_for(&parser->scope, start, nested(parser, parse_term));
        } while (accept_token(parser, ","));
        expect_token(parser, "]");
    }
    if (count < variable->arity) fail(name, "too few indexes for");
    return read_at(variable, slots);
}

/* A predicate is a macro: its body is read anew at each use. */
static const Tree *parse_call(Parser *parser, Token name, Predicate *predicate) {
    int first = parser->locals.size, first_visible = parser->first_visible;
    Trees arguments = {0};
    expect_token(parser, "(");
    if (!spells(parser->token, ")")) do
            PUSH(arguments, nested(parser, parse_expression));
        while (accept_token(parser, ","));
    expect_token(parser, ")");
    if (arguments.size != predicate->parameters.size) fail(name, "wrong number of arguments for");
    if (predicate->is_open) fail(name, "a predicate cannot use itself:");
    for (int i = 0; i < arguments.size; i++)
        PUSH(parser->locals, ((Local){predicate->parameters.at[i], arguments.at[i]}));
    free(arguments.at);
    Token rest = parser->token;
    parser->token = predicate->body;
    parser->first_visible = first;
    predicate->is_open = true;
    const Tree *body = parse_formula(parser);
    expect_token(parser, "}");
    predicate->is_open = false;
    parser->first_visible = first_visible;
    parser->locals.size = first;
    parser->token = rest;
    return body;
}

static const Tree *parse_process_number(Token token) {
    const Tree *value = numeral((Token){token.text + 1, token.length - 1});
    if (value->numerator < 1 || value->numerator > model.size) fail(token, "number_procs does not include");
    return number(&model.process, value->numerator, 1);
}

static const Tree *parse_primary(Parser *parser) {
    Token token = parser->token;
    if (accept_token(parser, "(")) {
        const Tree *inner = nested(parser, parse_expression);
        expect_token(parser, ")");
        return inner;
    }
    if (accept_token(parser, "-")) return times(token, nested(parser, parse_primary), number(&model.integer, -1, 1));
    if (is_digit(*token.text)) return numeral(next_token(parser));
    if (*token.text == '#' && token.length > 1) return parse_process_number(next_token(parser));
    if (!is_name(token)) fail_expecting(parser, "a term");
    const Tree *local = find_local(parser, next_token(parser));
    if (local) return local;
    if (spells(token, "true") || spells(token, "false")) return truth(*token.text == 't');
    const Symbol *symbol = find_symbol(parser, token);
    if (!symbol) fail(token, "unknown name");
    if (symbol->variable) return parse_read(parser, token, symbol->variable);
    return symbol->predicate ? parse_call(parser, token, symbol->predicate) : symbol->constructor;
}

static const Tree *parse_product(Parser *parser) {
    const Tree *product = parse_primary(parser);
    while (spells(parser->token, "*")) {
        Token sign = next_token(parser);
        product = times(sign, product, parse_primary(parser));
    }
    return product;
}

const Tree *parse_term(Parser *parser) {
    const Tree *sum = parse_product(parser);
    while (spells(parser->token, "+") || spells(parser->token, "-")) {
        Token sign = next_token(parser);
        sum = (*sign.text == '+' ? plus : minus)(sign, sum, parse_product(parser));
    }
    return sum;
}

static const Tree *parse_comparison(Parser *parser) {
    static const char *const relations[] = {"", "<", "=", "<=", ">", "<>", ">="};
    int open = parser->scope.indexes.size;
    const Tree *tree = parse_term(parser);
    Token sign = parser->token;
    for (unsigned relation = LESS; relation < ANY_SIGN; relation++) {
        if (!accept_token(parser, relations[relation])) continue;
        tree = comparison(sign, tree, relation, parse_term(parser));
        break;
    }
    return tree->sort ? tree : close_indexes(&parser->scope, parser->scope.indexes.size - open, parser->closing, tree);
}

/* The body reaches as far to the right as it can. */
static const Tree *parse_quantifier(Parser *parser, Operator op, bool is_other) {
    int first = parser->locals.size, slot = parser->scope.free_slot;
    do {
        Token name = expect_name(parser);
        bind_process(parser, name, bind_slot(&parser->scope, name), first);
    } while (!is_other && accept_token(parser, "<>"));
    expect_token(parser, ".");
    int count = parser->locals.size - first;
    const Tree *body = parse_formula(parser);
    parser->locals.size = first;
    parser->scope.free_slot = slot;
    return is_other ? quantified_other(op, slot, parser->first_own, parser->own_count, body)
                    : quantified(op, slot, count, true, body);
}

static const Tree *parse_unary(Parser *parser) {
    Token start = parser->token;
    if (accept_token(parser, "not")) return negation(as_formula(start, nested(parser, parse_unary)));
    if (accept_token(parser, "forall") || accept_token(parser, "forall_other"))
        return parse_quantifier(parser, FORALL, !spells(start, "forall"));
    if (accept_token(parser, "exists") || accept_token(parser, "exists_other"))
        return parse_quantifier(parser, EXISTS, !spells(start, "exists"));
    if (accept_token(parser, "if")) {
        const Tree *condition = parse_formula(parser);
        expect_token(parser, "then");
        const Tree *then = parse_formula(parser);
        expect_token(parser, "else");
        return choice(start, condition, then, as_formula(start, nested(parser, parse_unary)));
    }
    if (!accept_token(parser, "let")) return parse_comparison(parser);
    Token name = expect_name(parser);
    int open = parser->scope.indexes.size;
    expect_token(parser, "=");
    Local local = {name, parse_term(parser)};
    expect_token(parser, "in");
    PUSH(parser->locals, local);
    const Tree *body = parse_formula(parser);
    parser->locals.size--;
    return close_indexes(&parser->scope, parser->scope.indexes.size - open, parser->closing, body);
}

/* `tree` as a formula that binds the computed indexes beyond the first `open`. */
static const Tree *closed(Parser *parser, Token start, int open, const Tree *tree) {
    return close_indexes(&parser->scope, parser->scope.indexes.size - open, parser->closing, as_formula(start, tree));
}

static const Tree *parse_junction(Parser *parser, Operator op) {
    Trees parts = {0};
    for (int open = parser->scope.indexes.size;;) {
        Token start = parser->token;
        const Tree *part = op == OR ? parse_junction(parser, AND) : parse_unary(parser);
        bool is_last = !accept_token(parser, op == OR ? "||" : "&&");
        if (is_last && !parts.size) return part;
        PUSH(parts, closed(parser, start, open, part));
        if (is_last) return junction(op, parts);
    }
}

/* A formula or, in parentheses and arguments, a term. */
static const Tree *parse_expression(Parser *parser) {
    Token start = parser->token;
    int open = parser->scope.indexes.size;
    const Tree *left = parse_junction(parser, OR);
    bool is_implication = accept_token(parser, "=>");
    if (!is_implication && !accept_token(parser, "<=>")) return left;
    left = closed(parser, start, open, left);
    const Tree *right = parse_formula(parser);
    return is_implication ? either(negation(left), right) : choice(start, left, right, negation(right));
}

const Tree *parse_formula(Parser *parser) {
    Token start = parser->token;
    int open = parser->scope.indexes.size;
    return closed(parser, start, open, nested(parser, parse_expression));
}
