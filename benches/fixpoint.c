/*
 * The fixpoint test of a backward search: a new cube against the negations of some hundred visited ones, each under all
 * permutations of three indexes. It is timed by handle, by text, and through Z3's term API.
 *
 * Z3 is loaded from the file that Z3_LIBRARY names, or else as libz3.so. Without it, its row is left out.
 */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <cooper.h>

/* Each test draws VISITED of the CUBES anew, so no two ask the same. The first test of a search finds nothing done. */
enum { CUBES = 400, VISITED = 300, PERMUTATIONS = 6, SEARCHES = 5, TESTS = 100, TEXT = 512 };

static const int ORDERS[PERMUTATIONS][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
static const char *const INDEXES[] = {"z0", "z1", "z2"};
static const char DECLARATIONS[] =
    "(declare-fun state (Int) Int) (declare-fun ticket (Int) Int) (declare-fun wants (Int) Bool)"
    "(declare-fun shares (Int) Bool) (declare-const turn Int) (declare-const command Int)"
    "(declare-const z0 Int) (declare-const z1 Int) (declare-const z2 Int)";

/* The visited cubes, and then the new one of each test. */
static char cubes[CUBES + TESTS][TEXT];

/* One way to run the test. `start` reads the cubes, and is not timed. */
typedef struct {
    const char *name;
    void (*start)(void);
    int (*is_new)(int cube, const int *visited);
} Way;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "%s\n", what);
        exit(1);
    }
}

static int below(unsigned long long *seed, int limit) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (int)(*seed >> 33) % limit;
}

/* A cube gives the state of each process, and `extra` more literals. */
static void write_cube(char *out, int extra, unsigned long long *seed) {
    out += sprintf(out, "(and");
    for (int i = 0; i < 3; i++) out += sprintf(out, " (= (state z%d) %d)", i, below(seed, 6));
    while (extra-- > 0) {
        int i = below(seed, 3), j = (i + 1 + below(seed, 2)) % 3;
        const char *flag = below(seed, 2) ? "wants" : "shares";
        switch (below(seed, 6)) {
        case 0: out += sprintf(out, " (%s z%d)", flag, i); break;
        case 1: out += sprintf(out, " (not (%s z%d))", flag, i); break;
        case 2: out += sprintf(out, " (< (ticket z%d) (ticket z%d))", i, j); break;
        case 3: out += sprintf(out, " (< z%d z%d)", i, j); break;
        case 4: out += sprintf(out, " (= turn z%d)", i); break;
        default: out += sprintf(out, " (= command %d)", below(seed, 3));
        }
    }
    strcpy(out, ")");
}

static cooper_ctx *ctx;

static void start_text(void) {
    cooper_ctx_free(ctx);
    ctx = cooper_ctx_new();
    free(cooper_eval(ctx, DECLARATIONS));
    free(cooper_eval(ctx, "(assert (distinct z0 z1 z2))"));
}

/* The host's renaming is as cheap as can be: it changes one digit for each index. */
static int by_text(int cube, const int *visited) {
    static char text[(VISITED * PERMUTATIONS + 1) * TEXT];
    char *out = text + sprintf(text, "(and %s", cubes[cube]);
    for (int i = 0; i < VISITED * PERMUTATIONS; i++) {
        out = stpcpy(out, "(not ");
        for (const char *at = cubes[visited[i / PERMUTATIONS]]; *at; at++)
            if ((*out++ = *at) == 'z') *out++ = (char)('0' + ORDERS[i % PERMUTATIONS][*++at - '0']);
        *out++ = ')';
    }
    strcpy(out, ")");
    int code = cooper_check(ctx, text);
    require(code >= 0, cooper_last_error());
    return code == COOPER_SAT;
}

static cooper_term terms[CUBES + TESTS], indexes[PERMUTATIONS][3];

static void start_handles(void) {
    start_text();
    for (int i = 0; i < CUBES + TESTS; i++) {
        terms[i] = cooper_term_parse(ctx, cubes[i]);
        if (i < CUBES) terms[i] = cooper_term_apply(ctx, "not", &terms[i], 1);
    }
    for (int i = 0; i < 3 * PERMUTATIONS; i++)
        indexes[i / 3][i % 3] = cooper_term_parse(ctx, INDEXES[ORDERS[i / 3][i % 3]]);
}

static int by_handle(int cube, const int *visited) {
    cooper_term assumptions[VISITED * PERMUTATIONS + 1] = {terms[cube]};
    for (int i = 0; i < VISITED * PERMUTATIONS; i++) {
        cooper_term clause = terms[visited[i / PERMUTATIONS]];
        assumptions[i + 1] = cooper_term_substitute(ctx, clause, indexes[0], indexes[i % PERMUTATIONS], 3);
    }
    int code = cooper_term_check(ctx, assumptions, VISITED * PERMUTATIONS + 1);
    require(code >= 0, cooper_last_error());
    cooper_term_release_all(ctx, assumptions + 1, VISITED * PERMUTATIONS);
    return code == COOPER_SAT;
}

/* The functions of Z3 that the test needs. All its objects are pointers. */
static struct {
    void *(*mk_config)(void), *(*mk_context)(void *), *(*mk_simple_solver)(void *);
    void *(*parse_smtlib2_string)(void *, const char *, unsigned, void *, void *, unsigned, void *, void *);
    void *(*ast_vector_get)(void *, void *, unsigned), *(*get_app_arg)(void *, void *, unsigned);
    void *(*substitute)(void *, void *, unsigned, void **, void **);
    void (*ast_vector_inc_ref)(void *, void *), (*solver_inc_ref)(void *, void *), (*solver_push)(void *, void *);
    void (*solver_pop)(void *, void *, unsigned), (*solver_assert)(void *, void *, void *);
    int (*solver_check)(void *, void *);
    void *context, *solver, *terms[CUBES + TESTS], *indexes[PERMUTATIONS][3];
} z3;

