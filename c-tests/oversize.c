/* Input or a result past a limit is refused quickly, in a process whose address space is limited. */
#include "trial.h"

enum { CLASSIC_FORMS = TO_STR | TO_ARRAY | CLASSIC, TOO_DEEP = 200001, TOO_LONG = 100001 };

/* `expected` is a part of the message. */
static const Case TOO_LARGE[] = {
    {"nesting", ANY_FORMULA | EVAL | CONGRUENCE, TOO_DEEP, "{(not }p{)}", "", "limit of 200000 levels"},
    {"infix nesting", CONGRUENCE, TOO_DEEP, "{f(}a{)} = a", "", "limit of 200000 levels"},
    {"clause nesting", PROVE, TOO_DEEP, "cnf(a,axiom,{f(}a{)}).", "", "limit of 200000 levels"},
    {"numeral", ANY_FORMULA, TOO_LONG, "(< x {9})", "x", "limit of 100000 digits"},
    {"script numeral", EVAL, TOO_LONG, "(assert (< kept {9}))", "", "limit of 100000 digits"},
    {"clause numeral", PROVE, TOO_LONG, "cnf(a,axiom,p({9})).", "", "limit of 100000 digits"},
    {"a billion disjuncts", CLASSIC_FORMS, 1, "(and (< y (* 1000000007 x)) (< (* 1000000009 x) z))", "x", "limit"},
    {"a billion cubes", TO_ARRAY, 30, "(and {(or p# q#)})", "", "limit"},
    {"let doubles a formula", CLASSIC_FORMS, 60, "{(let ((p@ (ite p# q# r#))) }p${)}", "", "limit"},
    {"let doubles a term", CLASSIC_FORMS, 60, "{(let ((a@ (f a# a#))) }(< a$ x y){)}", "x", "limit"},
    {"let doubles the digits", ANY_FORMULA, 60, "(let ((a0 3)) {(let ((a@ (* a# a#))) }(< a$ x y){)})", "x", "limit"},
    {"doubling sorts", EVAL, 60,
     "(define-sort S0 () Int) {(define-sort S@ () (Array S# S#))} (declare-const a S$)", "", "limit"},
};

/* What only looks too large is answered. `expected` is a part of the answer. */
static const Case SHARED[] = {
    {"shared formula", COOPER | PROJECT | SIMPLIFY | DECIDE, 60, "{(let ((p@ (ite p# q# r#))) }p${)}", "", ""},
    {"shared term", COOPER | PROJECT | SIMPLIFY | DECIDE, 60, "{(let ((a@ (f a# a#))) }(< a$ x y){)}", "x", ""},
    {"idempotent", ANY_FORMULA, 60, "{(let ((p@ (and p# p#))) }p${)}", "", ""},
    {"doubled sum", COOPER | TO_STR | TO_ARRAY, 60,
     "{(let ((a@ (+ a# a#))) }(< a$ x y){)}", "x", "1152921504606846976"},
    {"large coefficients", COOPER, 1, "(and (< y (* 1000000007 x)) (< (* 1000000009 x) z))", "x", "div"},
};

/* The answer of a call that has 1 GiB of address space, and takes less than two seconds. */
static char *attempt_confined(const Trial *trial) {
    const struct rlimit limit = {1024 * MIB, 1024 * MIB};
    const double start = milliseconds(pthread_self());
    char *answer;
    CHECK(instrumented() || setrlimit(RLIMIT_AS, &limit) == 0);
    answer = attempt(trial);
    CHECK(instrumented() || milliseconds(pthread_self()) - start < 2000);
    return answer;
}

static void is_refused(const Trial *trial) {
    CHECK_ERROR(!attempt_confined(trial), COOPER_ERR_LIMIT, trial->expected);
    check_context_works(trial->ctx);
}

static void is_answered(const Trial *trial) {
    char *answer = attempt_confined(trial);
    CHECK(answer != NULL && strlen(answer) < 10000 && strstr(answer, trial->expected) != NULL);
    free(answer);
}

/* One byte more than 256 MiB. */
static void long_input_is_refused(const Trial *trial) {
    const size_t length = 256 * MIB + 1;
    Trial longer = *trial;
    CHECK((longer.text = calloc(length + 1, 1)) != NULL);
    memset(longer.text, ' ', length);
    for (int call = 1; call & ANY_CALL; call <<= 1) {
        longer.call = (Call)call;
        is_refused(&longer);
    }
    free(longer.text);
}

/* A term of 2^60 symbols, built by ids, is printed with abbreviations. A literal must read back, so it has none. */
static void doubled_term_is_abbreviated(void) {
    char *(*const printers[])(cooper_cc *) = {cooper_cc_classes, cooper_cc_dot};
    cooper_cc *cc = cooper_cc_new();
    const int f = cooper_cc_symbol(cc, "f", 2), a = cooper_cc_term(cc, "a");
    int term = a;
    for (int i = 0; i < 60; i++) {
        const int twice[] = {term, term};
        term = cooper_cc_apply(cc, f, twice, 2);
    }
    CHECK(cooper_cc_merge(cc, term, a) == COOPER_OK && cooper_cc_separate(cc, a, term) == COOPER_OK);
    for (size_t i = 0; i < COUNT(printers); i++) {
        char *text = printers[i](cc);
        CHECK(text != NULL && strlen(text) < MIB);
        free(text);
    }
    CHECK_ERROR(!cooper_cc_conflict(cc), COOPER_ERR_LIMIT, "result exceeds the limit of 256 MiB");
    cooper_cc_free(cc);
}

int main(int argc, char **argv) {
    const Case long_input = {"long input", COOPER, 1, "", "", "input exceeds the limit of 256 MiB"};
    const char *only = argc > 1 ? argv[1] : NULL;
    doubled_term_is_abbreviated();
    return any_fails(TOO_LARGE, COUNT(TOO_LARGE), is_refused, only) |
           any_fails(SHARED, COUNT(SHARED), is_answered, only) |
           (!instrumented() && any_fails(&long_input, 1, long_input_is_refused, only));
}
