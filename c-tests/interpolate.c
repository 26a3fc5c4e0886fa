/* Interpolants, by text and by handle. */
#include "check.h"

int main(void) {
    cooper_ctx *ctx = cooper_ctx_new();
    cooper_term parts[3], *found;

    CHECK_TEXT(cooper_interpolate(ctx, "(and (= x 0) (= y 1))", "(>= x y)"), "(< x y)");
    CHECK_ERROR(cooper_interpolate(ctx, "(< x y)", "(< y z)") == NULL, COOPER_ERR_ARGUMENT, "have a model");
    CHECK_ERROR(cooper_interpolate(ctx, "(< x y)", NULL) == NULL, COOPER_ERR_ARGUMENT, "b");
    CHECK(cooper_interpolate(ctx, "(< x y)", "(< y") == NULL && cooper_last_error_code() == COOPER_ERR_SYNTAX);

    parts[0] = cooper_term_parse(ctx, "(= x 0)");
    parts[1] = cooper_term_parse(ctx, "(= y (+ x 2))");
    parts[2] = cooper_term_parse(ctx, "(< y z 0)");
    found = cooper_term_interpolants(ctx, parts, 3);
    CHECK(found != NULL);
    CHECK_TEXT(cooper_term_print(ctx, found[0]), "(>= x 0)");
    CHECK_TEXT(cooper_term_print(ctx, cooper_term_interpolate(ctx, found[1], parts[2])), "(>= y 0)");
    free(found);
    CHECK_ERROR(cooper_term_interpolants(ctx, parts, 1) == NULL, COOPER_ERR_ARGUMENT, "at least two");
    CHECK(cooper_term_interpolate(ctx, parts[0], parts[1]) == COOPER_ERR_ARGUMENT);
    cooper_ctx_free(ctx);
    return 0;
}