static void find(void *library, const char *name, void *place) {
    void *function = dlsym(library, name);
    require(function != NULL, "that library is not Z3");
    memcpy(place, &function, sizeof function);
}

static int load_z3(void) {
    void *library = dlopen(getenv("Z3_LIBRARY") ? getenv("Z3_LIBRARY") : "libz3.so", RTLD_NOW);
    if (library == NULL) return 0;
#define FIND(name) find(library, "Z3_" #name, &z3.name)
    FIND(mk_config), FIND(mk_context), FIND(mk_simple_solver), FIND(parse_smtlib2_string);
    FIND(ast_vector_get), FIND(get_app_arg), FIND(substitute), FIND(ast_vector_inc_ref), FIND(solver_inc_ref);
    FIND(solver_push), FIND(solver_pop), FIND(solver_assert), FIND(solver_check);
    return 1;
}

static void start_z3(void) {
    static char script[(CUBES + TESTS + 1) * (TEXT + 16)];
    char *out = stpcpy(script, DECLARATIONS);
    for (int i = 0; i < CUBES + TESTS; i++)
        out += sprintf(out, i < CUBES ? "(assert (not %s))" : "(assert %s)", cubes[i]);
    strcpy(out, "(assert (distinct z0 z1 z2))");
    z3.context = z3.mk_context(z3.mk_config());
    void *all = z3.parse_smtlib2_string(z3.context, script, 0, NULL, NULL, 0, NULL, NULL);
    z3.ast_vector_inc_ref(z3.context, all);
    for (int i = 0; i < CUBES + TESTS; i++) z3.terms[i] = z3.ast_vector_get(z3.context, all, (unsigned)i);
    void *distinct = z3.ast_vector_get(z3.context, all, CUBES + TESTS);
    for (int i = 0; i < 3 * PERMUTATIONS; i++)
        z3.indexes[i / 3][i % 3] = z3.get_app_arg(z3.context, distinct, (unsigned)ORDERS[i / 3][i % 3]);
    z3.solver = z3.mk_simple_solver(z3.context);
    z3.solver_inc_ref(z3.context, z3.solver);
    z3.solver_assert(z3.context, z3.solver, distinct);
}

static int by_z3(int cube, const int *visited) {
    z3.solver_push(z3.context, z3.solver);
    z3.solver_assert(z3.context, z3.solver, z3.terms[cube]);
    for (int i = 0; i < VISITED * PERMUTATIONS; i++) {
        void *clause = z3.terms[visited[i / PERMUTATIONS]];
        z3.solver_assert(z3.context, z3.solver,
                         z3.substitute(z3.context, clause, 3, z3.indexes[0], z3.indexes[i % PERMUTATIONS]));
    }
    int answer = z3.solver_check(z3.context, z3.solver);
    z3.solver_pop(z3.context, z3.solver, 1);
    return answer == 1;
}

/* The processor time of this process. */
static double microseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return time.tv_sec * 1e6 + time.tv_nsec / 1e3;
}

/* Prints the mean time of a search's first test, and of all its tests. The first way sets the answers and the scale. */
static void measure(Way way) {
    static char expected[SEARCHES][TESTS];
    static double scale[2];
    unsigned long long seed = 2;
    double times[2] = {0, 0};
    int visited[CUBES], new_cubes = 0;
    for (int i = 0; i < CUBES; i++) visited[i] = i;
    for (int search = 0; search < SEARCHES; search++) {
        way.start();
        for (int test = 0; test < TESTS; test++) {
            for (int i = 0; i < VISITED; i++) {
                int other = i + below(&seed, CUBES - i), cube = visited[other];
                visited[other] = visited[i];
                visited[i] = cube;
            }
            double start = microseconds();
            int is_new = way.is_new(CUBES + test, visited);
            double time = microseconds() - start;
            times[0] += test ? 0 : time / SEARCHES;
            times[1] += time / (SEARCHES * TESTS);
            if (!scale[0]) expected[search][test] = (char)is_new;
            require(expected[search][test] == is_new, "the answers differ");
            new_cubes += is_new;
        }
    }
    if (!scale[0]) memcpy(scale, times, sizeof scale);
    printf("  %-10s %8.0f us (%4.1f) %8.0f us (%4.1f) %9d\n", way.name, times[0], times[0] / scale[0], times[1],
           times[1] / scale[1], new_cubes);
}

int main(void) {
    unsigned long long seed = 1;
    for (int i = 0; i < CUBES + TESTS; i++) write_cube(cubes[i], i < CUBES ? 3 : 5, &seed);
    printf("Fixpoint tests against %d cubes under %d permutations\n", VISITED, PERMUTATIONS);
    printf("  %-10s %18s %18s %9s\n", "", "first test", "mean of all", "new cubes");
    measure((Way){"by handle", start_handles, by_handle});
    measure((Way){"by text", start_text, by_text});
    if (load_z3()) measure((Way){"Z3's terms", start_z3, by_z3});
    else puts("Z3 is not found: set Z3_LIBRARY to the path of libz3.so");
    cooper_ctx_free(ctx);
    return 0;
}
