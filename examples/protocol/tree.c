/* Terms and formulas: building them with their sorts checked, and rewriting them. */
#include "model.h"

/* Walks of a tree recurse, and visit a shared part each time that they meet it. */
enum { MAX_DEPTH = 1000, MAX_WEIGHT = 1 << 22 };

Number gcd(Number a, Number b) { return b ? gcd(b, a % b) : llabs(a); }

Number lcm(Number a, Number b) { return a == b ? a : multiply(a / gcd(a, b), b); }

unsigned sign_of(Number value) { return value < 0 ? LESS : value > 0 ? GREATER : EQUAL; }

unsigned converse(unsigned relation) { return (relation & EQUAL) | (relation & LESS) << 2 | (relation & GREATER) >> 2; }

static Tree *make(Operator op, const Sort *sort, int count, const Tree *const *args) {
    Tree *tree = allocate(sizeof *tree + (size_t)count * sizeof *args, 1);
    *tree = (Tree){.op = op, .sort = sort, .denominator = 1, .clearing = 1, .depth = 1, .weight = 1, .count = count};
    for (int i = 0; i < count; i++) {
        const Tree *arg = tree->args[i] = args[i];
        if (arg->depth >= tree->depth) tree->depth = arg->depth + 1;
        if (tree->weight <= MAX_WEIGHT) tree->weight += arg->weight > MAX_WEIGHT ? MAX_WEIGHT : arg->weight;
        if (arg->sort) tree->clearing = lcm(tree->clearing, arg->clearing);
    }
    return tree;
}

const Tree *bounded(Token place, const Tree *tree) {
    if (tree->depth > MAX_DEPTH) fail(place, "the formula is nested too deeply at");
    if (tree->weight > MAX_WEIGHT) fail(place, "the formula grows too large at");
    return tree;
}

const Tree *number(const Sort *sort, Number numerator, Number denominator) {
    Tree *tree = make(NUMBER, sort, 0, NULL);
    Number common = gcd(numerator, denominator);
    tree->numerator = numerator / common;
    tree->clearing = tree->denominator = denominator / common;
    return tree;
}

/* Appends the digits at `*at` to `value`, and returns ten to the power of their number. */
static Number read_digits(Token token, const char **at, Number *value) {
    Number power = 1;
    for (; *at < token.text + token.length && **at >= '0' && **at <= '9'; ++*at, power *= 10) {
        if (*value > LARGEST / 40 || power > LARGEST / 40) fail(token, "over 18 digits in");
        *value = 10 * *value + (**at - '0');
    }
    return power;
}

const Tree *numeral(Token token) {
    const char *at = token.text + (*token.text == '-' || *token.text == '+'), *end = token.text + token.length;
    Number numerator = 0, denominator = 0;
    if (read_digits(token, &at, &numerator) == 1) return NULL;
    char mark = at < end ? *at++ : '\0';
    if (mark == '/') read_digits(token, &at, &denominator);
    else denominator = mark == '.' ? read_digits(token, &at, &numerator) : !mark;
    if (at < end || !denominator) return NULL;
    const Tree *tree =
        number(mark ? &model.real : &model.integer, *token.text == '-' ? -numerator : numerator, denominator);
    if (model.unit < 1000 && tree->denominator < 1000000) model.unit = lcm(model.unit, 2 * tree->denominator);
    return tree;
}

const Tree *read_at(const Variable *variable, const signed char *slots) {
    Tree *tree = make(READ, variable->sort, 0, NULL);
    tree->variable = variable;
    for (int i = 0; i < variable->arity; i++) tree->slots[i] = slots[i];
    return tree;
}

const Tree *old_value(const Variable *variable) {
    return read_at(variable, (signed char[MAX_ARITY]){FIRST_BOUND, FIRST_BOUND + 1, FIRST_BOUND + 2});
}

const Tree *process_in(int slot) { return read_at(model.identity, (signed char[MAX_ARITY]){(signed char)slot}); }

static const Tree *scaled(const Sort *sort, const Tree *term, Number numerator, Number denominator) {
    if (term->op == NUMBER)
        return number(sort, multiply(term->numerator, numerator), multiply(term->denominator, denominator));
    Tree *tree = make(SCALE, sort, 1, &term);
    tree->numerator = numerator;
    tree->denominator = denominator;
    tree->clearing = multiply(term->clearing, denominator);
    return tree;
}

static void fail_sort(Token place, const char *wanted, const Tree *found) {
    Text message = {0};
    put(&message, "expected %s, found %s, at", wanted, found->sort ? found->sort->name : "a formula");
    fail(place, message.at);
}

const Tree *as_formula(Token place, const Tree *tree) {
    if (tree->sort && tree->sort->kind != BOOLEAN) fail_sort(place, "a formula", tree);
    return tree->sort ? comparison(place, tree, EQUAL, number(tree->sort, 1, 1)) : tree;
}

