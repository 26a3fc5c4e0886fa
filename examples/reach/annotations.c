/*
 * The annotations of a VMT-LIB file. One may stand on any subterm of a definition. Such a subterm becomes a definition
 * of its own, with the bindings of `let` that it needs, so the rest of the program sees only names.
 */
#include "reach.h"

/* An attribute of `term`, inside `definition` and, outermost first, the bodies of `binders`. */
typedef struct { const Expr *definition, *term, *key, *value; Exprs binders; bool is_whole_body; } Annotation;
typedef LIST(Annotation) Annotations;

static bool same_symbol(const Expr *a, const Expr *b) {
    int a_bars = *a->text == '|', b_bars = *b->text == '|', length = a->length - 2 * a_bars;
    return length == b->length - 2 * b_bars && !memcmp(a->text + a_bars, b->text + b_bars, (size_t)length);
}

static bool is_binder(const Expr *expr) {
    return (has_head(expr, "let") || has_head(expr, "forall") || has_head(expr, "exists")) && nth(expr, 2);
}

/* The pair of `binder` that binds `token`, or NULL. */
static const Expr *binding_of(const Expr *binder, const Expr *token) {
    FOR_ELEMENTS(pair, nth(binder, 1), 0)
        if (nth(pair, 1) && is_symbol(nth(pair, 0)) && same_symbol(nth(pair, 0), token)) return pair;
    return NULL;
}

/* What `term` stands for, once annotations, `let` and definitions are seen through. NULL for a quantified variable. */
static const Expr *resolve(System *system, const Expr *term, Exprs binders) {
    Exprs scope = {0};
    for (int i = 0; i < binders.size; i++) PUSH(scope, binders.at[i]);
    while (term) {
        const Expr *pair = NULL;
        while (is_symbol(term) && scope.size && !pair) pair = binding_of(scope.at[--scope.size], term);
        const Name *name = lookup(system, term);
        if (pair) {
            term = has_head(scope.at[scope.size], "let") ? nth(pair, 1) : NULL;
        } else if (has_head(term, "!")) {
            term = nth(term, 1);
        } else if (has_head(term, "let") && is_binder(term)) {
            PUSH(scope, term);
            term = nth(term, 2);
        } else if (name && name->body && !name->has_parameters && name->body + name->body->size <= term) {
            term = name->body;
        } else {
            break;
        }
    }
    free(scope.at);
    return term;
}

