/* A host of two Rust static libraries. */
#include <stdio.h>
#include <stdlib.h>

#include "cooper.h"

int neighbour_catches_a_panic(void);

int main(void) {
    char *result = cooper("(< 5 x y)", "x");
    printf("%s %d\n", result ? result : cooper_last_error(), neighbour_catches_a_panic());
    free(result);
    return 0;
}