const Tree *as_value(Token place, const Tree *tree, const Sort *sort) {
    if (!tree->sort && sort->kind == BOOLEAN) return choice(place, tree, number(sort, 1, 1), number(sort, 0, 1));
    if (tree->sort == sort) return tree;
    if (!is_numeric(sort) || !is_numeric(tree->sort) || (tree->sort->kind == REAL && sort->kind != REAL))
        fail_sort(place, sort->name, tree);
    return sort->kind == REAL && tree->sort->kind != REAL ? scaled(sort, tree, 1, 1) : tree;
}

/* Converts two terms to a common sort, and returns it. */
static const Sort *unify(Token place, const Tree **a, const Tree **b) {
    const Sort *sort = (*a)->sort ? (*a)->sort : &model.boolean;
    if (is_numeric(sort) && is_numeric((*b)->sort) && sort != (*b)->sort)
        sort = sort->kind == REAL || (*b)->sort->kind == REAL ? &model.real : &model.integer;
    *a = as_value(place, *a, sort);
    *b = as_value(place, *b, sort);
    return sort;
}

static const Sort *unify_numbers(Token place, const Tree **a, const Tree **b) {
    if (!is_numeric((*a)->sort)) fail_sort(place, "a number", *a);
    return unify(place, a, b)->kind == REAL ? &model.real : &model.integer;
}

const Tree *plus(Token place, const Tree *a, const Tree *b) {
    const Sort *sort = unify_numbers(place, &a, &b);
    if (a->op != NUMBER || b->op != NUMBER) return bounded(place, make(SUM, sort, 2, (const Tree *[]){a, b}));
    Number numerator = add(multiply(a->numerator, b->denominator), multiply(b->numerator, a->denominator));
    return number(sort, numerator, multiply(a->denominator, b->denominator));
}

const Tree *times(Token place, const Tree *a, const Tree *b) {
    const Sort *sort = unify_numbers(place, &a, &b);
    if (a->op != NUMBER && b->op != NUMBER) fail(place, "one factor must be a number at");
    const Tree *factor = a->op == NUMBER ? a : b;
    return bounded(place, scaled(sort, factor == a ? b : a, factor->numerator, factor->denominator));
}

const Tree *minus(Token place, const Tree *a, const Tree *b) {
    return plus(place, a, times(place, b, number(&model.integer, -1, 1)));
}

const Tree *modulo(const Tree *term, Number modulus) {
    return make(MOD, &model.integer, 2, (const Tree *[]){term, number(&model.integer, modulus, 1)});
}

static bool is_truth(const Tree *formula, bool value) { return formula->op == (value ? AND : OR) && !formula->count; }

static bool are_alike(const Tree *a, const Tree *b) {
    bool is_alike = a->op == b->op && a->count == b->count && a->variable == b->variable &&
                    a->relation == b->relation && a->numerator == b->numerator && a->denominator == b->denominator &&
                    !memcmp(a->slots, b->slots, sizeof a->slots);
    for (int i = 0; is_alike && i < a->count; i++) is_alike = are_alike(a->args[i], b->args[i]);
    return is_alike;
}

const Tree *choice(Token place, const Tree *condition, const Tree *then, const Tree *otherwise) {
    condition = as_formula(place, condition);
    if (!then->sort && !otherwise->sort)
        return bounded(place, both(either(negation(condition), then), either(condition, otherwise)));
    const Sort *sort = unify(place, &then, &otherwise);
    if (is_truth(condition, true) || are_alike(then, otherwise)) return then;
    if (is_truth(condition, false)) return otherwise;
    return bounded(place, make(ITE, sort, 3, (const Tree *[]){condition, then, otherwise}));
}

static const Tree *same(int a, int b) {
    Tree *tree = make(SAME, NULL, 0, NULL);
    tree->slots[0] = (signed char)a;
    tree->slots[1] = (signed char)b;
    return tree;
}

const Tree *comparison(Token place, const Tree *a, unsigned relation, const Tree *b) {
    bool is_equation = relation == EQUAL || relation == UNEQUAL;
    if (a->variable == model.identity && b->variable == model.identity && is_equation)
        return relation == EQUAL ? same(a->slots[0], b->slots[0]) : negation(same(a->slots[0], b->slots[0]));
    if ((a->variable == model.identity && b->op != READ) || (b->variable == model.identity && a->op != READ))
        model.computes_with_indexes = true;
    const Sort *sort = unify(place, &a, &b);
    /* Only a range, which has no place in the file, puts an order on an enumeration. */
    if (!is_equation && !is_numeric(sort) && place.length) fail_sort(place, "a number or a process", a);
    if (a->op == NUMBER && b->op == NUMBER)
        return truth(relation &
                     sign_of(multiply(a->numerator, b->denominator) - multiply(b->numerator, a->denominator)));
    if (a->op == NUMBER) return comparison(place, b, converse(relation), a);
    Tree *tree = make(COMPARE, NULL, 2, (const Tree *[]){a, b});
    tree->relation = relation;
    return tree;
}

