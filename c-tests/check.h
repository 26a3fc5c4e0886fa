/* What every C test shares: assertions that name their line, and that free what they check. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cooper.h"

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
/* The call returns exactly this string. */
#define CHECK_TEXT(call, expected) check_text((call), (expected), __FILE__, __LINE__)
/* `failed` holds, and the last error has this code and contains these words. */
#define CHECK_ERROR(failed, code, words) check_error((failed), (code), (words), __FILE__, __LINE__)

static inline void check(int holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s (last error: \"%s\")\n", file, line, what, cooper_last_error());
        exit(1);
    }
}

static inline void check_text(char *actual, const char *expected, const char *file, int line) {
    check(actual != NULL, expected, file, line);
    if (strcmp(actual, expected) != 0) {
        fprintf(stderr, "%s:%d: expected\n%s\nbut got\n%s\n", file, line, expected, actual);
        exit(1);
    }
    free(actual);
}

static inline void check_error(int failed, int code, const char *words, const char *file, int line) {
    check(failed, "the call fails", file, line);
    check(cooper_last_error_code() == code, "the error has the expected code", file, line);
    check(strstr(cooper_last_error(), words) != NULL, words, file, line);
}

#endif
