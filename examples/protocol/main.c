/* The command line. */
#include <errno.h>

#include "protocol.h"

static const char usage[] =
    "usage: protocol [--timeout SECONDS] [--certificate FILE] [--dot FILE] [--stats] MODEL\n"
    "\n"
    "Checks a protocol in Cubicle's language (.cub) or MCMT's (.in), for any number of processes; `-` reads standard\n"
    "input. Prints\n"
    "  safe     and an inductive invariant,\n"
    "  unsafe   and a trace, one step and what it changes a line, or\n"
    "  unknown  if a limit is reached, or no trace replays.\n"
    "--certificate FILE  after safe, writes an SMT-LIB script whose checks are all unsat if the proof is right\n"
    "--dot FILE          writes the search graph for Graphviz, whatever the answer\n"
    "--stats             prints counters on standard error\n"
    "A FILE of `-` is standard output, after the answer.\n"
    "Exit status: 0 answered, 1 bad input, 2 bad usage, 3 unknown.\n";

static const char *certificate, *graph, *wants_stats;

static bool is_mcmt(Source source) {
    const char *dot = strrchr(source.path, '.');
    char first = source.text[strspn(source.text, " \t\n\f\v")];
    return first == ':' || first == ';' || (dot && !strcmp(dot, ".in"));
}

static void check_output(const char *path, const char *model_path, const char *option) {
    if (path && !*path) refuse_usage("a file must follow ", option);
    if (path && strcmp(path, "-") && !strcmp(path, model_path))
        refuse_usage("this would overwrite the model: ", option);
}

static bool write_to(const char *path, void (*write)(FILE *, Nodes)) {
    FILE *file = strcmp(path, "-") ? fopen(path, "w") : stdout;
    if (file) write(file, present_nodes());
    if (file && !(ferror(file) | (file == stdout ? fflush(file) : fclose(file)))) return true;
    fprintf(stderr, "protocol: cannot write %s: %s\n", path, strerror(errno));
    return false;
}

/* Writes what was asked for besides the answer. A run that gives up gets here on its way out. */
static bool write_extras(void) {
    static bool is_done;
    if (is_done) return true;
    is_done = true;
    if (wants_stats) print_stats();
    return !graph || write_to(graph, write_graph);
}

static void write_extras_at_exit(void) { write_extras(); }

int main(int argc, char **argv) {
    const Option options[] = {
        {"--certificate", &certificate, false}, {"--dot", &graph, false}, {"--stats", &wants_stats, true}, {0}};
    const char *path = read_command_line(argc, argv, "protocol", usage, options);
    check_output(certificate, path, "--certificate");
    check_output(graph, path, "--dot");
    start_model(read_source(path));
    if (is_mcmt(model.source)) read_mcmt();
    else read_cubicle();
    finish_model();
    before_giving_up(clear_progress);
    atexit(write_extras_at_exit);
    const Search *search = decide();
    clear_progress();
    for (int i = 0; i < model.hints.size; i++)
        if (model.hints.at[i].is_false)
            fprintf(stderr, "%s:%d: a run violates this invariant, so it is not used\n", path, model.hints.at[i].line);
    if (search->verdict == SAFE) print_proof(present_nodes());
    else printf("unsafe\n%s", search->trace.at);
    int status = finish();
    bool is_written = search->verdict != SAFE || !certificate || write_to(certificate, write_certificate);
    return write_extras() && is_written ? status : EXIT_FAILURE;
}
