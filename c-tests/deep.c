/* Input nested 150,000 deep, on a thread with a stack of 256 KiB. */
#include "trial.h"

enum { DEEP = 150000 };

/* `expected` is a part of the answer. Deciding any of the formulas gives sat. */
static const Case CASES[] = {
    {"not", ANY_FORMULA, DEEP, "{(not }(and (< 5 x y) (>= y 7)){)}", "x", "y"},
    {"and in or", COOPER | TO_ARRAY, DEEP / 2, "{(and (< x y) (or (< 5 x) }(< y x){))}", "x", "y"},
    {"and in or, all different", CLASSIC | DECIDE, DEEP / 2, "{(and p# (or q# }(< 5 x y){))}", "x", "p0"},
    {"and in or, wide", CLASSIC, DEEP / 4, "{(and p# r# s# t# (or q# }(< 5 x y){))}", "x", "p0"},
    {"implications", COOPER | SIMPLIFY, DEEP, "{(=> (< x #) }(< 5 x y){)}", "x", ""},
    {"xor", PROJECT | DECIDE, DEEP, "{(xor p# }(< 5 x y){)}", "x", ""},
    {"let", COOPER | DECIDE, DEEP, "(let ((a0 x)) {(let ((a@ (+ a# 1))) }(< (+ 5 $) a$ (+ y $)){)})", "x", "y"},
    {"let in bindings", COOPER, DEEP / 3, "{(let ((a }(< 5 x y){)) a)}", "x", "y"},
    {"ite of formulas", PROJECT | SIMPLIFY, DEEP, "{(ite p# q }(< 5 x y){)}", "x", "p0"},
    {"ite around the variable", PROJECT | DECIDE, DEEP, "(< 5 {(ite p# z }x{)} y)", "x", "y"},
    {"chain of definitions", WITNESS, DEEP / 2, "(and {(= x# (+ x@ 1))})", "{x# }", "(x1 (- x0 1))"},
    {"deep definition", WITNESS, DEEP, "(= x {(ite p# # }z{)})", "x", "(x (ite p0 0 "},
    {"sum", COOPER, DEEP, "(< (+ 5 $) {(+ 1 }x{)} (+ y $))", "x", "y"},
    {"sum of many", TO_STR | DECIDE, DEEP, "(< {(+ a# }0{)} x y)", "x", "a0"},
    {"minus", TO_ARRAY, DEEP, "(< 5 {(- }x{)} y)", "x", "y"},
    {"div by one", COOPER, DEEP, "(< {(div }z{ (- 1))} x y)", "x", "y"},
    {"mod", TO_STR | DECIDE, DEEP, "(< {(mod }z{ 3)} x y)", "x", "y"},
    {"applications", COOPER | DECIDE, DEEP, "(and (= x z) (< {(f }x{)} y))", "x", "(f (f "},
    {"reads", COOPER, DEEP, "(and (= x z) (< {a[}x{]} y))", "x", "a[a["},
    {"exists", COOPER | DECIDE, DEEP, "{(exists ((v# Int)) }(< 5 x y){)}", "x", "y"},
    {"chain of exists", COOPER, DEEP / 2, "{(exists ((v@ Int)) (and (< v# v@) }(< v$ y){))}", "x", "v0"},
    {"alternation", COOPER | DECIDE, DEEP / 2,
     "{(forall ((u Int)) (exists ((v Int)) }(and (< u v) (< 5 x y)){))}", "x", "y"},
    {"annotations", COOPER, DEEP, "{(! }(< 5 x y){ :weight 1)}", "x", "y"},
    {"attribute", EVAL, DEEP, "(set-info :source {(}{)}) (check-sat)", "", "sat"},
    {"definitions", EVAL, DEEP,
     "(declare-const d0 Int) {(define-fun d@ () Int (+ d# 1))} (simplify (< d0 d$))", "", "true"},
    {"scopes", EVAL, DEEP, "{(push)} (assert (< kept 8)) (check-sat) (pop $)", "", "sat"},
    {"value", EVAL, DEEP, "(declare-fun f (Int) Int) (check-sat) (get-value ({(f }kept{)}))", "", "(f (f "},
    {"congruence in a script", EVAL, DEEP,
     "(declare-sort U 0) (declare-fun f (U) U) (declare-const a U)"
     "(assert (= (f a) a)) (assert (distinct {(f }a{)} a)) (check-sat)", "", "unsat"},
    {"infix terms", CONGRUENCE, DEEP, "f(a) = a; {f(}a{)} != a", "", "unsat"},
    {"prefix terms", CONGRUENCE, DEEP / 2, "{(and }(= (f a) a) (distinct {(f }a{)} a){)}", "", "unsat"},
    {"lists", CONGRUENCE, DEEP / 2, "{cdr(}{cons(a,}b{)}{)} != b", "", "unsat"},
    {"clauses", PROVE, DEEP, "cnf(a,axiom,p({f(}X{)})). cnf(b,axiom,{(}~p({f(}a{)}){)}).", "", "Unsatisfiable"},
};

