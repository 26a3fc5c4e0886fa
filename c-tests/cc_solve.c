/* Whole congruence problems: verdicts, classes, conflicts and errors. */
#include "check.h"

static void classes(void) {
    CHECK_TEXT(cooper_cc_solve("{f(a,b)=a,f(b,a)=b}{f(f(a,b),f(b,a))=a};"),
               "entailed\n{a, f(a,b), f(f(a,b),f(b,a))}\n{b, f(b,a)}\n");
    CHECK_TEXT(cooper_cc_solve("{y=f(x),x=g(y)}{x=g(f(x))};"), "entailed\n{y, f(x)}\n{x, g(y), g(f(x))}\n");
    CHECK_TEXT(cooper_cc_solve("{x=f(x)}{x=f(f(f(x)))};"), "entailed\n{x, f(x), f(f(x)), f(f(f(x)))}\n");
    CHECK_TEXT(cooper_cc_solve("{y=f(x),x=f(y)}{y=f(f(x))};"), "not entailed\n{y, f(x)}\n{x, f(y), f(f(x))}\n");
    CHECK_TEXT(cooper_cc_solve("{f(g(a))=g(f(a)),g(g(a))=f(a),f(f(a))=g(a)}{g(f(g(g(a))))=f(a)};"),
               "entailed\n{a}\n{g(a), f(f(a)), f(g(g(a)))}\n{f(g(a)), g(f(a))}\n{f(a), g(g(a)), g(f(g(g(a))))}\n");
}

static void notations(void) {
    CHECK_TEXT(cooper_cc_solve("car(x)=car(y); cdr(x)=cdr(y); -atom(x); -atom(y); P(x); -P(y)"),
               "unsat\nP(x) clashes with P(y)\ncar(x)=car(y)\ncdr(x)=cdr(y)\n-atom(x)\n-atom(y)\nP(x)\n-P(y)\n");
    CHECK_TEXT(cooper_cc_solve("F(x)=y & !atom(y) & G2(y,x)!=x"), "sat\n{x}\n{F(x), y}\n{G2(y,x)}\n");
    CHECK_TEXT(cooper_cc_solve("a=b\nf(a)\nf(b)\n"), "sat\n{a, b}\n{f(a), f(b)}\n");
    CHECK_TEXT(cooper_cc_solve("(and (= (f a) b) (not (= (f (f a)) (f b))))"),
               "unsat\nf(f(a)) clashes with f(b)\nf(a)=b\nf(f(a))!=f(b)\n");
}

static void errors(void) {
    CHECK_ERROR(!cooper_cc_solve("f(a)=f(a,b)"), COOPER_ERR_SORT, "1:6: f has 2 arguments here but 1 at 1:1");
    CHECK_ERROR(!cooper_cc_solve("car(a,b)=a"), COOPER_ERR_SORT, "1:1: car takes 1 argument");
    CHECK_ERROR(!cooper_cc_solve("a=f(b"), COOPER_ERR_SYNTAX, "1:4: unclosed bracket");
    CHECK_ERROR(!cooper_cc_solve("(or p q)"), COOPER_ERR_UNSUPPORTED, "1:2: `or`");
    CHECK_ERROR(!cooper_cc_solve(NULL), COOPER_ERR_ARGUMENT, "NULL");
}

int main(void) {
    classes();
    notations();
    errors();
    return 0;
}
