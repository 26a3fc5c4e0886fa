/*
 * Cooper: quantifier elimination, congruence closure and satisfiability for model checkers.
 *
 * - Text is UTF-8 and ends with NUL.
 * - A returned string belongs to the caller and comes from malloc: release it with free() or cooper_free().
 * - A failure returns NULL or a negative code; cooper_last_error() then gives the message.
 * - Any thread may call any function. A handle serves one thread at a time, and stays usable after an error.
 * - The library never prints, exits or unwinds, and installs no signal handler.
 */

#ifndef COOPER_H
#define COOPER_H

/* Generated from src/ffi by `make header`. */

#include <stdint.h>

/**
 * The call succeeded.
 */
#define COOPER_OK 0

/**
 * The input is not well formed.
 */
#define COOPER_ERR_SYNTAX -1

/**
 * A term has the wrong sort, or a symbol the wrong number of arguments.
 */
#define COOPER_ERR_SORT -2

/**
 * The input is outside what the library decides.
 */
#define COOPER_ERR_UNSUPPORTED -3

/**
 * A limit on time, memory or size was reached.
 */
#define COOPER_ERR_LIMIT -4

/**
 * cooper_interrupt() stopped the call.
 */
#define COOPER_ERR_INTERRUPTED -5

/**
 * An argument is NULL, a foreign id, a term that is not valid, or an unknown option.
 */
#define COOPER_ERR_ARGUMENT -6

/**
 * A bug in the library. If it may have damaged the handle, every later call on that fails too. It can be freed.
 */
#define COOPER_ERR_INTERNAL -7

/**
 * There is a model.
 */
#define COOPER_SAT 1

/**
 * There is no model.
 */
#define COOPER_UNSAT 0

/**
 * The formula false.
 */
#define COOPER_KIND_FALSE 0

/**
 * The formula true.
 */
#define COOPER_KIND_TRUE 1

/**
 * An Int or a Real without a symbol.
 */
#define COOPER_KIND_NUMBER 2

/**
 * A declared constant, an abstract value, or a variable of an opened quantifier.
 */
#define COOPER_KIND_VARIABLE 3

/**
 * A declared function or a datatype's selector, applied.
 */
#define COOPER_KIND_FUNCTION 4

/**
 * A datatype's constructor, applied; or a value of an enumeration.
 */
#define COOPER_KIND_CONSTRUCTOR 5

/**
 * An operator of SMT-LIB, applied.
 */
#define COOPER_KIND_OPERATOR 6

/**
 * exists or forall.
 */
#define COOPER_KIND_QUANTIFIER 7

/**
 * A conjunction of equalities, disequalities, predicates and list literals, built and asked step by step.
 * A call that fails changes nothing.
 */
typedef struct cooper_cc cooper_cc;

/**
 * Declarations, definitions, assertions and options that last from call to call.
 */
typedef struct cooper_ctx cooper_ctx;

/**
 * A term of one context, or, if it is negative, an error code.
 *
 * - Equal terms have equal handles. Each call that returns a handle counts one reference to it, which
 *   cooper_term_release() gives up. A host that releases none is still correct.
 * - A handle outlives a pop, unless that removes a symbol of its term. (reset) ends all handles. One that is stale,
 *   released or from another context is COOPER_ERR_ARGUMENT, and is never taken for another term.
 * - An error code that is passed for a term makes the call fail with that code and the first error's message.
 * - An array of terms is returned with its length in `*count`, and a reference to each. Release those, and free()
 *   the array. On failure it is NULL, and `*count` is 0.
 */
