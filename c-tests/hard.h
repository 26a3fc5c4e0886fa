/* Problems that keep each engine busy for long enough to be stopped. */
#ifndef HARD_H
#define HARD_H

#include "trial.h"

#define PIGEONS "(and (distinct y {x# }) (<= 1 y $) {(<= 1 x# $)})"
#define DENSE "(and {(<= 0 (+ {(* & x#) }y#) 100)})"
/* Peirce's law does not follow from these axioms, and no strategy runs out of consequences. */
#define IMPLICATIONS                                                            \
    "cnf(mp, axiom, ~t(i(X,Y)) | ~t(X) | t(Y)). cnf(k, axiom, t(i(X,i(Y,X))))." \
    "cnf(s, axiom, t(i(i(X,i(Y,Z)),i(i(X,Y),i(X,Z))))). cnf(peirce, axiom, ~t(i(i(i(a,b),a),a)))."

/* These take long on a small input. */
static const Case SEARCHES[] = {
    {"pigeons", COMPACT | WITNESS | PROJECT | SIMPLIFY | DECIDE, 40, "(exists ((y Int) {(x# Int)}) " PIGEONS ")", "", NULL},
    {"dense cube", COMPACT | CLASSIC | WITNESS, 12, DENSE, "{x# }", NULL},
    {"dense reals", COMPACT | CLASSIC | WITNESS, 14, "(and {{(<= 0.5 (+ {(* (- & 550) x#) }y^) 100)}})", "{x# }", NULL},
    {"real alternation", COMPACT, 12,
     "(forall ({(u# Real)}) (exists ({(v# Real)})"
     "(and {{(or (< 0 (+ {(* (- & 550) v#) }u#)) (< (+ {(* (- & 550) v#) }y^) &))}})))", "", NULL},
    {"floors of reals", COMPACT, 10, "(and {(< 0 (+ {(to_int (* &.& x#)) }y#) &)})", "{x# }", NULL},
    {"subset sum", PROJECT | DECIDE, 80, "(and {(<= 0 x# 1)} (= (+ {(* &&&&&&&& x#) }) 20&&&&&&&&))", "{x# }", NULL},
    {"mixed subset sum", DECIDE, 80,
     "(and {(<= 0.0 x# 1.0) (< x# (+ (to_int x#) (/ 1 &&&&&&&&&&&)))} (= (+ {(* &&&&&&&& x#) }) 20&&&&&&&&))", "", NULL},
    {"linear program", DECIDE, 150, "(and {(< &.5 (+ {(* (- & 550) x#) }) 1000)})", "", NULL},
    {"lattice", DECIDE, 60, "(and {(<= &&& (+ {(* &&& x#) }) 1000000000)} {(<= 0 (mod (* & x#) 1009) 500)})", "", NULL},
    {"alternation", COMPACT | DECIDE, 8,
     "{(forall ((u# Int)) (exists ((v# Int)) }(or {(< 0 (+ {(* & u#) (* && v#) }) &)}){))}", "", NULL},
    {"many cases", COMPACT | WITNESS, 24, "(= y (+ {(ite (< x# z#) (* & x#) &&&) }))", "{x# }", NULL},
    {"residues", CLASSIC, 5, "(and {(< y# (* & x#)) (< (* & x#) (* 7 x@))})", "{x# }", NULL},
    {"guarded writes", EVAL, 40,
     "(push) (declare-const a0 (Array Int Int)) {(declare-const a@ (Array Int Int)) (declare-const i# Int)}"
     "(get-qe (exists ((a0 (Array Int Int)) {(b# (Array Int Int))})"
     "(and {(or (= a@ (store b# i# &)) (= b# (store a0 (select a0 i#) &)))} (distinct a0 {b# }))))", "", NULL},
    {"a cover", EVAL, 30,
     "(push) (declare-sort U 0) (declare-fun f (U U) U) {(declare-const a# U) (declare-const b# U)}"
     "(get-cover (exists ((e U)) (and {(= (f (f e a#) b#) a#)})))", "", NULL},
    {"pigeons of a sort", EVAL, 40,
     "(push) (declare-sort U 0) (declare-fun f (U) U) {(declare-const a# U) (declare-const h# U)} (declare-const b U)"
     "(define-fun housed ((p U)) Bool (or {(= (f p) h#)}))"
     "(check-sat-assuming ((distinct (f b) {(f a#) }) (housed b) {(housed a#)}))", "", NULL},
    {"many instances", EVAL, 14,
     "(push) (declare-sort U 0) (declare-fun r ({U }) Bool) {(declare-const a# U)}"
     "(check-sat-assuming ((distinct {a# }) (forall ({(u# U)}) (r {u# }))))", "", NULL},
    {"saturation", PROVE, 1, IMPLICATIONS, "", NULL},
    {"large unifier", PROVE, 60,
     "cnf(a,axiom,~p({X#,}{X#,}a) | q(X0)). cnf(b,axiom,p({X#,}{g(X@,X@),}a)). cnf(c,axiom,~q(g(X,a))).", "", NULL},
};

