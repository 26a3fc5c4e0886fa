/* The command line, the deadline and the ways in which a run ends. */
#include <stdarg.h>
#include <time.h>

#include "common.h"

static const char *program, *usage, *last_words;
static void (*last_action)(void);
static double timeout;
static time_t start;

void refuse_usage(const char *problem, const char *argument) {
    fprintf(stderr, "%s: %s%s\n%s", program, problem, argument, usage);
    exit(EXIT_BAD_USAGE);
}

void refuse_input(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    exit(EXIT_BAD_INPUT);
}

/* Whether the argument at `*argv` is `option`. If so, sets its value, and moves to the last argument that it takes. */
static bool read_option(char ***argv, Option option) {
    size_t length = strlen(option.name);
    if (strncmp(**argv, option.name, length)) return false;
    const char *rest = **argv + length;
    if (*rest && (*rest != '=' || option.is_flag)) return false;
    *option.value = *rest ? rest + 1 : option.is_flag || !(*argv)[1] ? "" : *++*argv;
    return true;
}

const char *read_command_line(int argc, char **argv, const char *name, const char *help, const Option *options) {
    const char *path = NULL, *seconds = NULL;
    char *end;
    program = name;
    usage = help;
    for (char **last = argv + argc; ++argv < last;) {
        const Option *option = options;
        while (option->name && !read_option(&argv, *option)) option++;
        if (option->name || read_option(&argv, (Option){"--timeout", &seconds, false})) continue;
        if (!strcmp(*argv, "--help") || !strcmp(*argv, "-h")) exit(fputs(usage, stdout) == EOF);
        if ((*argv)[0] == '-' && (*argv)[1]) refuse_usage("unknown option ", *argv);
        if (path) refuse_usage("more than one file: ", *argv);
        path = *argv;
    }
    if (seconds && (!((timeout = strtod(seconds, &end)) > 0 && timeout <= 1e9) || *end))
        refuse_usage("--timeout takes a positive number of seconds: ", seconds);
    if (!path) refuse_usage("no file given", "");
    start = time(NULL);
    return path;
}

void set_last_words(const char *lines) { last_words = lines; }

void before_giving_up(void (*action)(void)) { last_action = action; }

void give_up(const char *reason) {
    if (last_action) last_action();
    fputs(last_words ? last_words : "unknown\n", stdout);
    fprintf(stderr, "%s: %s\n", program, reason);
    exit(last_words ? EXIT_SUCCESS : EXIT_UNKNOWN);
}

/* C99 has a fine clock for processor time, and a wall clock in whole seconds. Each is a lower bound. */
static double time_left(void) {
    double processor = (double)clock() / CLOCKS_PER_SEC, wall = difftime(time(NULL), start) - 1;
    double left = timeout - (processor > wall ? processor : wall);
    if (left <= 0) give_up("time limit reached");
    return left;
}

void spend(int steps) {
    /* A step takes a microsecond at most. */
    enum { STEPS_PER_LOOK = 20000 };
    static long since_last_look;
    if (timeout > 0 && (since_last_look += steps) > STEPS_PER_LOOK) {
        since_last_look = 0;
        time_left();
    }
}

cooper_ctx *timed(cooper_ctx *ctx) {
    if (timeout > 0) {
        char milliseconds[32];
        sprintf(milliseconds, "%lld", (long long)(1000 * time_left()) + 1);
        cooper_set_option(ctx, "timeout", milliseconds);
    }
    return ctx;
}

int finish(void) {
    if (fflush(stdout) != EOF && !ferror(stdout)) return EXIT_SUCCESS;
    fprintf(stderr, "%s: ", program);
    perror("cannot write the answer");
    return EXIT_FAILURE;
}
