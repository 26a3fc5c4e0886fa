/* Every function with NULL, with bytes that are not UTF-8, and with ids that are not its own. */
#include "trial.h"

#include <limits.h>

#define REFUSED(failed, words) CHECK_ERROR(failed, COOPER_ERR_ARGUMENT, words)

/* Hands `bad` to every parameter that takes text, except cooper_check's, which may be NULL. */
static void bad_text(cooper_ctx *ctx, cooper_cc *cc, const char *bad, int code, const char *words) {
    int count = 1;
    for (int call = 1; call & ANY_CALL; call <<= 1) {
        if (call != DECIDE || bad != NULL) {
            CHECK_ERROR(!perform(ctx, (Call)call, bad, "x"), code, words);
        }
        if (call & ANY_FORMULA & ~(SIMPLIFY | DECIDE)) {
            CHECK_ERROR(!perform(ctx, (Call)call, "true", bad), code, words);
        }
    }
    CHECK_ERROR(!cooperToArray(bad, "x", &count) && count == 0, code, words);
    CHECK_ERROR(cooper_set_option(ctx, bad, "1") == code, code, words);
    CHECK_ERROR(cooper_set_option(ctx, "timeout", bad) == code, code, words);
    CHECK_ERROR(cooper_cc_term(cc, bad) == code, code, words);
    CHECK_ERROR(cooper_cc_symbol(cc, bad, 0) == code, code, words);
    CHECK_ERROR(cooper_cc_assert(cc, bad) == code, code, words);
}

static void null_handles(void) {
    for (int call = COMPACT; call <= PROVE; call <<= 1) {
        REFUSED(!perform(NULL, (Call)call, "true", ""), "ctx is NULL");
    }
    REFUSED(cooper_set_option(NULL, "timeout", "1") < 0, "ctx is NULL");
    REFUSED(!cooperToArray("true", "", NULL), "len is NULL");
    REFUSED(cooper_cc_term(NULL, "a") < 0, "cc is NULL");
    REFUSED(cooper_cc_symbol(NULL, "a", 0) < 0, "cc is NULL");
    REFUSED(cooper_cc_apply(NULL, 0, NULL, 0) < 0, "cc is NULL");
    REFUSED(cooper_cc_assert(NULL, "a=b") < 0, "cc is NULL");
    REFUSED(cooper_cc_merge(NULL, 0, 0) < 0, "cc is NULL");
    REFUSED(cooper_cc_separate(NULL, 0, 0) < 0, "cc is NULL");
    REFUSED(cooper_cc_check(NULL) < 0, "cc is NULL");
    REFUSED(cooper_cc_equal(NULL, 0, 0) < 0, "cc is NULL");
    REFUSED(cooper_cc_push(NULL) < 0, "cc is NULL");
    REFUSED(cooper_cc_pop(NULL) < 0, "cc is NULL");
    REFUSED(!cooper_cc_explain(NULL, 0, 0), "cc is NULL");
    REFUSED(!cooper_cc_conflict(NULL), "cc is NULL");
    REFUSED(!cooper_cc_classes(NULL), "cc is NULL");
    REFUSED(!cooper_cc_dot(NULL), "cc is NULL");
    cooper_cc_free(NULL);
    cooper_ctx_free(NULL);
    cooper_interrupt(NULL);
    cooper_free(NULL);
}

static void foreign_id(cooper_cc *cc, int id) {
    const int f = cooper_cc_symbol(cc, "f", 1), a = cooper_cc_term(cc, "a");
    REFUSED(cooper_cc_apply(cc, id, &a, 1) < 0, "");
    REFUSED(cooper_cc_apply(cc, f, &id, 1) < 0, "");
    for (int first = 0; first < 2; first++) {
        const int left = first ? id : a, right = first ? a : id;
        REFUSED(cooper_cc_merge(cc, left, right) < 0, "");
        REFUSED(cooper_cc_separate(cc, left, right) < 0, "");
        REFUSED(cooper_cc_equal(cc, left, right) < 0, "");
        REFUSED(!cooper_cc_explain(cc, left, right), "");
    }
}

/* Ids that nobody gave out, one from a larger handle, and one from a scope that has been popped. */
static void foreign_ids(cooper_cc *cc) {
    cooper_cc *other = cooper_cc_new();
    char *term = expand("{g#(}b{)}", 100);
    const int ids[] = {-1, COOPER_ERR_ARGUMENT, INT_MIN, INT_MAX, cooper_cc_term(other, term)};
    int stale;
    for (size_t i = 0; i < COUNT(ids); i++) {
        foreign_id(cc, ids[i]);
    }
    CHECK(cooper_cc_push(cc) == COOPER_OK);
    stale = cooper_cc_term(cc, term);
    CHECK(stale >= 0 && cooper_cc_pop(cc) == COOPER_OK);
    foreign_id(cc, stale);
    REFUSED(cooper_cc_pop(cc) < 0, "");
    REFUSED(cooper_cc_symbol(cc, "h", -1) < 0, "arity");
    REFUSED(cooper_cc_apply(cc, cooper_cc_symbol(cc, "f", 1), ids, -1) < 0, "count");
    REFUSED(cooper_cc_apply(cc, cooper_cc_symbol(cc, "f", 1), NULL, 1) < 0, "args is NULL");
    free(term);
    cooper_cc_free(other);
}

int main(void) {
    /* Latin-1, a lone continuation, a cut sequence, an overlong one, a surrogate, and a code point too high. */
    const char *const not_utf8[] = {"p\n|\xE9|",   "p\n \x80",         "p\n \xE2\x82",
                                    "p\n \xC0\xAF", "p\n \xED\xA0\x80", "p\n \xF4\x90\x80\x80"};
    cooper_ctx *ctx = new_context();
    cooper_cc *cc = cooper_cc_new();
    CHECK(cooper_cc_assert(cc, "f(a) = a") == COOPER_OK);

    null_handles();
    bad_text(ctx, cc, NULL, COOPER_ERR_ARGUMENT, "is NULL");
    for (size_t i = 0; i < COUNT(not_utf8); i++) {
        bad_text(ctx, cc, not_utf8[i], COOPER_ERR_SYNTAX, "not valid UTF-8");
        CHECK(strncmp(cooper_last_error(), "2:2: ", 5) == 0);
    }
    foreign_ids(cc);

    check_context_works(ctx);
    CHECK_TEXT(cooper_cc_classes(cc), "{a, f(a)}\n");
    cooper_cc_free(cc);
    cooper_ctx_free(ctx);
    return 0;
}