const Tree *truth(bool value) { return make(value ? AND : OR, NULL, 0, NULL); }

const Tree *negation(const Tree *formula) {
    if (formula->op == NOT) return formula->args[0];
    if (is_truth(formula, true) || is_truth(formula, false)) return truth(formula->op == OR);
    if (formula->op != COMPARE) return make(NOT, NULL, 1, &formula);
    Tree *tree = make(COMPARE, NULL, 2, formula->args);
    tree->relation = formula->relation ^ ANY_SIGN;
    return tree;
}

const Tree *junction(Operator op, Trees parts) {
    Trees flat = {0};
    bool is_decided = false;
    for (int i = 0; i < parts.size; i++) {
        const Tree *part = parts.at[i];
        is_decided |= is_truth(part, op == OR);
        if (part->op != op) PUSH(flat, part);
        for (int k = 0; part->op == op && k < part->count; k++) PUSH(flat, part->args[k]);
    }
    const Tree *tree = is_decided ? truth(op == OR) : flat.size == 1 ? flat.at[0] : make(op, NULL, flat.size, flat.at);
    free(flat.at);
    free(parts.at);
    return tree;
}

static const Tree *pair(Operator op, const Tree *a, const Tree *b) {
    Trees parts = {0};
    PUSH(parts, a);
    PUSH(parts, b);
    return junction(op, parts);
}

const Tree *both(const Tree *a, const Tree *b) { return pair(AND, a, b); }

const Tree *either(const Tree *a, const Tree *b) { return pair(OR, a, b); }

const Tree *quantified_other(Operator op, int slot, int first, int count, const Tree *body) {
    for (int other = first + count - 1; other >= first; other--)
        body = op == FORALL ? either(same(slot, other), body) : both(negation(same(slot, other)), body);
    /* There is always a process. */
    if (!uses_slot(body, slot)) return body;
    Tree *tree = make(op, NULL, 1, &body);
    tree->slots[0] = (signed char)slot;
    return tree;
}

const Tree *quantified(Operator op, int first, int count, bool are_distinct, const Tree *body) {
    while (count-- > 0) body = quantified_other(op, first + count, first, are_distinct ? count : 0, body);
    return body;
}

static int slot_count(const Tree *tree) {
    return tree->op == READ ? tree->variable->arity : tree->op == SAME ? 2 : tree->op == FORALL || tree->op == EXISTS;
}

static Tree *copy(const Tree *tree) {
    size_t size = sizeof *tree + (size_t)tree->count * sizeof *tree->args;
    return memcpy(allocate(size, 1), tree, size);
}

const Tree *rebound(const Tree *tree, const Binding *slots) {
    Tree *result = copy(tree);
    for (int i = 0; i < slot_count(tree); i++) result->slots[i] = slots->at[tree->slots[i]];
    for (int i = 0; i < tree->count; i++) result->args[i] = rebound(tree->args[i], slots);
    return result;
}

const Tree *after(const Tree *formula, const Tree *const *updates) {
    if (formula->op == READ && updates[formula->variable->id]) {
        Binding slots = {{0}};
        for (int s = 0; s < FIRST_BOUND + MAX_BOUND; s++)
            slots.at[s] = (signed char)(s < FIRST_BOUND ? s : s + MAX_BOUND);
        memcpy(slots.at + FIRST_BOUND, formula->slots, (size_t)formula->variable->arity);
        return rebound(updates[formula->variable->id], &slots);
    }
    Tree *result = NULL;
    for (int i = 0; i < formula->count; i++) {
        const Tree *arg = after(formula->args[i], updates);
        if (arg == formula->args[i]) continue;
        if (!result) result = copy(formula);
        result->args[i] = arg;
        result->clearing = multiply(result->clearing, arg->clearing);
    }
    return result ? result : formula;
}

bool reads(const Tree *tree, const Variable *variable) {
    for (int i = 0; i < tree->count; i++)
        if (reads(tree->args[i], variable)) return true;
    return tree->variable == variable;
}

bool uses_slot(const Tree *tree, int slot) {
    for (int i = 0; i < slot_count(tree); i++)
        if (tree->slots[i] == slot) return tree->op == READ || tree->op == SAME;
    for (int i = 0; i < tree->count; i++)
        if (uses_slot(tree->args[i], slot)) return true;
    return false;
}

static bool has_quantifier(const Tree *tree) {
    for (int i = 0; i < tree->count; i++)
        if (has_quantifier(tree->args[i])) return true;
    return tree->op == FORALL || tree->op == EXISTS;
}

bool has_existential(const Tree *formula, bool is_positive) {
    if (formula->op == COMPARE) return has_quantifier(formula);
    for (int i = 0; i < formula->count; i++)
        if (has_existential(formula->args[i], is_positive != (formula->op == NOT))) return true;
    return formula->op == (is_positive ? EXISTS : FORALL);
}
