/*
 * A VMT-LIB file is an SMT-LIB script, so the library reads its terms and reports their errors. Here we only sort its
 * commands, and give each annotated term a name by which to fetch it. Nothing recurses, so any nesting is safe.
 */
#include "reach.h"

#define FOR_ELEMENTS(element, list, skipped) \
    for (const Expr *element = nth(list, skipped); element; \
         element = element + element->size < (list) + (list)->size ? element + element->size : NULL)

/* The name that an annotated term is given. */
#define ANNOTATED "|reach term %d|"

/* The command that declares or defines each name. */
static Table commands;

void reject_at(const Script *script, const Expr *culprit, const char *problem) {
    reject(&script->source, culprit->text, culprit->length, problem);
}

static const char *end_of_token(const Source *source, const char *start) {
    if (*start != '|' && *start != '"') return start + strcspn(start, " \t\n\f\v();|\"");
    const char *end = start;
    do {
        end = strchr(end + 1, *start);
        if (!end) reject(source, start, 1, "unclosed");
    } while (*++end == '"' && *start == '"');
    return end;
}

/* The list of all expressions in a file. */
static const Expr *parse(const Source *source) {
    static LIST(Expr) exprs;
    static LIST(int) open;
    const char *at = source->text;
    PUSH(exprs, ((Expr){at, 0, 0}));
    while (*(at += strspn(at, " \t\n\f\v"))) {
        if (*at == ';') {
            at += strcspn(at, "\n");
        } else if (*at == ')') {
            if (!open.size) reject(source, at, 1, "unexpected");
            int list = open.at[--open.size];
            exprs.at[list].length = (int)(++at - exprs.at[list].text);
            exprs.at[list].size = exprs.size - list;
        } else {
            if (*at == '(') PUSH(open, exprs.size);
            const char *end = *at == '(' ? at + 1 : end_of_token(source, at);
            PUSH(exprs, ((Expr){at, (int)(end - at), 1}));
            at = end;
        }
    }
    if (open.size) reject(source, exprs.at[open.at[open.size - 1]].text, 1, "unclosed");
    exprs.at[0].size = exprs.size;
    return exprs.at;
}

/* The element of `list` at `index`, or NULL. */
static const Expr *nth(const Expr *list, int index) {
    const Expr *element = list + 1, *end = list + list->size;
    while (element < end && index-- > 0) element += element->size;
    return element < end ? element : NULL;
}

bool is(const Expr *expr, const char *token) {
    return expr && *expr->text == *token && !strncmp(expr->text, token, (size_t)expr->length) && !token[expr->length];
}

/* Whether `expr` is one of `words`, each of which has a space on both sides. */
static bool is_among(const Expr *expr, const char *words) {
    for (; expr && words[1]; words = strchr(words + 1, ' '))
        if (!strncmp(words + 1, expr->text, (size_t)expr->length) && words[expr->length + 1] == ' ') return true;
    return false;
}

static bool is_symbol(const Expr *expr) { return expr && !strchr("(\":#0123456789", *expr->text); }

/* The place in `table` of the symbol `token`. `x` and `|x|` are the same. */
static void **entry_of(Table *table, const Expr *token) {
    int bars = *token->text == '|';
    return table_entry(table, token->text + bars, (size_t)(token->length - 2 * bars));
}

/* Whether `definition` uses an operator of LTL, which the library cannot read, itself or through earlier ones. */
static bool is_temporal(const Expr *definition) {
    static Table temporal;
    for (const Expr *token = nth(definition, 3); token < definition + definition->size; token++) {
        bool is_operator = token[-1].size > 1 && !strncmp(token->text, "ltl.", 4) && !*entry_of(&commands, token);
        if (is_operator || (temporal.size && is_symbol(token) && *entry_of(&temporal, token)))
            return (*entry_of(&temporal, nth(definition, 1)) = (void *)token);
    }
    return false;
}

/* Lists the annotations in `definition`, in the file's order. Returns whether the library is to read it. */
static bool find_annotations(Script *script, const Expr *definition) {
    bool is_read = !is_temporal(definition);
    LIST(const Expr *) around = {0};
    for (const Expr *key = definition; key < definition + definition->size; key++) {
        while (around.size && key >= around.at[around.size - 1] + around.at[around.size - 1]->size) around.size--;
        if (key->size > 1) PUSH(around, key);
        const Expr *list = around.at[around.size - 1];
        if (*key->text != ':' || !is(list + 1, "!")) continue;
        const Expr *value = key + 1 < list + list->size && *key[1].text != ':' ? key + 1 : NULL;
        if (is_among(key, " :live-property :ltl-property "))
            complain(&script->source, key->text, key->length, "warning: only invariants are checked, and not this");
        if (!is_among(key, " :next :init :trans :action :invar-property ")) continue;
        if (!is_read) reject_at(script, nth(definition, 1), "unsupported temporal operator in");
        if (is(key, ":next") && !is_symbol(value)) reject_at(script, key, "expected a name after");
        PUSH(script->annotations, ((Annotation){nth(definition, 1), nth(list, 1), key, value, 0}));
    }
    free(around.at);
    return is_read;
}

/* Appends the file up to the end of `command`, with blanks in place of all else, so that the columns stay. */
static void put_in_place(Text *text, const char **done, const Expr *command) {
    for (; *done < command->text; ++*done)
        if ((**done & 0xC0) != 0x80) put_bytes(text, **done == '\n' ? "\n" : " ", 1);
    put_bytes(text, *done, (size_t)command->length);
    *done += command->length;
}

