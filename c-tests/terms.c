/* Terms by handle: what they mean, how long they last, and what a bad one does. */
#include "hard.h"

#define TERMS(...) (cooper_term[]){__VA_ARGS__}, (int)(sizeof((cooper_term[]){__VA_ARGS__}) / sizeof(cooper_term))
#define APPLY(head, ...) cooper_term_apply(ctx, head, TERMS(__VA_ARGS__))
#define PARSE(text) cooper_term_parse(ctx, text)
#define CHECK_TERM(term, expected) CHECK_TEXT(cooper_term_print(ctx, term), expected)
#define CHECK_ENDED(term) CHECK_ERROR(!cooper_term_print(ctx, term), COOPER_ERR_ARGUMENT, "not valid")

static cooper_ctx *ctx;

/* `terms`, which is freed, holds these texts, each followed by a comma. */
static void check_list(cooper_term *terms, const int *count, const char *expected) {
    char *all = calloc(1000, 1);
    CHECK(terms != NULL);
    for (int i = 0; i < *count; i++) {
        char *text = cooper_term_print(ctx, terms[i]);
        strcat(strcat(all, text), ",");
        free(text);
    }
    CHECK_TEXT(all, expected);
    CHECK(cooper_term_release_all(ctx, terms, *count) == COOPER_OK);
    free(terms);
}

static void building_and_jobs(void) {
    cooper_term x = cooper_term_declare(ctx, "x", "Int"), y = PARSE("y"), five = cooper_term_integer(ctx, 5);
    cooper_term between = APPLY("<", five, x, y), big = PARSE("(> y 100)"), small = PARSE("(< y 3)");
    int count;
    CHECK(between == PARSE("(and (> y x) (>= x 6))"));
    count = 3;
    check_list(cooper_term_witness(ctx, between, TERMS(y, x, y)), &count, "7,6,7,");
    CHECK_ERROR(!cooper_term_witness(ctx, between, TERMS(five)), COOPER_ERR_ARGUMENT, "not a variable");
    CHECK(five == cooper_term_apply(ctx, "5", NULL, 0) && five == cooper_term_number(ctx, "5"));
    CHECK(cooper_term_apply(ctx, "and", NULL, 0) == PARSE("true"));
    CHECK_TERM(cooper_term_eliminate(ctx, between, &x, 1), "(>= y 7)");
    CHECK_TERM(cooper_term_project(ctx, APPLY("or", between, PARSE("(< y x y)")), &x, 1), "(>= y 7)");
    CHECK(cooper_term_substitute(ctx, between, (cooper_term[]){x, y}, TERMS(y, x)) == PARSE("(< 5 y x)"));
    CHECK(cooper_term_exists(ctx, between, &x, 1) == PARSE("(exists ((x Int)) (< 5 x y))"));
    CHECK_TERM(cooper_term_substitute(ctx, cooper_term_forall(ctx, PARSE("(< x y)"), &x, 1), &y, &x, 1),
               "(forall ((x!1 Int)) (< x!1 x))");
    check_list(cooper_term_cubes(ctx, PARSE("(> (ite (< x 0) y x) 7)"), &count), &count,
               "(and (<= x (- 1)) (>= y 8)),(>= x 8),");

    CHECK(cooper_push(ctx) == COOPER_OK && cooper_term_assert(ctx, between) == COOPER_OK);
    CHECK_TEXT(cooper_eval(ctx, "(assert (< y 8)) (get-assertions)"), "((and (>= x 6) (< x y)) (< y 8))\n");
    CHECK_TERM(cooper_term_simplify(ctx, APPLY("or", big, cooper_term_declare(ctx, "p", "Bool"))), "p");
    CHECK(cooper_term_check(ctx, TERMS(PARSE("p"), small)) == COOPER_UNSAT);
    check_list(cooper_term_core(ctx, &count), &count, "(<= y 2),");
    CHECK_TEXT(cooper_eval(ctx, "(get-unsat-assumptions)"), "((<= y 2))\n");
    CHECK_ERROR(cooper_term_value(ctx, x) < 0, COOPER_ERR_ARGUMENT, "must follow a check that answered sat");
    CHECK(cooper_term_check(ctx, NULL, 0) == COOPER_SAT);
    CHECK_TERM(cooper_term_value(ctx, APPLY("+", x, y)), "13");
    CHECK_TEXT(cooper_eval(ctx, "(get-value (y))"), "((y 7))\n");
    CHECK_ERROR(!cooper_term_core(ctx, &count) && count == 0, COOPER_ERR_ARGUMENT, "answered unsat");
    CHECK(cooper_check(ctx, "(= undeclared (* 2 y))") == COOPER_SAT);
    CHECK_TERM(cooper_term_value(ctx, PARSE("undeclared")), "14");
    CHECK(cooper_pop(ctx) == COOPER_OK && cooper_term_check(ctx, &big, 1) == COOPER_SAT);
    CHECK_ERROR(cooper_pop(ctx) < 0, COOPER_ERR_ARGUMENT, "no level");
}

