/* What a formula that is given alone may have: declarations before it, and MCMT's spellings. */
#include "check.h"

#define THREE_FLAGS "(declare-const a Bool) (declare-const b Bool) (declare-const c Bool)"

static void declarations_last_for_the_call(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper(THREE_FLAGS "(distinct a b c)", "b"), "false");
    CHECK_TEXT(cooper("(define-fun below ((k Int)) Bool (< k limit)) (and (< 0 i) (below i))", "i"), "(>= limit 2)");
    CHECK(cooper_check(ctx, THREE_FLAGS "(distinct a b c)") == COOPER_UNSAT);
    CHECK(cooper_check(ctx, "(declare-sort S 0) (declare-const a S) (distinct a b c)") == COOPER_SAT);
    CHECK(cooper_check(ctx, "(distinct a b c)") == COOPER_SAT);
    CHECK_TEXT(cooper_simplify(ctx, THREE_FLAGS "(and a (= a b) (= b a))"), "(and a b)");
    CHECK_TEXT(cooper_project(ctx, "(declare-const a Int) (< 0 a b)", "a"), "(>= b 2)");
    CHECK_ERROR(!cooper_eval(ctx, "(assert a)"), COOPER_ERR_SORT, "a is not declared");
    CHECK_ERROR(!cooper("(declare-const a Nat) a", ""), COOPER_ERR_SORT, "1:18: unknown sort");
    CHECK_ERROR(!cooper("a (declare-const a Bool)", ""), COOPER_ERR_SYNTAX, "1:3: unexpected text");
    cooper_ctx_free(ctx);
}

static void strict_refuses_what_is_not_declared(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    CHECK_TEXT(cooper_eval(ctx, "(declare-const count Int)"), "");
    CHECK_ERROR(cooper_set_option(ctx, "strict", "yes") < 0, COOPER_ERR_ARGUMENT, "true or false");
    CHECK(cooper_set_option(ctx, "strict", "true") == COOPER_OK);
    CHECK_ERROR(cooper_check(ctx, "(< count cuont)") < 0, COOPER_ERR_SORT, "1:10: cuont is not declared");
    CHECK_ERROR(!cooper_simplify(ctx, "(< (f count) 1)"), COOPER_ERR_SORT, "f is not declared");
    CHECK_ERROR(!cooper_project(ctx, "(< t[count] 1)", ""), COOPER_ERR_SORT, "t is not declared");
    CHECK_ERROR(!cooper_eliminate(ctx, "(< count 1)", "cuont"), COOPER_ERR_SORT, "neither declared nor used");
    CHECK_TEXT(cooper_eliminate(ctx, "(declare-const k Int) (< +1 k count)", "k"), "(>= count 3)");
    CHECK(cooper_set_option(ctx, "strict", "false") == COOPER_OK);
    CHECK(cooper_check(ctx, "(< count cuont)") == COOPER_SAT);
    cooper_ctx_free(ctx);
}

static void results_keep_the_spelling(void) {
    int len;
    char **cubes = cooperToArray("(and (< t[z2] k') (< k' +4))", "k'", &len);
    CHECK(cubes != NULL && len == 1);
    CHECK_TEXT(cubes[0], "(<= t[z2] 2)");
    free(cubes);
    CHECK_TEXT(cooperToStr("(< +2 k k'')", "k"), "(>= k'' 4)");
    CHECK_TEXT(cooper("(< 2 k |k'|)", "k"), "(>= |k'| 4)");
    CHECK_TEXT(cooper("(< |+2| k +2x)", "k"), "(<= (+ |+2| 2) |+2x|)");
    CHECK_TEXT(cooper("(and (= i (+ j 1)) (> t'[i] 0))", "i"), "(>= t'[(+ j 1)] 1)");
    CHECK_TEXT(cooper("(and (= i 3) (> t'[(+ i 1)] 0))", "i"), "(>= t'[4] 1)");
    CHECK_TEXT(cooper("(and (= i j) link[i][next[i]])", "i"), "link[j][next[j]]");
    CHECK_TEXT(cooper("(declare-fun f (Int Int) Int) (and (= i j) (> f[i][0] 0))", "i"), "(>= f[j][0] 1)");
    CHECK_TEXT(cooper("(and (= i j) (< t[i] (select t j)))", "i"), "false");
    CHECK_ERROR(!cooper("(and (< i j) (> t[i] 0))", "i"), COOPER_ERR_UNSUPPORTED, "1:17: cannot eliminate");
    CHECK_ERROR(!cooper("(< t[i] t[i][j])", ""), COOPER_ERR_SORT, "1:9: t has too many indexes");
}

int main(void) {
    declarations_last_for_the_call();
    strict_refuses_what_is_not_declared();
    results_keep_the_spelling();
    return 0;
}
