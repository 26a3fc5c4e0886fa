/* The version, and the calls that accept NULL. */
#include "check.h"

int main(void) {
    int major, minor, patch;
    CHECK(sscanf(cooper_version(), "%d.%d.%d", &major, &minor, &patch) == 3);

    cooper_free(NULL);
    cooper_ctx_free(NULL);
    cooper_interrupt(NULL);
    CHECK(cooper_last_error_code() == COOPER_OK);
    CHECK(strcmp(cooper_last_error(), "") == 0);
    return 0;
}
