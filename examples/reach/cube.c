/* Cubes: from the library's text to literals, and back. */
#include "reach.h"

long long gcd(long long a, long long b) { return b ? gcd(b, a % b) : llabs(a); }

/* The one form that has the text `now`, which is freed. */
static const Form *intern(System *system, Text now, const long long *coefficients) {
    static Table forms;
    void **entry = table_entry(&forms, now.at, now.size);
    if (*entry) {
        free(now.at);
        return *entry;
    }
    Form *form = *entry = allocate(1, sizeof *form);
    Expr *exprs = parse_text(now.at);
    Text then = {0};
    put_primed(&then, system, nth(exprs, 0));
    free(exprs);
    *form = (Form){{now.at, then.at}, NULL};
    size_t size = (size_t)system->integers.size * sizeof *coefficients;
    if (coefficients) form->coefficients = memcpy(allocate(size, 1), coefficients, size);
    return form;
}

bool is_bound(Literal literal) { return literal.form->coefficients != NULL; }

Literal *find_literal(Cube cube, const Form *form) {
    for (int i = 0; i < cube.size; i++)
        if (cube.at[i].form == form) return &cube.at[i];
    return NULL;
}

void add_literal(Cube *cube, Literal literal) {
    Literal *old = find_literal(*cube, literal.form);
    if (!old) PUSH(*cube, literal);
    else if (old->bound < literal.bound) *old = literal;
}

bool add_bound(Cube *cube, System *system, const long long *coefficients, long long bound) {
    int count = system->integers.size, terms = 0;
    long long divisor = 0;
    spend(count);
    for (int i = 0; i < count; i++) {
        if (llabs(coefficients[i]) > LARGEST) return false;
        divisor = gcd(divisor, coefficients[i]);
        terms += coefficients[i] != 0;
    }
    if (!terms || llabs(bound) > LARGEST) return false;
    long long *reduced = allocate((size_t)count, sizeof *reduced);
    Text sum = {0};
    put(&sum, terms > 1 ? "(+" : "");
    for (int i = 0; i < count; i++) {
        const char *name = system->integers.at[i]->text;
        if (!(reduced[i] = coefficients[i] / divisor)) continue;
        put(&sum, terms > 1 ? " " : "");
        if (llabs(reduced[i]) == 1) put(&sum, reduced[i] > 0 ? "%s" : "(- %s)", name);
        else put(&sum, "(* %n %s)", reduced[i], name);
    }
    put(&sum, terms > 1 ? ")" : "");
    add_literal(cube, (Literal){intern(system, sum, reduced), bound / divisor + (bound % divisor > 0)});
    free(reduced);
    return true;
}

bool add_sum(Cube *cube, System *system, long long m, Literal a, long long n, Literal b) {
    long long *sum = allocate((size_t)system->integers.size, sizeof *sum);
    for (int i = 0; i < system->integers.size; i++) sum[i] = m * a.form->coefficients[i] + n * b.form->coefficients[i];
    bool is_added = add_bound(cube, system, sum, m * a.bound + n * b.bound);
    free(sum);
    return is_added;
}

bool read_integer(const Expr *term, long long *value) {
    bool is_negated = has_head(term, "-") && term->size == 3;
    const Expr *digits = is_negated ? nth(term, 1) : term;
    if (*digits->text < '0' || *digits->text > '9') return false;
    *value = strtoll(digits->text, NULL, 10) * (is_negated ? -1 : 1);
    return llabs(*value) <= LARGEST;
}

/* Adds `factor * term` to `row`: a coefficient for each integer, then a constant. Fails unless `term` is linear. */
static bool add_term(long long *row, System *system, const Expr *term, long long factor) {
    Name *variable = lookup(system, term);
    long long number;
    if (llabs(factor) > LARGEST) return false;
    if (variable && variable->column >= 0) {
        row[variable->column] += factor;
    } else if (read_integer(term, &number)) {
        row[system->integers.size] += factor * number;
    } else if (has_head(term, "*") && !nth(term, 3) && read_integer(nth(term, 1), &number)) {
        return add_term(row, system, nth(term, 2), factor * number);
    } else if (has_head(term, "+") || has_head(term, "-")) {
        FOR_ELEMENTS(part, term, 1) {
            bool is_negated = has_head(term, "-") && (part != nth(term, 1) || !nth(term, 2));
            if (!add_term(row, system, part, is_negated ? -factor : factor)) return false;
        }
    } else {
        return false;
    }
    return true;
}

/* Adds `greater - less >= gap`. */
static bool add_order(Cube *cube, System *system, const Expr *greater, const Expr *less, int gap) {
    long long *row = allocate((size_t)system->integers.size + 1, sizeof *row);
    bool is_added = add_term(row, system, greater, 1) && add_term(row, system, less, -1) &&
                    add_bound(cube, system, row, gap - row[system->integers.size]);
    free(row);
    return is_added;
}

static bool add_comparison(Cube *cube, System *system, const Expr *atom) {
    const Expr *left = nth(atom, 1), *right = nth(atom, 2);
    if (nth(atom, 3)) return false;
    if (has_head(atom, "=")) return add_order(cube, system, left, right, 0) && add_order(cube, system, right, left, 0);
    if (has_head(atom, ">=") || has_head(atom, ">")) return add_order(cube, system, left, right, has_head(atom, ">"));
    if (has_head(atom, "<=") || has_head(atom, "<")) return add_order(cube, system, right, left, has_head(atom, "<"));
    return false;
}

void add_formula(Cube *cube, System *system, const char *formula) {
    Expr *exprs = parse_text(formula);
    bool is_conjunction = has_head(nth(exprs, 0), "and");
    const Expr *list = is_conjunction ? nth(exprs, 0) : exprs;
    FOR_ELEMENTS(conjunct, list, is_conjunction) {
        if (add_comparison(cube, system, conjunct)) continue;
        Text text = {0};
        put(&text, "%e", conjunct);
        add_literal(cube, (Literal){intern(system, text, NULL), 0});
    }
    free(exprs);
}

Cube copy_without(Cube cube, const Form *skipped, const Form *also_skipped) {
    Cube copy = {0};
    for (int i = 0; i < cube.size; i++)
        if (cube.at[i].form != skipped && cube.at[i].form != also_skipped) PUSH(copy, cube.at[i]);
    return copy;
}

Cube copy_cube(Cube cube) { return copy_without(cube, NULL, NULL); }

bool subsumes(Cube general, Cube special) {
    for (int i = 0; i < general.size; i++) {
        const Literal *match = find_literal(special, general.at[i].form);
        if (!match || match->bound < general.at[i].bound) return false;
    }
    return true;
}

void put_literal(Text *text, Literal literal, Time time) {
    put(text, is_bound(literal) ? "(>= %s %n)" : "%s", literal.form->text[time], literal.bound);
}

void put_cube(Text *text, Cube cube, Time time) {
    put(text, cube.size > 1 ? "(and " : cube.size ? "" : "true");
    for (int i = 0; i < cube.size; i++) {
        put(text, i ? " " : "");
        put_literal(text, cube.at[i], time);
    }
    put(text, cube.size > 1 ? ")" : "");
}