static void inspection(void) {
    cooper_term atom = PARSE("(declare-const r Real) (declare-fun f (Int) Int) (> (+ (* 1.5 r) (f n)) (/ 1 3))");
    const char *huge = "-123456789012345678901234567890/7001";
    int64_t numerator, denominator;
    int count;
    CHECK_TEXT(cooper_term_head(ctx, atom), ">");
    CHECK_TEXT(cooper_term_sort(ctx, atom), "Bool");
    check_list(cooper_term_arguments(ctx, atom, &count), &count, "(+ (* 3.0 r) (* 2.0 (to_real (f n)))),(/ 2.0 3.0),");
    check_list(cooper_term_coefficients(ctx, atom, &count), &count, "3.0,r,2.0,(f n),(- (/ 2.0 3.0)),");
    check_list(cooper_term_variables(ctx, atom, &count), &count, "r,n,");
    check_list(cooper_term_conjuncts(ctx, PARSE("(and a (and b (or a c)))"), &count), &count, "a,b,(or a c),");
    check_list(cooper_term_arguments(ctx, PARSE("(forall ((k Int)) (< n k))"), &count), &count, "k,(< n k),");
    CHECK(cooper_term_kind(ctx, atom) == COOPER_KIND_OPERATOR &&
          cooper_term_kind(ctx, PARSE("r")) == COOPER_KIND_VARIABLE);
    CHECK(cooper_term_kind(ctx, PARSE("(f 1)")) == COOPER_KIND_FUNCTION);
    CHECK(cooper_term_kind(ctx, PARSE("(declare-datatype Light ((red) (green))) green")) == COOPER_KIND_CONSTRUCTOR);
    CHECK_TEXT(cooper_term_to_number(ctx, cooper_term_number(ctx, huge)), huge);
    CHECK(cooper_term_to_int64(ctx, PARSE("(- 2.5)"), &numerator, &denominator) == COOPER_OK);
    CHECK(numerator == -5 && denominator == 2);
    CHECK(cooper_term_to_int64(ctx, cooper_term_integer(ctx, INT64_MIN), &numerator, NULL) == COOPER_OK);
    CHECK(numerator == INT64_MIN);
    CHECK_ERROR(cooper_term_to_int64(ctx, PARSE("2.5"), &numerator, NULL) < 0, COOPER_ERR_ARGUMENT, "not whole");
    CHECK_ERROR(cooper_term_to_int64(ctx, cooper_term_number(ctx, huge), &numerator, &denominator) < 0,
                COOPER_ERR_ARGUMENT, "64 bits");
    CHECK_ERROR(!cooper_term_to_number(ctx, PARSE("(+ n 1)")), COOPER_ERR_ARGUMENT, "(+ n 1) is not a number");
    CHECK_ERROR(!cooper_term_coefficients(ctx, PARSE("a"), &count), COOPER_ERR_ARGUMENT, "a is not a sum");
}

