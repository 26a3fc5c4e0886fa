/* The tokens and terms of MCMT's language, which are those of Yices 1 with a[x] for a read. */
#include "mcmt.h"

enum { MAX_NESTING = 200 }; /* the reader recurses */

static const char blanks[] = " \t\n\f\v", delimiters[] = " \t\n\f\v()[];:";

static bool starts_line(const char *at) {
    while (at > model.source.text && (at[-1] == ' ' || at[-1] == '\t')) at--;
    return at == model.source.text || at[-1] == '\n';
}

void seek_token(Reader *reader, const char *text) {
    while (text += strspn(text, blanks), *text == ';' || (*text == ':' && !strncmp(text, ":comment", 8)))
        text += strcspn(text, "\n");
    size_t length = strcspn(text, delimiters);
    if (*text == ':') length = starts_line(text) ? 1 + strcspn(text + 1, delimiters) : strspn(text, ":");
    reader->token = (Token){text, length || !*text ? (int)length : 1};
}

Token take_token(Reader *reader) {
    Token token = reader->token;
    seek_token(reader, token.text + token.length);
    return token;
}

bool skip_token(Reader *reader, const char *text) {
    if (!spells(reader->token, text)) return false;
    take_token(reader);
    return true;
}

void refuse_token(Reader *reader, const char *expected) {
    Text message = {0};
    put(&message, reader->token.length ? "expected %s, found" : "expected %s, found the end of the file", expected);
    fail(reader->token, message.at);
}

void require_token(Reader *reader, const char *text) {
    if (!skip_token(reader, text)) refuse_token(reader, text);
}

bool at_directive(const Reader *reader) { return !reader->token.length || *reader->token.text == ':'; }

Token take_name(Reader *reader) {
    if (strchr(delimiters, *reader->token.text)) refuse_token(reader, "a name");
    return take_token(reader);
}

int find_process(const Reader *reader, Token name) {
    for (int i = 0; i < reader->processes.size; i++) {
        Token other = reader->processes.at[i].name;
        if (other.length == name.length && !memcmp(other.text, name.text, (size_t)name.length))
            return reader->processes.at[i].slot;
    }
    return -1;
}

static bool is_z(Token name) {
    return name.length == 2 && *name.text == 'z' && name.text[1] >= '1' && name.text[1] <= '8';
}

/* A name or a number. An array and a process variable may have the same name: only the array is followed by `[`. */
static const Tree *read_symbol(Reader *reader) {
    if (strchr(delimiters, *reader->token.text)) refuse_token(reader, "a term");
    Token name = take_token(reader);
    bool has_index = skip_token(reader, "[");
    const Meaning *meaning = *table_entry(&reader->meanings, name.text, (size_t)name.length);
    if (!has_index) {
        const Tree *value = numeral(name);
        if (value) return value;
        if (reader->binds_z && is_z(name) && !meaning && find_process(reader, name) < 0)
            PUSH(reader->processes, ((ProcessName){name, FIRST_BOUND + reader->processes.size}));
        int slot = find_process(reader, name);
        if (slot >= 0) return process_in(slot);
    }
    if (!meaning) fail(name, "unknown name");
    const Variable *variable = meaning->variable;
    signed char slots[MAX_ARITY] = {0};
    if (variable && variable->role == INPUT && !reader->allows_inputs)
        fail(name, "only a transition can use the :eevar");
    if (variable && variable->arity && !has_index) fail(name, "an index must follow");
    if (has_index) {
        Token start = reader->token;
        const Tree *index = as_value(start, read_term(reader), &model.process);
        if (variable && variable->arity) slots[0] = (signed char)slot_for(&reader->scope, start, index);
        require_token(reader, "]");
    }
    return variable ? read_at(variable, slots) : meaning->value;
}

static unsigned relation_called(Token head) {
    static const char *const relations[] = {"", "<", "=", "<=", ">", "/=", ">="};
    for (unsigned relation = LESS; relation < ANY_SIGN; relation++)
        if (spells(head, relations[relation])) return relation;
    return spells(head, "distinct") ? UNEQUAL : 0;
}

static void require_count(Token head, Trees args, int count) {
    if (args.size != count) fail(head, "wrong number of arguments for");
}

static const Tree *apply_arithmetic(Token head, Trees args) {
    if (!args.size) require_count(head, args, 1);
    const Tree *result = args.at[0];
    if (spells(head, "-") && args.size == 1) return times(head, result, number(&model.integer, -1, 1));
    for (int i = 1; i < args.size; i++) {
        const Tree *arg = args.at[i];
        if (spells(head, "/")) {
            if (arg->op != NUMBER || !is_numeric(arg->sort) || !arg->numerator)
                fail(head, "a divisor must be a number other than 0 at");
            arg = number(&model.real, arg->numerator < 0 ? -arg->denominator : arg->denominator, llabs(arg->numerator));
        }
        result = (spells(head, "+") ? plus : spells(head, "-") ? minus : times)(head, result, arg);
    }
    return result;
}

static const Tree *apply_operator(Token head, Trees args) {
    unsigned relation = relation_called(head);
    if (relation) return require_count(head, args, 2), comparison(head, args.at[0], relation, args.at[1]);
    if (head.length == 1 && strchr("+-*/", *head.text)) return apply_arithmetic(head, args);
    if (spells(head, "ite") || spells(head, "if"))
        return require_count(head, args, 3), choice(head, args.at[0], args.at[1], args.at[2]);
    if (spells(head, "not")) return require_count(head, args, 1), negation(as_formula(head, args.at[0]));
    if (spells(head, "=>") || spells(head, "implies"))
        return require_count(head, args, 2),
               either(negation(as_formula(head, args.at[0])), as_formula(head, args.at[1]));
    if (!spells(head, "and") && !spells(head, "or")) fail(head, "unknown operator");
    Trees parts = {0};
    for (int i = 0; i < args.size; i++) PUSH(parts, as_formula(head, args.at[i]));
    return junction(spells(head, "and") ? AND : OR, parts);
}

const Tree *read_term(Reader *reader) {
    Token start = reader->token;
    const Tree *term;
    if (++reader->depth > MAX_NESTING) fail(start, "the formula is nested too deeply at");
    if (skip_token(reader, "(")) {
        Token head = take_name(reader);
        Trees args = {0};
        while (!skip_token(reader, ")")) {
            if (at_directive(reader)) fail(start, "nothing closes");
            PUSH(args, read_term(reader));
        }
        term = bounded(head, apply_operator(head, args));
        free(args.at);
    } else {
        term = read_symbol(reader);
    }
    reader->depth--;
    return term;
}

const Tree *read_conjunction(Reader *reader, Operator closing) {
    Trees parts = {0};
    while (!at_directive(reader)) {
        Token start = reader->token;
        const Tree *part = as_formula(start, read_term(reader));
        PUSH(parts, close_indexes(&reader->scope, reader->scope.indexes.size, closing, part));
    }
    return junction(AND, parts);
}
