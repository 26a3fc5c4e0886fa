/* A congruence handle: terms by text and by id, scopes, explanations, and calls that fail. */
#include "check.h"

static void terms(cooper_cc *cc) {
    int f = cooper_cc_symbol(cc, "f", 2), args[2], fab;
    args[0] = cooper_cc_apply(cc, cooper_cc_symbol(cc, "a", 0), NULL, 0);
    args[1] = cooper_cc_term(cc, "b");
    fab = cooper_cc_apply(cc, f, args, 2);
    CHECK(fab >= 0 && fab == cooper_cc_term(cc, "f(a, b)") && fab == cooper_cc_term(cc, "(f a b)"));
    CHECK(cooper_cc_merge(cc, fab, args[0]) == COOPER_OK);
    CHECK(cooper_cc_equal(cc, cooper_cc_term(cc, "f(f(a,b),b)"), args[0]) == 1);
    CHECK(cooper_cc_equal(cc, args[0], args[1]) == 0);
    CHECK_TEXT(cooper_cc_classes(cc), "{a, f(a,b), f(f(a,b),b)}\n{b}\n");
    CHECK(cooper_cc_separate(cc, args[0], fab) == COOPER_OK && cooper_cc_check(cc) == COOPER_UNSAT);
    CHECK_TEXT(cooper_cc_conflict(cc), "f(a,b)=a\na!=f(a,b)\n");
    CHECK(cooper_cc_equal(cc, args[0], args[1]) == 1);
}

static void lists_in_a_scope(cooper_cc *cc) {
    int x = cooper_cc_term(cc, "x"), y = cooper_cc_term(cc, "y");
    CHECK(cooper_cc_assert(cc, "car(x)=car(y); u=v; cdr(x)=cdr(y); p(x)") == COOPER_OK);
    CHECK(cooper_cc_equal(cc, x, y) == 0);
    CHECK(cooper_cc_push(cc) == COOPER_OK && cooper_cc_assert(cc, "!atom(x) & !atom(y) & g(x)") == COOPER_OK);
    CHECK_TEXT(cooper_cc_explain(cc, x, y), "car(x)=car(y)\ncdr(x)=cdr(y)\n-atom(x)\n-atom(y)\n");
    CHECK(cooper_cc_assert(cc, "~p(y)") == COOPER_OK && cooper_cc_check(cc) == COOPER_UNSAT);
    CHECK(cooper_cc_pop(cc) == COOPER_OK && cooper_cc_check(cc) == COOPER_SAT && cooper_cc_equal(cc, x, y) == 0);
    CHECK(cooper_cc_assert(cc, "g(x,y)=p(x)") == COOPER_OK);
}

static void failures_change_nothing(cooper_cc *cc) {
    int a = cooper_cc_term(cc, "a"), fa = cooper_cc_term(cc, "f(a)"), f = cooper_cc_symbol(cc, "f", 1), foreign = 99;
    CHECK_ERROR(cooper_cc_assert(cc, "a!=a; g(b)=c; f(a") < 0, COOPER_ERR_SYNTAX, "1:16: unclosed");
    CHECK_ERROR(cooper_cc_assert(cc, "a!=a; f(a,a)=a") < 0, COOPER_ERR_SORT, "1:7: f has 2 arguments");
    CHECK_ERROR(cooper_cc_assert(cc, "{a!=a} {a=a}") < 0, COOPER_ERR_SYNTAX, "1:8: a goal");
    CHECK_ERROR(cooper_cc_term(cc, "b=c") < 0, COOPER_ERR_SYNTAX, "1:2: expected the end");
    CHECK_ERROR(cooper_cc_symbol(cc, "cons", 1) < 0, COOPER_ERR_SORT, "cons takes 2");
    CHECK_ERROR(cooper_cc_symbol(cc, "g", -1) < 0, COOPER_ERR_ARGUMENT, "negative");
    CHECK_ERROR(cooper_cc_apply(cc, f, NULL, 0) < 0, COOPER_ERR_SORT, "f has 0 arguments");
    CHECK_ERROR(cooper_cc_apply(cc, f, NULL, 1) < 0, COOPER_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(cooper_cc_apply(cc, f, &foreign, 1) < 0, COOPER_ERR_ARGUMENT, "99 is not the id of a term");
    CHECK_ERROR(cooper_cc_apply(cc, -6, &a, 1) < 0, COOPER_ERR_ARGUMENT, "-6 is not the id of a symbol");
    CHECK_ERROR(cooper_cc_merge(cc, a, -1) < 0, COOPER_ERR_ARGUMENT, "-1 is not");
    CHECK_ERROR(cooper_cc_equal(cc, foreign, a) < 0, COOPER_ERR_ARGUMENT, "99 is not");
    CHECK_ERROR(cooper_cc_pop(cc) < 0, COOPER_ERR_ARGUMENT, "push");
    CHECK_ERROR(!cooper_cc_explain(cc, a, fa), COOPER_ERR_ARGUMENT, "equal");
    CHECK_ERROR(!cooper_cc_conflict(cc), COOPER_ERR_ARGUMENT, "no conflict");
    CHECK_ERROR(cooper_cc_check(NULL) < 0, COOPER_ERR_ARGUMENT, "NULL");
    CHECK(cooper_cc_check(cc) == COOPER_SAT);
    CHECK_TEXT(cooper_cc_classes(cc), "{a}\n{f(a)}\n");
}

static void a_deep_term(cooper_cc *cc) {
    int f = cooper_cc_symbol(cc, "f", 1), x = cooper_cc_term(cc, "x"), term = x, depth;
    for (depth = 0; depth < 150000; depth++) {
        term = cooper_cc_apply(cc, f, &term, 1);
    }
    CHECK(cooper_cc_equal(cc, term, x) == 0 && cooper_cc_assert(cc, "f(f(f(x)))=x") == COOPER_OK);
    CHECK_TEXT(cooper_cc_explain(cc, term, x), "f(f(f(x)))=x\n");
}

static void a_drawing(cooper_cc *cc) {
    char *dot;
    CHECK(cooper_cc_symbol(cc, "say \"a\"", 0) >= 0);
    dot = cooper_cc_dot(cc);
    CHECK(dot != NULL && strstr(dot, "[label=\"say \\\"a\\\"\"]") != NULL);
    cooper_free(dot);
}

int main(void) {
    void (*const tests[])(cooper_cc *) = {terms, lists_in_a_scope, failures_change_nothing, a_deep_term, a_drawing};
    size_t i;
    for (i = 0; i < sizeof tests / sizeof *tests; i++) {
        cooper_cc *cc = cooper_cc_new();
        CHECK(cc != NULL);
        tests[i](cc);
        cooper_cc_free(cc);
    }
    cooper_cc_free(NULL);
    return 0;
}