/* Whether `text` runs. If a limit prevents that, the run ends. */
static bool runs(cooper_ctx *ctx, const char *text) {
    free(cooper_eval(timed(ctx), text));
    int code = cooper_last_error_code();
    return code != COOPER_ERR_SYNTAX && code != COOPER_ERR_SORT && code != COOPER_ERR_UNSUPPORTED && !checked(code);
}

/* Runs `text`, whose positions are those of the file. */
static void run(const Script *script, cooper_ctx *ctx, const char *text) {
    if (runs(ctx, text)) return;
    fprintf(stderr, "%s:%s\n", script->source.path, cooper_last_error());
    exit(EXIT_BAD_INPUT);
}

cooper_ctx *declared_context(const Script *script) {
    cooper_ctx *ctx = new_context();
    run(script, ctx, script->declarations.at);
    run(script, ctx, "(set-option :global-declarations true) (set-option :strict true)");
    return ctx;
}

cooper_term term_called(const Script *script, const Expr *token) {
    static Text name;
    name.size = 0;
    put_bytes(&name, token->text, (size_t)token->length);
    return cooper_term_parse(script->ctx, name.at);
}

/* Declares the variable after :next if the file does not, with the sort of the name before it or of the definition. */
static void declare_next(Script *script, Annotation annotation) {
    const Expr *name = annotation.value;
    if (!is(annotation.key, ":next") || *entry_of(&commands, name)) return;
    const Expr *like = is_symbol(annotation.written) ? *entry_of(&commands, annotation.written) : NULL;
    like = *entry_of(&commands, name) = (void *)(like ? like : *entry_of(&commands, annotation.owner));
    const Expr *sort = nth(like, is(nth(like, 0), "declare-const") ? 2 : 3);
    size_t start = script->declarations.size;
    put(&script->declarations, "(declare-const %.*s %.*s)", name->length, name->text, sort->length, sort->text);
    if (!runs(script->ctx, script->declarations.at + start)) reject_at(script, name, "cannot declare the variable");
}

/* Appends `definition`, with a name for the term of each annotation from the one at `first` on. */
static void put_named(Text *text, const Script *script, const Expr *definition, int first) {
    const char *done = definition->text;
    for (int i = first; i < script->annotations.size; i++) {
        const char *key = script->annotations.at[i].key->text;
        put(text, "%.*s :named " ANNOTATED " ", (int)(key - done), done, i);
        done = key;
    }
    put_bytes(text, done, (size_t)(definition->text + definition->length - done));
}

/* Reads the `named` definitions and fetches their terms. The `plain` ones give an error its place in the file. */
static void read_definitions(Script *script, const char *plain, const char *named) {
    if (!runs(script->ctx, named)) run(script, declared_context(script), plain);
    for (int i = 0; i < script->annotations.size; i++) {
        Annotation *annotation = &script->annotations.at[i];
        char name[32];
        sprintf(name, ANNOTATED, i);
        if ((annotation->term = cooper_term_parse(script->ctx, name)) < 0)
            reject_at(script, annotation->key, "a term with a parameter or a quantified variable cannot carry");
    }
}

Script read_script(const char *path) {
    Script script = {.source = read_source(path)};
    const Expr *all = parse(&script.source);
    const char *declared = script.source.text, *defined = declared;
    Text plain = {0}, named = {0};
    Text *texts[] = {&script.declarations, &plain, &named};
    for (int i = 0; i < 3; i++) put_bytes(texts[i], "", 0);
    FOR_ELEMENTS(command, all, 0) {
        const Expr *head = nth(command, 0), *name = nth(command, 1);
        bool is_definition = is_among(head, " define-fun define-const ");
        if (is_definition || is_among(head, " declare-fun declare-const ")) {
            if (!nth(command, is(head, "declare-const") ? 2 : 3)) reject_at(&script, command, "a part is missing in");
            if (!is_symbol(name)) reject_at(&script, name, "expected a name, but found");
            if (*entry_of(&commands, name)) reject_at(&script, name, "a second declaration of");
            if (is(head, "declare-fun") && nth(command, 2)->size > 1) reject_at(&script, name, "unsupported function");
            *entry_of(&commands, name) = (void *)command;
        }
        int first = script.annotations.size;
        if (is_among(head, " declare-fun declare-const define-sort declare-datatype declare-datatypes ")) {
            put_in_place(&script.declarations, &declared, command);
        } else if (is_definition && find_annotations(&script, command)) {
            put_in_place(&plain, &defined, command);
            put_named(&named, &script, command, first);
        } else if (!is_definition && !is_among(head, " set-info set-logic set-option check-sat exit ") &&
                   !(is(head, "assert") && is(name, "true"))) {
            reject_at(&script, command, "expected a variable, a datatype or a definition, but found");
        }
    }
    script.ctx = declared_context(&script);
    for (int i = 0; i < script.annotations.size; i++) declare_next(&script, script.annotations.at[i]);
    FOR_ELEMENTS(command, all, 0)
        if (is_among(nth(command, 0), " declare-fun declare-const "))
            PUSH(script.variables, term_called(&script, nth(command, 1)));
    read_definitions(&script, plain.at, named.at);
    free(plain.at);
    free(named.at);
    return script;
}