/* These take many seconds, or gigabytes, so a limit may end them. */
static const Case COSTLY[] = {
    {"abs", COMPACT, DEEP, "(< {(abs }z{)} x y)", "x", NULL},
    {"div", COMPACT, DEEP, "(< {(div }z{ 2)} x y)", "x", NULL},
    {"div of sums", COMPACT, DEEP / 2, "(< {(div (+ a# }z{) 2)} x y)", "x", NULL},
    {"xor", COMPACT, DEEP, "{(xor p# }(< 5 x y){)}", "x", NULL},
    {"ite of terms", COMPACT | DECIDE, DEEP, "(< {(ite p# # }z{)} x y)", "x", NULL},
};

/* `expected` is a part of the message. */
static const Case ERRORS[] = {
    {"unclosed", COOPER | EVAL | CONGRUENCE, DEEP, "{(not }", "x", "1:"},
    {"ill-sorted core", COOPER | DECIDE, DEEP, "{(not }(+ 1 2){)}", "x", "1:"},
    {"stuck variable", COOPER, DEEP, "(< {(f }x{)} y)", "x", "(f "},
    {"sort", EVAL, DEEP, "(declare-const a {(Array Int }String{)})", "", "1:"},
    {"unclosed clause", PROVE, DEEP, "cnf(a,axiom,{f(}", "", "1:"},
};

static void *answer(void *argument) {
    const Trial *trial = argument;
    char *answer = attempt(trial);
    CHECK(answer != NULL);
    CHECK(trial->call == DECIDE ? strcmp(answer, "sat") == 0 : strstr(answer, trial->expected) != NULL);
    free(answer);
    CHECK_TEXT(cooper_eval(trial->ctx, "(reset)"), "");
    return NULL;
}

static void *refuse(void *argument) {
    const Trial *trial = argument;
    CHECK(attempt(trial) == NULL && cooper_last_error_code() >= COOPER_ERR_UNSUPPORTED);
    CHECK(strstr(cooper_last_error(), trial->expected) != NULL);
    check_context_works(trial->ctx);
    return NULL;
}

static void *answer_or_stop(void *argument) {
    const Trial *trial = argument;
    CHECK_TEXT(cooper_eval(trial->ctx, "(set-option :timeout 1500) (set-option :memory 700)"), "");
    free(attempt(trial));
    CHECK(cooper_last_error_code() == COOPER_OK || cooper_last_error_code() == COOPER_ERR_LIMIT);
    CHECK(cooper_set_option(trial->ctx, "timeout", "0") == COOPER_OK);
    check_context_works(trial->ctx);
    return NULL;
}

static void on_small_stack(void *(*job)(void *), const Trial *trial) {
    pthread_attr_t small;
    pthread_t thread;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &small, job, (void *)trial) == 0 && pthread_join(thread, NULL) == 0);
    CHECK(pthread_attr_destroy(&small) == 0);
}

static void is_answered(const Trial *trial) {
    on_small_stack(answer, trial);
}

static void is_refused(const Trial *trial) {
    on_small_stack(refuse, trial);
}

static void is_survived(const Trial *trial) {
    on_small_stack(answer_or_stop, trial);
}

int main(int argc, char **argv) {
    const char *only = argc > 1 ? argv[1] : NULL;
    return any_fails(CASES, COUNT(CASES), is_answered, only) | any_fails(ERRORS, COUNT(ERRORS), is_refused, only) |
           any_fails(COSTLY, COUNT(COSTLY), is_survived, only);
}