typedef int64_t cooper_term;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * A quantifier-free formula that is equivalent over the integers to `exists var. wff`, or NULL.
 *
 * `wff` is an SMT-LIB formula whose symbols need no declaration; declarations may come before it. `var` lists any
 * number of symbols, separated by spaces or commas. The result is SMT-LIB on one line; it may use let, ite, and div
 * and mod by constants. MCMT's `a[i]` and `x'` are read, and the result spells them the same way.
 */
char *cooper(const char *wff, const char *var);

/**
 * cooper(), in the classic form: only and, or, not, linear comparisons and `(= (mod t k) 0)`.
 * Its size grows with the coefficients.
 */
char *cooperToStr(const char *wff, const char *var);

/**
 * cooperToStr(), as `*len` disjuncts that are each a conjunction of literals. Free each string and the array.
 * For false, the array is not NULL and `*len` is 0. On failure it is NULL and `*len` is 0 too, so test the array:
 * a caller that looks only at `*len` takes a failure for false.
 */
char **cooperToArray(const char *wff, const char *var, int *len);

/**
 * Releases a string or an array that the library returned, as free() does. NULL is allowed.
 */
void cooper_free(void *result);

/**
 * The message of this thread's last call, or "" if it succeeded. Valid until the thread's next call.
 */
const char *cooper_last_error(void);

/**
 * The code of this thread's last call: COOPER_OK or a COOPER_ERR code.
 */
int cooper_last_error_code(void);

/**
 * The library's version, as "major.minor.patch". The string is static.
 */
const char *cooper_version(void);

/**
 * A new, empty context. Release it with cooper_ctx_free().
 */
cooper_ctx *cooper_ctx_new(void);

/**
 * Releases a context. NULL is allowed. The last error stays as it is.
 */
void cooper_ctx_free(cooper_ctx *ctx);

/**
 * Makes the call in progress on `ctx` fail with COOPER_ERR_INTERRUPTED; later calls are not affected.
 * It may be called from another thread or from a signal handler. NULL is allowed.
 */
void cooper_interrupt(cooper_ctx *ctx);

/**
 * Runs SMT-LIB commands and returns what they print, which may be "". It stops at the first error and
 * returns NULL; the commands before that one keep their effect.
 */
char *cooper_eval(cooper_ctx *ctx, const char *script);

/**
 * Decides `wff` (NULL for none) together with the assertions, and returns COOPER_SAT, COOPER_UNSAT or an error
 * code. The context does not keep `wff`. After COOPER_SAT, cooper_eval() answers (get-value ...) and (get-model).
 */
int cooper_check(cooper_ctx *ctx, const char *wff);

/**
 * Sets "timeout" (milliseconds per call, "0" for none), "memory" (MiB), "output" ("compact" or "classic") or
 * "strict" ("true" or "false"). Under "strict", a symbol that is not declared is COOPER_ERR_SORT, and so is a name in
 * `var` that is neither declared nor used. Returns COOPER_OK or an error code.
 */
int cooper_set_option(cooper_ctx *ctx, const char *name, const char *value);

/**
 * cooper(), with the symbols and options of `ctx`; its assertions play no part. `var` may name declared
 * constants, which then also go from the definitions that `wff` uses.
 */
char *cooper_eliminate(cooper_ctx *ctx, const char *wff, const char *var);

/**
 * cooper_eliminate(), except that a variable that is stuck under a read or a function stays under an `exists`.
 * The result is equivalent to `exists var. wff`.
 */
char *cooper_reduce(cooper_ctx *ctx, const char *wff, const char *var);

/**
 * A quantifier-free formula that follows from `exists var. wff`, and is equivalent to it unless a variable is stuck.
 * Over equality and functions it is the strongest such formula. Never use it under a negation.
 */
char *cooper_cover(cooper_ctx *ctx, const char *wff, const char *var);

/**
 * One cube that implies `exists var. wff` and holds in some model of `wff` and the assertions, or "false" if
 * there is no such model. Asserting the negation of each cube in turn ends after finitely many, unless a variable is
 * stuck: that takes a free term that equals it in the model, or else its value there.
 * The model of the last check is the one used, if it satisfies `wff`.
 */
char *cooper_project(cooper_ctx *ctx, const char *wff, const char *var);

/**
 * A term for each variable in `var`, as `((x t1) (y t2))`. Wherever the result of cooper_eliminate() holds, `wff`
 * holds at these terms. Each may use the free symbols, and the variables listed before it. If `var` is empty, the
 * variables are those of the outermost `exists` of `wff`. The option "output" does not apply.
 */
char *cooper_witness(cooper_ctx *ctx, const char *wff, const char *var);

/**
 * A smaller, quantifier-free formula that is equivalent to `wff` given the assertions.
 */
char *cooper_simplify(cooper_ctx *ctx, const char *wff);

/**
 * A small formula over the symbols that `a` and `b` share, which `a` implies and which contradicts `b`.
 * If the two contradict each other only given the assertions that have no name, then so does the result, and it may
 * use their symbols. If they have a model even so, the call fails with COOPER_ERR_ARGUMENT.
 */
char *cooper_interpolate(cooper_ctx *ctx, const char *a, const char *b);

/**
 * The term, of any sort, that `text` is. It is read as cooper_eliminate() reads a formula, but the symbols that it
 * declares, or uses without a declaration, stay declared until the present level is popped.
 */
cooper_term cooper_term_parse(cooper_ctx *ctx, const char *text);

/**
 * Declares the constant `name`, which needs no bars, with the SMT-LIB `sort`, and returns it.
 */
cooper_term cooper_term_declare(cooper_ctx *ctx, const char *name, const char *sort);

/**
 * The Int `value`.
 */
cooper_term cooper_term_integer(cooper_ctx *ctx, int64_t value);

/**
 * A number of any size: an Int such as "-12", or a Real such as "1.5" or "-7/2".
 */
cooper_term cooper_term_number(cooper_ctx *ctx, const char *text);

/**
 * `(head args...)`, with the meaning and the errors of that text. `head` is an SMT-LIB operator, such as "and", "<="
 * or "(_ divisible 3)", or a declared or defined symbol. With no arguments, it may also be a constant or "true".
 */
cooper_term cooper_term_apply(cooper_ctx *ctx, const char *head, const cooper_term *args, int count);

/**
 * `exists variables. body`. Each of `variables` is a declared constant, or comes from cooper_term_arguments() on a
 * quantifier.
 */
cooper_term cooper_term_exists(cooper_ctx *ctx, cooper_term body, const cooper_term *variables, int count);

/**
 * `forall variables. body`, as for cooper_term_exists().
 */
cooper_term cooper_term_forall(cooper_ctx *ctx, cooper_term body, const cooper_term *variables, int count);

/**
 * `term` with each `from[i]` replaced by `to[i]`, all at once. `from` may hold any terms; they are sought in the
 * normal form that cooper_term_arguments() shows. The context remembers recent substitutions, so using the same `from`
 * and `to` again costs only what is new in `term`.
 */
cooper_term cooper_term_substitute(cooper_ctx *ctx,
                                   cooper_term term,
                                   const cooper_term *from,
                                   const cooper_term *to,
                                   int count);

/**
 * The `term` of the context `source`, as a term of `ctx`, which must have declared its symbols too.
 */
cooper_term cooper_term_copy(cooper_ctx *ctx, cooper_ctx *source, cooper_term term);

/**
 * Counts one more reference to `term`, and returns it.
 */
cooper_term cooper_term_retain(cooper_ctx *ctx, cooper_term term);

/**
 * Gives up one reference to `term`. Returns COOPER_OK or an error code. Assertions keep what they need.
 */
int cooper_term_release(cooper_ctx *ctx, cooper_term term);

/**
 * cooper_term_release() on each of `terms`. If some are not valid, the others are still released.
 */
int cooper_term_release_all(cooper_ctx *ctx, const cooper_term *terms, int count);

/**
 * cooper_eliminate(), by handle.
 */
cooper_term cooper_term_eliminate(cooper_ctx *ctx, cooper_term formula, const cooper_term *variables, int count);

/**
 * cooper_reduce(), by handle.
 */
cooper_term cooper_term_reduce(cooper_ctx *ctx, cooper_term formula, const cooper_term *variables, int count);

/**
 * cooper_cover(), by handle.
 */
cooper_term cooper_term_cover(cooper_ctx *ctx, cooper_term formula, const cooper_term *variables, int count);

/**
 * cooper_project(), by handle.
 */
cooper_term cooper_term_project(cooper_ctx *ctx, cooper_term formula, const cooper_term *variables, int count);

/**
 * cooper_witness(), by handle: an array of `count` terms, one for each of `variables` in their order, or NULL. None
 * mentions any of the variables, so cooper_term_substitute() takes the two arrays as they are.
 */
cooper_term *cooper_term_witness(cooper_ctx *ctx, cooper_term formula, const cooper_term *variables, int count);

/**
 * cooper_simplify(), by handle.
 */
cooper_term cooper_term_simplify(cooper_ctx *ctx, cooper_term formula);

/**
 * cooper_interpolate(), by handle.
 */
cooper_term cooper_term_interpolate(cooper_ctx *ctx, cooper_term a, cooper_term b);

/**
 * An array of `count - 1` interpolants, one for each cut of two or more `parts`. Each, with the next part,
 * implies the next.
 */
cooper_term *cooper_term_interpolants(cooper_ctx *ctx, const cooper_term *parts, int count);

/**
 * An array of conjunctions of literals whose union is `formula`; none for false. They have no quantifier and no ite,
 * and under the option "output" they are in the classic form.
 */
cooper_term *cooper_term_cubes(cooper_ctx *ctx, cooper_term formula, int *count);

/**
 * Opens a level, as (push) does. Returns COOPER_OK or an error code.
 */
int cooper_push(cooper_ctx *ctx);

/**
 * Closes the innermost level, as (pop) does. Returns COOPER_OK or an error code.
 */
int cooper_pop(cooper_ctx *ctx);

/**
 * Asserts `formula`, until the present level is popped. Returns COOPER_OK or an error code.
 */
int cooper_term_assert(cooper_ctx *ctx, cooper_term formula);

/**
 * Decides the assertions together with `assumptions`, which may be any formulas, and returns COOPER_SAT, COOPER_UNSAT
 * or an error code. Assumptions that begin as those of the last check did cost nothing.
 */
int cooper_term_check(cooper_ctx *ctx, const cooper_term *assumptions, int count);

/**
 * After COOPER_SAT, from any kind of check: the value of `term` in the model, as (get-value ...) shows it.
 */
cooper_term cooper_term_value(cooper_ctx *ctx, cooper_term term);

/**
 * After COOPER_UNSAT from cooper_term_check(): an array of some of its assumptions, in their order, that contradict
 * the assertions. It need not be minimal.
 */
cooper_term *cooper_term_core(cooper_ctx *ctx, int *count);

/**
 * `term` as SMT-LIB, on one line.
 */
char *cooper_term_print(cooper_ctx *ctx, cooper_term term);

/**
 * The sort of `term`, as SMT-LIB writes it.
 */
char *cooper_term_sort(cooper_ctx *ctx, cooper_term term);

/**
 * What stands at the top of `term`: a COOPER_KIND, or an error code.
 */
int cooper_term_kind(cooper_ctx *ctx, cooper_term term);

/**
 * The operator or the symbol at the top of `term`, in its normal form; for a term without arguments, its text.
 * Unless it is a quantifier, cooper_term_apply() on that and on cooper_term_arguments() gives `term` again.
 */
char *cooper_term_head(cooper_ctx *ctx, cooper_term term);

/**
 * An array of the arguments of `term`. Those of a comparison of numbers are a sum without a constant, and a number.
 * Those of a quantifier are new variables with the names of its own, and then its body over them.
 */
cooper_term *cooper_term_arguments(cooper_ctx *ctx, cooper_term term, int *count);

/**
 * An array of the parts of `formula` that are not conjunctions, through any nesting of "and"; none for true.
 */
cooper_term *cooper_term_conjuncts(cooper_ctx *ctx, cooper_term formula, int *count);

/**
 * An array of the declared constants in `term`, in the order of their declarations.
 */
cooper_term *cooper_term_variables(cooper_ctx *ctx, cooper_term term, int *count);

/**
 * For the Int or Real `c1*t1 + ... + cn*tn + k`, the array c1, t1, ..., cn, tn, k. No ti is a sum or a number.
 * For a comparison with the head "<", "<=", "=", ">=" or ">", the same for its left side less its right side.
 */
cooper_term *cooper_term_coefficients(cooper_ctx *ctx, cooper_term term, int *count);

/**
 * The number that `term` is, of any size, as "-12" or "7/2".
 */
char *cooper_term_to_number(cooper_ctx *ctx, cooper_term term);

/**
 * Stores the number that `term` is, in lowest terms and with a positive denominator. Returns COOPER_OK, or
 * COOPER_ERR_ARGUMENT if it is no number or does not fit. If `denominator` is NULL, the number must be whole.
 */
int cooper_term_to_int64(cooper_ctx *ctx, cooper_term term, int64_t *numerator, int64_t *denominator);

/**
 * Decides a problem in any notation. The first line of the report is "sat", "unsat", "entailed" or
 * "not entailed"; then come the classes or, after "unsat", the two terms that clash and the literals to blame.
 */
char *cooper_cc_solve(const char *problem);

/**
 * A new, empty conjunction. Release it with cooper_cc_free().
 */
cooper_cc *cooper_cc_new(void);

/**
 * Releases a conjunction. NULL is allowed. The last error stays as it is.
 */
void cooper_cc_free(cooper_cc *cc);

/**
 * The id of the term written "f(a,b)" or "(f a b)". It is not negative, and the same term has the same id.
 */
int cooper_cc_term(cooper_cc *cc, const char *term);

/**
 * The id of the symbol `name`, which takes `arity` arguments. Any name without a `|` will do.
 */
int cooper_cc_symbol(cooper_cc *cc, const char *name, int arity);

/**
 * The id of the term that applies `symbol` to the `count` terms at `args`, which may be NULL for a constant.
 */
int cooper_cc_apply(cooper_cc *cc, int symbol, const int *args, int count);

/**
 * Asserts literals in any notation: all of them or, after an error, none. Returns COOPER_OK even if they clash.
 */
int cooper_cc_assert(cooper_cc *cc, const char *literals);

/**
 * Asserts a = b. Returns COOPER_OK even if that causes a conflict.
 */
int cooper_cc_merge(cooper_cc *cc, int a, int b);

/**
 * Asserts a != b. Returns COOPER_OK even if that causes a conflict.
 */
int cooper_cc_separate(cooper_cc *cc, int a, int b);

/**
 * COOPER_SAT if the literals have a model, else COOPER_UNSAT.
 */
int cooper_cc_check(cooper_cc *cc);

/**
 * 1 if the literals entail a = b, else 0. Contradictory ones entail everything.
 */
int cooper_cc_equal(cooper_cc *cc, int a, int b);

/**
 * Opens a scope.
 */
int cooper_cc_push(cooper_cc *cc);

/**
 * Closes the last scope, and forgets the literals, terms and symbols that first appeared in it. Their ids may be
 * given out again. With no scope open it fails with COOPER_ERR_ARGUMENT.
 */
int cooper_cc_pop(cooper_cc *cc);

/**
 * Asserted literals that entail a = b by themselves, one a line. Fails with COOPER_ERR_ARGUMENT if a = b is not
 * entailed.
 */
char *cooper_cc_explain(cooper_cc *cc, int a, int b);

/**
 * Asserted literals that contradict each other, one a line. Fails with COOPER_ERR_ARGUMENT if there is a model.
 */
char *cooper_cc_conflict(cooper_cc *cc);

/**
 * The classes of the terms, one a line, as "{a, f(a,b)}".
 */
char *cooper_cc_classes(cooper_cc *cc);

/**
 * The term graph before and after closure, in the DOT language of Graphviz.
 */
char *cooper_cc_dot(cooper_cc *cc);

/**
 * Searches for a refutation of TPTP cnf clauses, under the limits of `ctx`. Returns the line
 * "% SZS status Satisfiable", or "% SZS status Unsatisfiable" and a refutation in TSTP.
 * Fails with COOPER_ERR_UNSUPPORTED on `include`, `fof` and typed input, and with COOPER_ERR_LIMIT if a limit ends
 * the search. Set a timeout: the search need not end by itself.
 */
char *cooper_prove(cooper_ctx *ctx, const char *tptp);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COOPER_H */