static void bad_input(void) {
    cooper_term x = PARSE("x"), p = PARSE("(not p)"), one = PARSE("1");
    CHECK_ERROR(APPLY("*", x, APPLY("+", x, one)) < 0, COOPER_ERR_UNSUPPORTED, "non-linear term (* x (+ x 1))");
    CHECK_ERROR(APPLY("+", x, p) < 0, COOPER_ERR_SORT, "but (not p) has sort Bool");
    CHECK_ERROR(APPLY("not", p, p) < 0, COOPER_ERR_SORT, "not takes 1 argument, but has 2");
    CHECK_ERROR(APPLY("g", x) < 0, COOPER_ERR_SORT, "g is not declared");
    CHECK_ERROR(APPLY("+ 1", x) < 0, COOPER_ERR_SYNTAX, "expected an operator");
    CHECK_ERROR(APPLY("", x) < 0, COOPER_ERR_SYNTAX, "expected an operator");
    CHECK(APPLY("let", x, p) == COOPER_ERR_SYNTAX && APPLY("(_ divisible", x) == COOPER_ERR_SYNTAX);
    CHECK_ERROR(PARSE("(< x\n 1 ") < 0, COOPER_ERR_SYNTAX, "1:1: unclosed");
    CHECK_ERROR(PARSE("(< fresh (* x x))") < 0, COOPER_ERR_UNSUPPORTED, "1:10:");
    CHECK(cooper_term_declare(ctx, "fresh", "Bool") > 0);
    CHECK_ERROR(cooper_term_declare(ctx, "|fresh|", "Int") < 0, COOPER_ERR_SORT, "already declared");
    CHECK(cooper_term_declare(ctx, "z", "Int) (declare-const w Int") == COOPER_ERR_SYNTAX);
    CHECK(cooper_term_number(ctx, "1/0") == COOPER_ERR_UNSUPPORTED &&
          cooper_term_number(ctx, "x") == COOPER_ERR_SYNTAX);
    CHECK_ERROR(cooper_term_assert(ctx, x) < 0, COOPER_ERR_SORT, "expected Bool, but x has sort Int");
    CHECK_ERROR(cooper_term_eliminate(ctx, p, &one, 1) < 0, COOPER_ERR_ARGUMENT, "1 is not a variable");
    CHECK(cooper_term_substitute(ctx, p, &x, &p, 1) == COOPER_ERR_SORT);
    CHECK(cooper_term_substitute(ctx, p, (cooper_term[]){x, x}, TERMS(x, one)) == COOPER_ERR_ARGUMENT);
    CHECK_ERROR(cooper_term_check(ctx, &p, -1) < 0, COOPER_ERR_ARGUMENT, "count is negative");
    CHECK_ERROR(cooper_term_check(ctx, NULL, 1) < 0, COOPER_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(cooper_term_release_all(ctx, NULL, 1) < 0, COOPER_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(!cooper_term_arguments(ctx, p, NULL), COOPER_ERR_ARGUMENT, "count is NULL");
    CHECK(cooper_term_to_int64(ctx, one, NULL, NULL) == COOPER_ERR_ARGUMENT);
    CHECK(PARSE(NULL) == COOPER_ERR_ARGUMENT && APPLY(NULL, x) == COOPER_ERR_ARGUMENT);
    CHECK(cooper_term_declare(ctx, NULL, "Int") == COOPER_ERR_ARGUMENT && cooper_term_number(ctx, NULL) < 0);
    CHECK(cooper_term_copy(ctx, NULL, x) == COOPER_ERR_ARGUMENT && cooper_push(NULL) == COOPER_ERR_ARGUMENT);
    CHECK(cooper_set_option(ctx, "strict", "true") == COOPER_OK && PARSE("(< x typo)") == COOPER_ERR_SORT);
}

/* Every function that takes a term fails with `code` and `words` when `bad` is in any of its places. */
static void refused_everywhere(cooper_ctx *context, cooper_term bad, int code, const char *words) {
    cooper_ctx *other = cooper_ctx_new();
    cooper_term p = PARSE("(not p)"), x = PARSE("x");
    int64_t number;
    int count;
#define REFUSES(call) CHECK_ERROR((call) == code, code, words)
#define YIELDS_NULL(call) CHECK_ERROR((call) == NULL, code, words)
    REFUSES(cooper_term_apply(context, "and", TERMS(p, bad)));
    REFUSES(cooper_term_exists(context, bad, &x, 1));
    REFUSES(cooper_term_forall(context, p, &bad, 1));
    REFUSES(cooper_term_substitute(context, bad, &x, &x, 1));
    REFUSES(cooper_term_substitute(context, p, &bad, &x, 1));
    REFUSES(cooper_term_substitute(context, p, &x, &bad, 1));
    REFUSES(cooper_term_copy(context, context, bad));
    REFUSES(cooper_term_copy(other, context, bad));
    REFUSES(cooper_term_retain(context, bad));
    REFUSES(cooper_term_release(context, bad));
    REFUSES(cooper_term_release_all(context, &bad, 1));
    REFUSES(cooper_term_eliminate(context, bad, &x, 1));
    REFUSES(cooper_term_eliminate(context, p, &bad, 1));
    REFUSES(cooper_term_project(context, bad, &x, 1));
    REFUSES(cooper_term_project(context, p, &bad, 1));
    REFUSES(cooper_term_reduce(context, bad, &x, 1));
    REFUSES(cooper_term_reduce(context, p, &bad, 1));
    REFUSES(cooper_term_cover(context, bad, &x, 1));
    REFUSES(cooper_term_cover(context, p, &bad, 1));
    REFUSES(cooper_term_simplify(context, bad));
    REFUSES(cooper_term_assert(context, bad));
    REFUSES(cooper_term_check(context, TERMS(p, bad)));
    CHECK(cooper_term_check(ctx, NULL, 0) == COOPER_SAT);
    REFUSES(cooper_term_value(context, bad));
    REFUSES(cooper_term_kind(context, bad));
    REFUSES(cooper_term_to_int64(context, bad, &number, NULL));
    YIELDS_NULL(cooper_term_print(context, bad));
    YIELDS_NULL(cooper_term_sort(context, bad));
    YIELDS_NULL(cooper_term_head(context, bad));
    YIELDS_NULL(cooper_term_to_number(context, bad));
    YIELDS_NULL(cooper_term_cubes(context, bad, &count));
    YIELDS_NULL(cooper_term_arguments(context, bad, &count));
    YIELDS_NULL(cooper_term_conjuncts(context, bad, &count));
    YIELDS_NULL(cooper_term_variables(context, bad, &count));
    YIELDS_NULL(cooper_term_coefficients(context, bad, &count));
    CHECK_TERM(p, "(not p)");
    cooper_ctx_free(other);
}

static void bad_handles(void) {
    cooper_ctx *other = cooper_ctx_new();
    cooper_term x = PARSE("x"), released = PARSE("(+ x 1)"), stale, first, second;
    CHECK(cooper_term_substitute(ctx, x, &x, &released, 1) == released &&
          cooper_term_retain(ctx, released) == released);
    CHECK(cooper_term_release_all(ctx, TERMS(released, released)) == COOPER_OK);
    CHECK_TERM(released, "(+ x 1)");
    CHECK(cooper_term_release(ctx, released) == COOPER_OK && PARSE("(+ x 1)") != released);
    refused_everywhere(ctx, released, COOPER_ERR_ARGUMENT, "not valid");
    CHECK(cooper_push(ctx) == COOPER_OK && (stale = PARSE("(< inner x)")) > 0 && cooper_pop(ctx) == COOPER_OK);
    CHECK(PARSE("(< inner x)") != stale);
    refused_everywhere(ctx, stale, COOPER_ERR_ARGUMENT, "not valid");
    refused_everywhere(ctx, cooper_term_parse(other, "x"), COOPER_ERR_ARGUMENT, "not valid");
    refused_everywhere(ctx, 0, COOPER_ERR_ARGUMENT, "not valid");
    refused_everywhere(ctx, x & 0xFFFF, COOPER_ERR_ARGUMENT, "not valid");
    refused_everywhere(ctx, PARSE("(* x x)"), COOPER_ERR_UNSUPPORTED, "1:1: non-linear term (* x x)");
    refused_everywhere(ctx, COOPER_ERR_SORT, COOPER_ERR_SORT, "error code -2 was passed");
    refused_everywhere(ctx, INT64_MIN, COOPER_ERR_ARGUMENT, "was passed for a term");
    refused_everywhere(NULL, x, COOPER_ERR_ARGUMENT, " is NULL");

    first = APPLY("not", PARSE("(foo"));
    second = APPLY("not", PARSE("bar)"));
    CHECK_ERROR(cooper_term_assert(ctx, APPLY("or", PARSE("p"), APPLY("and", second, first))) < 0, COOPER_ERR_SYNTAX,
                "unclosed");
    CHECK(cooper_term_copy(ctx, other, cooper_term_parse(other, "(+ x 2)")) == PARSE("(+ 2 x)"));
    CHECK_ERROR(cooper_term_copy(ctx, other, cooper_term_parse(other, "w")) < 0, COOPER_ERR_SORT, "w is not declared");
    cooper_ctx_free(other);
}

static void levels(void) {
    const char *local[] = {"(< x y)", "(< (f x) 0)", "(exists ((a U) (b U)) (distinct a b))",
                           "(forall ((a (Array Int U))) (> x 0))", "(some x)"};
    cooper_term x = PARSE("x"), lasting, ended[COUNT(local)];
    for (int round = 0; round < 2; round++) {
        CHECK_TEXT(cooper_eval(ctx, "(push) (declare-const y Int) (declare-fun f (Int) Int) (declare-sort U 0)"
                                    "(declare-datatype Option ((none) (some (content Int))))"
                                    "(define-fun twice ((k Int)) Int (+ k k)) (push)"), "");
        for (size_t i = 0; i < COUNT(local); i++) ended[i] = PARSE(local[i]);
        lasting = APPLY("<", APPLY("twice", x), PARSE("(+ y 7 (- y))"));
        CHECK(cooper_term_assert(ctx, APPLY("not", lasting)) == COOPER_OK && cooper_pop(ctx) == COOPER_OK);
        for (size_t i = 0; i < COUNT(local); i++) CHECK(ended[i] > 0 && ended[i] == PARSE(local[i]));
        CHECK_TEXT(cooper_eval(ctx, "(pop)"), "");
        for (size_t i = 0; i < COUNT(local); i++) CHECK_ENDED(ended[i]);
        CHECK_TERM(lasting, "(<= x 3)");
        CHECK(cooper_term_check(ctx, &lasting, 1) == COOPER_SAT);
    }
    CHECK_TEXT(cooper_eval(ctx, "(set-option :global-declarations true) (push)"), "");
    lasting = PARSE("(< x global)");
    CHECK_TEXT(cooper_eval(ctx, "(pop) (reset-assertions)"), "");
    CHECK_TERM(lasting, "(< x global)");
    CHECK_TEXT(cooper_eval(ctx, "(reset)"), "");
    CHECK(PARSE("x") != x);
    CHECK_ENDED(x);
    CHECK_ENDED(lasting);
}

static void *interrupt_for_ever(void *unused) {
    const struct timespec pause = {0, 5000000};
    while (nanosleep(&pause, NULL) == 0) cooper_interrupt(ctx);
    return unused;
}

static void stopping(void) {
    char *text = expand(DENSE, 12), *names = expand("(+ {x# })", 12);
    cooper_term dense = PARSE(text), kept = PARSE("(< 5 x y)"), x = PARSE("x"), *variables;
    pthread_t interrupter;
    int count;
    variables = cooper_term_variables(ctx, PARSE(names), &count);
    CHECK(cooper_term_assert(ctx, kept) == COOPER_OK && cooper_set_option(ctx, "timeout", "20") == COOPER_OK);
    CHECK_ERROR(cooper_term_assert(ctx, cooper_term_eliminate(ctx, dense, variables, count)) < 0, COOPER_ERR_LIMIT,
                "time limit");
    CHECK(cooper_set_option(ctx, "timeout", "0") == COOPER_OK);
    CHECK(pthread_create(&interrupter, NULL, interrupt_for_ever, NULL) == 0);
    CHECK(cooper_term_eliminate(ctx, dense, variables, count) == COOPER_ERR_INTERRUPTED);
    CHECK(pthread_cancel(interrupter) == 0 && pthread_join(interrupter, NULL) == 0);
    CHECK(cooper_set_option(ctx, "memory", "1") == COOPER_OK);
    CHECK_ERROR(cooper_term_eliminate(ctx, dense, variables, count) < 0, COOPER_ERR_LIMIT, "memory limit");
    CHECK(dense == PARSE(text) && cooper_term_check(ctx, TERMS(PARSE("(< y 7)"))) == COOPER_UNSAT);
    CHECK_TERM(cooper_term_eliminate(ctx, kept, &x, 1), "(>= y 7)");
    free(variables);
    free(names);
    free(text);
}

static void *build_deep(void *unused) {
    const int depth = instrumented() ? 3000 : 150000;
    cooper_term x = PARSE("x"), y = PARSE("y"), nested = x, formula = PARSE("(< x y)"), sides[2], *variables;
    char *text;
    int count;
    CHECK_TEXT(cooper_eval(ctx, "(declare-fun f (Int) Int) (push)"), "");
    sides[0] = PARSE("(not p)");
    sides[1] = PARSE("(not q)");
    for (int i = 0; i < depth; i++) {
        nested = APPLY("f", nested);
        formula = APPLY(i % 2 ? "and" : "or", sides[i % 2], formula);
    }
    formula = APPLY("and", formula, APPLY("<", nested, y));
    formula = cooper_term_substitute(ctx, formula, (cooper_term[]){x, y}, TERMS(y, x));
    CHECK((text = cooper_term_print(ctx, formula)) != NULL && PARSE(text) == formula);
    CHECK((variables = cooper_term_variables(ctx, cooper_term_exists(ctx, formula, &x, 1), &count)) && count == 3);
    CHECK(cooper_term_check(ctx, &formula, 1) == COOPER_SAT);
    CHECK_TERM(cooper_term_value(ctx, formula), "true");
    CHECK(cooper_term_eliminate(ctx, APPLY("=", x, nested), &y, 1) > 0);
    CHECK(cooper_pop(ctx) == COOPER_OK && cooper_term_kind(ctx, nested) == COOPER_KIND_FUNCTION);
    CHECK_ENDED(formula);
    free(variables);
    free(text);
    return unused;
}

static void deep_terms(void) {
    pthread_attr_t small;
    pthread_t thread;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &small, build_deep, NULL) == 0 && pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&small);
}

int main(void) {
    void (*const tests[])(void) = {building_and_jobs, inspection, bad_input, bad_handles, levels, stopping, deep_terms};
    for (size_t i = 0; i < COUNT(tests); i++) {
        ctx = cooper_ctx_new();
        tests[i]();
        cooper_ctx_free(ctx);
    }
    return 0;
}
