/* The smallest host: it eliminates a variable from a formula, its arguments or an example. */
#include <stdio.h>
#include <stdlib.h>

#include <cooper.h>

int main(int argc, char **argv) {
    const char *wff = argc > 1 ? argv[1] : "(and (> x 5) (> y x))";
    const char *var = argc > 2 ? argv[2] : "x";
    char *result = cooper(wff, var);
    if (result == NULL) {
        fprintf(stderr, "%s\n", cooper_last_error());
        return 1;
    }
    printf("cooper(\"%s\", \"%s\") = %s\n", wff, var, result);
    free(result);
    return 0;
}
