/* Quantifier elimination: the examples of the interface, the three forms of a result, contexts and errors. */
#include "check.h"

/* Checks that `result`, which it frees, is equivalent to `expected`. */
static void check_equivalent(char *result, const char *expected) {
    char differ[1024];
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK(result != NULL);
    CHECK(snprintf(differ, sizeof differ, "(xor %s %s)", result, expected) < (int)sizeof differ);
    CHECK(cooper_check(ctx, differ) == COOPER_UNSAT);
    cooper_ctx_free(ctx);
    cooper_free(result);
}

/* The disjunction of the cubes of cooperToArray(). */
static char *union_of_cubes(const char *wff, const char *var) {
    int len = -1;
    char *all = calloc(1024, 1), **cubes = cooperToArray(wff, var, &len);
    CHECK(all != NULL && cubes != NULL && len >= 0);
    strcat(all, "(or false");
    for (int i = 0; i < len; i++) {
        CHECK(strstr(cubes[i], "(or") == NULL && strlen(all) + strlen(cubes[i]) < 1000);
        strcat(strcat(all, " "), cubes[i]);
        free(cubes[i]);
    }
    free(cubes);
    return strcat(all, ")");
}

static void examples(void) {
    static const struct {
        const char *wff, *meaning, *text;
    } cases[] = {
        {"(and (> (+ (* 1 x)) 5) (> (+ (* -1 x) (* 1 y)) 0))", "(> y 6)", "(>= y 7)"},
        {"(and (= (+ (* 1 x) (* -2 k)) 0) (div (+ (* 1 1) (* 1 x)) 2))", "false", "false"},
        {"(and (= (+ (* 1 x) (* -2 k)) 1) (div (+ (* 1 1) (* 1 x)) 2))", "true", "true"},
        {"(and (or (= 2 x) (= (+ (* 3 y) 4 5) 0)) (div x 6))", "(= y (- 3))", "(= y (- 3))"},
        {"(= (+ (* -2 x) (* 3 y)) 3)", "(= (mod y 2) 1)", "(= (mod y 2) 1)"},
        {"(and (< (a z1) x) (< x (a z2)))", "(< (+ (a z1) 1) (a z2))", "(<= (+ (a z1) 2) (a z2))"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        CHECK_TEXT(cooper(cases[i].wff, "x"), cases[i].text);
        check_equivalent(cooper(cases[i].wff, "x"), cases[i].meaning);
        check_equivalent(cooperToStr(cases[i].wff, "x"), cases[i].meaning);
        check_equivalent(union_of_cubes(cases[i].wff, "x"), cases[i].meaning);
    }
}

static void classic_forms(void) {
    int len = -1;
    char **cubes = cooperToArray("(< 0 x 1)", "x", &len);
    CHECK(cubes != NULL && len == 0);
    cooper_free(cubes);

    CHECK_TEXT(cooperToStr("(= y (+ (* 5 x) 2))", "x"), "(= (mod (- y 2) 5) 0)");
    check_equivalent(union_of_cubes("(<= y (* 3 x) z)", "x"), "(<= y (* 3 (div z 3)))");
}

static void contexts(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper_eval(ctx, "(set-logic LIA) (set-info :source |a test|) (set-option :produce-models true)"), "");
    CHECK_TEXT(cooper_eval(ctx, "(declare-const n Int) (declare-fun next () Int)"), "");
    CHECK_TEXT(cooper_eval(ctx, "(define-fun step () Bool (= next (+ n 2))) (echo \"hi\")"), "\"hi\"\n");
    CHECK_TEXT(cooper_eval(ctx, "(get-qe (exists ((k Int)) (< 0 k n))) (exit) (not read"), "(>= n 2)\n");

    CHECK_TEXT(cooper_eval(ctx, "(assert (< n 0))"), "");
    CHECK_TEXT(cooper_eliminate(ctx, "(and step (> next 10))", "next"), "(>= n 9)");
    CHECK_TEXT(cooper_witness(ctx, "(and step (> next 10))", "next"), "((next (+ n 2)))");
    CHECK_TEXT(cooper_project(ctx, "(and step (> next 10))", "next"), "false");
    CHECK_TEXT(cooper_project(ctx, "(and step (or (> next 10) (< next 0)))", "next"), "(<= n (- 3))");
    CHECK_TEXT(cooper_simplify(ctx, "(and (< n 5) (or (> n 0) (> next 1)))"), "(>= next 2)");

    CHECK(cooper_set_option(ctx, "output", "classic") == COOPER_OK);
    CHECK_TEXT(cooper_eliminate(ctx, "(= n (+ (* 3 k) 1))", "k"), "(= (mod (- n 1) 3) 0)");
    CHECK_ERROR(cooper_set_option(ctx, "colour", "red") == COOPER_ERR_ARGUMENT, COOPER_ERR_ARGUMENT, "colour");
    CHECK_ERROR(cooper_set_option(ctx, "timeout", "-1") == COOPER_ERR_ARGUMENT, COOPER_ERR_ARGUMENT, "milliseconds");

    CHECK_TEXT(cooper_eval(ctx, "(reset)"), "");
    CHECK_ERROR(!cooper_eval(ctx, "(get-qe step)"), COOPER_ERR_SORT, "1:9: step is not declared");
    CHECK_TEXT(cooper_eval(ctx, "(declare-const step Bool) (get-qe step)"), "step\n");
    cooper_ctx_free(ctx);
}

static void errors(void) {
    int len = -1;
    CHECK_ERROR(!cooper("(and (> (* x y) 0))", "x"), COOPER_ERR_UNSUPPORTED, "1:9: non-linear term (* x y)");
    CHECK_ERROR(!cooper("(and (> x 0)", "x"), COOPER_ERR_SYNTAX, "1:1: unclosed (");
    CHECK_ERROR(!cooper("(+ x 1)", "x"), COOPER_ERR_SORT, "1:1: expected Bool");
    CHECK_ERROR(!cooper("(> (a x) x)", "x"), COOPER_ERR_UNSUPPORTED, "(a x)");
    CHECK_ERROR(!cooperToArray("(< (mod y 4000000000) z)", "", &len), COOPER_ERR_LIMIT, "limit");
    CHECK(len == 0);
    CHECK_TEXT(cooper("(> x 0)", "x"), "true");
    CHECK(cooper_last_error_code() == COOPER_OK);
}

int main(void) {
    examples();
    classic_forms();
    contexts();
    errors();
    return 0;
}