static void pair_variables(System *system, Annotation annotation) {
    const Expr *term = annotation.term, *value = annotation.value;
    Name *now = lookup(system, resolve(system, term, annotation.binders));
    if (!now || now->body) reject(&system->source, term, "expected a declared variable before :next, but found");
    if (!is_symbol(value)) reject(&system->source, annotation.key, "expected a name after");
    Name *next = lookup(system, resolve(system, value, annotation.binders));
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

/* Defines a new name as `formula`, which it takes over. Messages about it point at `place`. Returns the name. */
static const Expr *add_part(System *system, Text formula, const Expr *place) {
    static int count;
    Text text = {0};
    const Expr *token;
    do {
        take(&text);
        put(&text, "|reach part %d|", count++);
        token = nth(parse_text(text.at), 0);
    } while (lookup(system, token));
    Name *part = add_name(system, token);
    part->body = nth(parse_text(formula.at), 0);
    part->place = place;
    PUSH(system->parts, part);
    return token;
}

/* Enters the symbols of `term` in `table`, with `stamp` as their value. */
static void stamp_symbols(Table *table, const Expr *term, const Expr *stamp) {
    for (const Expr *token = term; token < term + term->size; token++)
        if (is_symbol(token)) *entry_of(table, token) = (void *)stamp;
    spend(term->size);
}

/* Appends the annotated term, inside the bindings that it uses. */
static void put_closed(Text *text, System *system, Annotation annotation) {
    static Table used;
    Exprs pairs = {0}; /* innermost first, with NULL after those of each binder */
    int lets = 0;
    stamp_symbols(&used, annotation.term, annotation.key);
    for (int i = annotation.binders.size - 1; i >= 0; i--) {
        int first = pairs.size;
        FOR_ELEMENTS(pair, nth(annotation.binders.at[i], 1), 0)
            if (is_symbol(nth(pair, 0)) && *entry_of(&used, nth(pair, 0)) == annotation.key) PUSH(pairs, pair);
        if (pairs.size == first) continue;
        if (!has_head(annotation.binders.at[i], "let"))
            reject(&system->source, annotation.key, "a term with a quantified variable cannot carry");
        for (int k = first; k < pairs.size; k++) *entry_of(&used, nth(pairs.at[k], 0)) = NULL;
        for (int k = first; k < pairs.size; k++)
            FOR_ELEMENTS(value, pairs.at[k], 1) stamp_symbols(&used, value, annotation.key);
        PUSH(pairs, NULL);
    }
    for (int k = pairs.size - 1; k >= 0; k--) {
        lets += !pairs.at[k];
        if (pairs.at[k]) put(text, k && pairs.at[k - 1] ? "%e" : "%e) ", pairs.at[k]);
        else put(text, "(let (");
    }
    put(text, "%e", annotation.term);
    while (lets--) put(text, ")");
    free(pairs.at);
}

/* The name of a definition that is the annotated formula. */
static const Expr *name_of(System *system, Annotation annotation) {
    const Expr *name = nth(annotation.definition, 1);
    if (lookup(system, name)->has_parameters)
        reject(&system->source, annotation.key, "a definition with parameters cannot carry");
    if (annotation.is_whole_body && is(nth(annotation.definition, 3), "Bool")) return name;
    Text formula = {0};
    put_closed(&formula, system, annotation);
    return add_part(system, formula, annotation.term);
}

static void add_property(System *system, Annotation annotation, const char *wanted) {
    static Table places; /* by number, the place in `properties` */
    Text number = {0};
    put(&number, annotation.value ? "%e" : "0", annotation.value);
    if (wanted && strcmp(wanted, number.at)) {
        free(number.at);
        return;
    }
    void **entry = table_entry(&places, number.at, number.size);
    if (*entry) {
        free(number.at);
    } else {
        *entry = allocate(1, sizeof(int));
        *(int *)*entry = PUSH(system->properties, ((Property){number.at, {0}, false}));
    }
    const Expr *name = name_of(system, annotation);
    PUSH(system->properties.at[*(int *)*entry].parts, name);
}

/* Lists the attributes of `expr`, which is `(! term ...)` somewhere in the binders `around`. */
static void add_attributes(Annotations *found, Annotation annotation, const Expr *expr, Exprs around) {
    for (int i = 0; i < around.size; i++)
        if (expr >= nth(around.at[i], 2)) PUSH(annotation.binders, around.at[i]);
    spend(around.size);
    FOR_ELEMENTS(key, expr, 2) {
        annotation.key = key;
        annotation.value = key + 1 < expr + expr->size && *key[1].text != ':' ? key + 1 : NULL;
        if (*key->text == ':') PUSH(*found, annotation);
    }
}

static bool has_a_role(const Expr *annotated) {
    static const char *const roles[] = {":next",           ":init",          ":trans",        ":action",
                                        ":invar-property", ":live-property", ":ltl-property", ":named"};
    FOR_ELEMENTS(key, annotated, 2)
        for (size_t i = 0; i < sizeof roles / sizeof *roles; i++)
            if (is(key, roles[i])) return true;
    return false;
}

static void find_annotations(Annotations *found, const Expr *definition) {
    const Expr *whole = nth(definition, 4), *end = definition + definition->size;
    Exprs around = {0};
    for (const Expr *expr = whole; expr < end; expr++) {
        if (expr->size == 1) continue;
        while (around.size && expr >= around.at[around.size - 1] + around.at[around.size - 1]->size) around.size--;
        if (is_binder(expr)) PUSH(around, expr);
        if (expr == whole && has_head(expr, "let")) whole = nth(expr, 2);
        if (!has_head(expr, "!")) continue;
        Annotation annotation = {.definition = definition, .term = nth(expr, 1), .is_whole_body = expr == whole};
        if (has_a_role(expr)) add_attributes(found, annotation, expr, around);
        if (expr == whole) whole = nth(expr, 1);
    }
    free(around.at);
}

/* Makes a step any one of the actions. */
static void join_actions(System *system, Annotations all) {
    Text any = {0};
    const Expr *place = NULL;
    for (int i = 0; i < all.size; i++) {
        if (!is(all.at[i].key, ":action")) continue;
        put(&any, place ? " %e" : "(or %e", name_of(system, all.at[i]));
        place = all.at[i].key;
    }
    if (!place) return;
    put(&any, ")");
    PUSH(system->transitions, add_part(system, any, place));
}

void read_annotations(System *system, const char *wanted) {
    static Annotations all;
    FOR_ELEMENTS(command, system->script, 0)
        if (has_head(command, "define-fun")) find_annotations(&all, command);
    for (int i = 0; i < all.size; i++)
        if (is(all.at[i].key, ":next")) pair_variables(system, all.at[i]);
    for (int i = 0; i < all.size; i++) {
        const Expr *key = all.at[i].key;
        if (is(key, ":named")) reject(&system->source, key, "unsupported attribute");
        if (is(key, ":init")) PUSH(system->inits, name_of(system, all.at[i]));
        if (is(key, ":trans")) PUSH(system->transitions, name_of(system, all.at[i]));
        if (is(key, ":invar-property")) add_property(system, all.at[i], wanted);
        if (is(key, ":live-property") || is(key, ":ltl-property"))
            complain(&system->source, key, "warning: only invariants are checked, and not this");
    }
    if (!system->transitions.size) join_actions(system, all);
    if (wanted && !system->properties.size) {
        fprintf(stderr, "reach: %s has no :invar-property %s\n", system->source.path, wanted);
        exit(EXIT_BAD_INPUT);
    }
}
