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

int main(int argc, char **argv) {
    static System system;
    const char *property = NULL;
    const Option options[] = {{"--property", &property, false}, {0}};
    const char *path = read_command_line(argc, argv, "reach", usage, options);
    if (property && (!*property || property[strspn(property, "0123456789")]))
        refuse_usage("--property takes a number: ", property);
    load_system(&system, path, property);
    check_system(&system);
    return finish();
}
