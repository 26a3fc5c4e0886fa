/* The command line. */
#include "reach.h"

static const char usage[] =
    "usage: reach [--timeout SECONDS] [--property N] FILE.vmt\n"
    "\n"
    "Checks the invariant properties of a VMT-LIB transition system; `-` reads standard input. Prints\n"
    "  safe     and an inductive invariant,\n"
    "  unsafe   and a trace, one state and its inputs a line, or\n"
    "  unknown  if a limit is reached.\n"
    "Of several properties, comments say which hold. --property N checks only the one with that number.\n"
    "Exit status: 0 answered, 1 bad input, 2 bad usage, 3 unknown.\n";

static void refuse(const char *problem, const char *argument) {
    fprintf(stderr, "reach: %s%s\n%s", problem, argument, usage);
    exit(EXIT_BAD_USAGE);
}

static double read_seconds(const char *argument) {
    char *end;
    double seconds = strtod(argument, &end);
    if (*end || !(seconds > 0 && seconds <= 1e9)) refuse("--timeout takes a positive number of seconds: ", argument);
    return seconds;
}

static const char *read_number(const char *argument) {
    if (!*argument || argument[strspn(argument, "0123456789")]) refuse("--property takes a number: ", argument);
    return argument;
}

int main(int argc, char **argv) {
    static System system;
    const char *path = NULL, *property = NULL;
    for (int i = 1; i < argc; i++) {
        const char *argument = argv[i];
        if (!strcmp(argument, "--help") || !strcmp(argument, "-h")) return fputs(usage, stdout) == EOF;
        if (!strcmp(argument, "--timeout")) set_timeout(read_seconds(++i < argc ? argv[i] : ""));
        else if (!strncmp(argument, "--timeout=", 10)) set_timeout(read_seconds(argument + 10));
        else if (!strcmp(argument, "--property")) property = read_number(++i < argc ? argv[i] : "");
        else if (!strncmp(argument, "--property=", 11)) property = read_number(argument + 11);
        else if (argument[0] == '-' && argument[1]) refuse("unknown option ", argument);
        else if (path) refuse("more than one file: ", argument);
        else path = argument;
    }
    if (!path) refuse("no file given", "");
    read_vmt(&system, path, property);
    load_system(&system);
    check_system(&system);
    cooper_ctx_free(system.initial);
    cooper_ctx_free(system.first);
    cooper_ctx_free(system.later);
    cooper_ctx_free(system.plain);
    if (fflush(stdout) == EOF || ferror(stdout)) {
        perror("reach: cannot write the answer");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
