/* A host that is not linked with the library loads it, calls it and unloads it, on several threads. */
#define _GNU_SOURCE
#undef NDEBUG
#include <assert.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const NAME = "libcooper.so";

static void use(void *library) {
    char *(*eliminate)(const char *, const char *);
    const char *(*last_error)(void);
    char *result;
    /* The cast that POSIX recommends, since C has none from a data pointer to a function pointer. */
    *(void **)&eliminate = dlsym(library, "cooper");
    *(void **)&last_error = dlsym(library, "cooper_last_error");
    assert(eliminate != NULL && last_error != NULL);

    result = eliminate("(< 5 x y)", "x");
    assert(result != NULL && strcmp(result, "(>= y 7)") == 0);
    free(result);
    assert(eliminate("(< 0 (* x y))", "x") == NULL && strcmp(last_error(), "1:6: non-linear term (* x y)") == 0);
}

static void *load_use_unload(void *unused) {
    void *library = dlopen(NAME, RTLD_NOW);
    assert(library != NULL);
    use(library);
    assert(dlclose(library) == 0);
    assert(dlopen(NAME, RTLD_NOW | RTLD_NOLOAD) == NULL);
    return unused;
}

static long mapped_pages(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(file != NULL && fscanf(file, "%ld", &pages) == 1 && fclose(file) == 0);
    return pages;
}

int main(void) {
    long before;
    for (int round = 0; round < 3; round++) {
        pthread_t thread;
        load_use_unload(NULL);
        assert(pthread_create(&thread, NULL, load_use_unload, NULL) == 0 && pthread_join(thread, NULL) == 0);
    }
    /* Unloading releases the stack that the library has kept: twenty would be over 5,000 pages. */
    before = mapped_pages();
    for (int round = 0; round < 20 && !getenv("C_TEST_RUNNER"); round++) load_use_unload(NULL);
    assert(mapped_pages() - before < 1000);
    return 0;
}