/* These take long because the input is large, or what it stands for. */
static const Case BULK[] = {
    {"long chain", COMPACT | WITNESS | PROJECT | SIMPLIFY | DECIDE, 300000, "(and {(< x# x@)})", "{x@ }", NULL},
    {"long chain of floors", DECIDE, 100000, "(and {(< (+ (to_int x#) 0.5) x@)} (< 0.5 x0))", "", NULL},
    {"long sums", COMPACT | DECIDE, 20000, "(let ((s (+ {a# }))) (and {(< (+ s x) b#) (< c# x)}))", "x", NULL},
    {"many bounds", COMPACT | WITNESS | CLASSIC, 20000, "(and {(< a# x) (< x b#)})", "x", NULL},
    {"many real bounds", COMPACT | PROJECT, 20000, "(and {(< a# x) (< x b#)} (< 0.5 x))", "x", NULL},
    {"real holes", COMPACT, 3000, "(and {(<= x# x@) (distinct x@ a#)} (< 0.5 x0) (<= x$ y))", "{x@ }", NULL},
    {"wide distinct", COMPACT, 20000, "(distinct {x# })", "x0", NULL},
    {"wider distinct", DECIDE, 300000, "(distinct {x# })", "", NULL},
    {"deep ite", COMPACT | WITNESS | DECIDE, 150000, "(< {(ite p# # }z{)} x y)", "x", NULL},
    {"wide interpolant", EVAL, 3000,
     "(push) {(declare-const x# Int) (declare-const y# Int) (declare-const u# Int) (declare-const v# Int)}"
     "(get-interpolant (and {(< x# u# y#)}) (or {(< y# v# x#)}))", "", NULL},
    {"long script", EVAL, 300000, "(push) {(declare-const x# Int) (assert (< kept x# #))} (check-sat)", "", NULL},
    {"reads of many writes", EVAL, 20000,
     "(push) (declare-const a (Array Int Int)) {(declare-const i# Int)}"
     "(define-const b (Array Int Int) {(store }a{ i# #)}) (check-sat-assuming ({(< (select b #) 0)}))", "", NULL},
    {"doubling definitions", EVAL, 60,
     "(push) (declare-fun g (Int) Int) (define-fun f0 ((x Int)) Int (g x))"
     "{(define-fun f@ ((x Int)) Int (f# (f# x)))} (check-sat-assuming ((< (f$ 0) 0)))", "", NULL},
    {"many clauses", PROVE, 200000, "{cnf(c,axiom,~p#(X) | p@(f(X)) | q(X,a#)).}" IMPLICATIONS, "", NULL},
    {"long names", COMPACT | CLASSIC | PROJECT | SIMPLIFY, 15000,
     "(let ((n |{long name }|)) (and {(< n y#)}))", "", NULL},
    {"long sort", EVAL, 15000,
     "(push) (declare-sort |{long name }| 0) (define-sort S () |{long name }|)"
     "(declare-fun f ({S }) S) (check-sat) (get-model)", "", NULL},
    {"wide equality", PROVE, 5000, "cnf(a,axiom,f({a#,}b) = c)." IMPLICATIONS, "", NULL},
};

#endif
