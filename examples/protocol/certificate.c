/*
 * An SMT-LIB script that checks a proof. It is made from the model as it was read and the lemmas, and knows nothing of
 * the search. Every name of the model gets a prefix, so none can clash with another or with one of SMT-LIB.
 */
#include "protocol.h"

static FILE *out;
static const Transition *stepping; /* if reads are of the state after this transition */
static const char *slot_prefix;    /* of the names of process variables */

static bool is_datatype(const Sort *sort) { return sort->kind == ENUMERATION && is_finite(sort); }

static void write_name(const char *prefix, const char *name) {
    fprintf(out, "|%s.", prefix);
    for (; *name; name++)
        fprintf(out, strchr("|\\%", *name) || (unsigned char)*name <= ' ' ? "%%%02x" : "%c", (unsigned char)*name);
    fputc('|', out);
}

static void write_variable(const Variable *variable, bool is_next) {
    char prefix[24];
    sprintf(prefix, "input%d", variable->id);
    write_name(variable->role == INPUT ? prefix : is_next ? "next" : "now", variable->name);
}

static void write_sort(const Sort *sort) {
    if (is_datatype(sort)) write_name("type", sort->name);
    else fputs(sort->kind == BOOLEAN ? "Bool" : sort->kind == REAL ? "Real" : "Int", out);
}

static void write_number(const Tree *tree) {
    const Sort *sort = tree->sort;
    Number size = llabs(tree->numerator);
    if (sort->kind == BOOLEAN) fputs(size ? "true" : "false", out);
    else if (is_datatype(sort)) write_name("value", sort->constructors.at[size]);
    else {
        fputs(tree->numerator < 0 ? "(- " : "", out);
        if (tree->denominator > 1) fprintf(out, "(/ %lld.0 %lld.0)", size, tree->denominator);
        else fprintf(out, sort->kind == REAL ? "%lld.0" : "%lld", size);
        fputs(tree->numerator < 0 ? ")" : "", out);
    }
}

static void write_tree(const Tree *tree);

static void write_read(const Tree *read) {
    const Variable *variable = read->variable;
    if (variable == model.identity) {
        fprintf(out, "%s%d", slot_prefix, read->slots[0]);
        return;
    }
    fputs(variable->arity ? "(" : "", out);
    write_variable(variable, stepping && stepping->updates[variable->id]);
    for (int i = 0; i < variable->arity; i++) fprintf(out, " %s%d", slot_prefix, read->slots[i]);
    fputs(variable->arity ? ")" : "", out);
}

static void write_quantifier(const Tree *tree) {
    int slot = tree->slots[0];
    fprintf(out, "(%s ((p%d Int)) (! (%s (process p%d) ", tree->op == FORALL ? "forall" : "exists", slot,
            tree->op == FORALL ? "=>" : "and", slot);
    write_tree(tree->args[0]);
    fprintf(out, ") :pattern ((process p%d))))", slot);
}

static void write_scale(const Tree *tree) {
    bool is_widened = tree->sort->kind == REAL && tree->args[0]->sort->kind != REAL;
    fputs("(* ", out);
    write_number(tree);
    fputs(is_widened ? " (to_real " : " ", out);
    write_tree(tree->args[0]);
    fputs(is_widened ? "))" : ")", out);
}

static void write_tree(const Tree *tree) {
    static const char *const relations[] = {"", "<", "=", "<=", ">", "distinct", ">="};
    static const char *const heads[] = {[SUM] = "+",   [MOD] = "mod", [ITE] = "ite",
                                        [NOT] = "not", [AND] = "and", [OR] = "or"};
    if (tree->op == NUMBER) write_number(tree);
    else if (tree->op == READ) write_read(tree);
    else if (tree->op == SCALE) write_scale(tree);
    else if (tree->op == SAME) fprintf(out, "(= %s%d %s%d)", slot_prefix, tree->slots[0], slot_prefix, tree->slots[1]);
    else if (tree->op == FORALL || tree->op == EXISTS) write_quantifier(tree);
    else if (!tree->count) fputs(tree->op == AND ? "true" : "false", out);
    else {
        fprintf(out, "(%s", tree->op == COMPARE ? relations[tree->relation] : heads[tree->op]);
        for (int i = 0; i < tree->count; i++) fputc(' ', out), write_tree(tree->args[i]);
        fputc(')', out);
    }
}

static void write_assertion(const Tree *formula) {
    fputs("(assert ", out);
    write_tree(formula);
    fputs(")\n", out);
}

/* That `count` variables are distinct processes, as conjuncts. */
static void write_processes(int count) {
    for (int p = 0; p < count; p++) fprintf(out, " (process %s%d)", slot_prefix, p);
    for (int p = 0; p < count && count > 1; p++)
        fprintf(out, "%s %s%d%s", p ? "" : " (distinct", slot_prefix, p, p + 1 < count ? "" : ")");
}

static void write_cube(const Cube *cube) {
    fputs("(and true true", out);
    write_processes(cube->processes);
    for (int i = 0; i < cube->size; i++) fputc(' ', out), write_tree(literal_tree(cube->literals[i]));
    fputc(')', out);
}

static void write_lemma(const Cube *cube) {
    fputs(cube->processes ? "  (forall (" : "  ", out);
    for (int p = 0; p < cube->processes; p++) fprintf(out, "%s(p%d Int)", p ? " " : "", p);
    fputs(cube->processes ? ") (! (not " : "(not ", out);
    write_cube(cube);
    fputs(cube->processes ? ") :pattern (" : ")", out);
    for (int p = 0; p < cube->processes; p++) fprintf(out, "%s(process p%d)", p ? " " : "", p);
    fputs(cube->processes ? ")))\n" : "\n", out);
}

static bool is_changed(const Cube *cube) {
    for (int i = 0; i < cube->size; i++)
        for (int k = 0; k < cube->literals[i].atom->size; k++)
            if (stepping->updates[cube->literals[i].atom->summands[k].cell->variable->id]) return true;
    return false;
}

/* Checks that no lemma fails at the witnesses. A lemma about variables that a step does not write stays as it is. */
static void write_check(Nodes nodes) {
    slot_prefix = "witness";
    fputs("(assert (or false false", out);
    for (int i = 0; i < nodes.size; i++)
        if (is_lemma(nodes.at[i]) && (!stepping || is_changed(nodes.at[i]->cube)))
            fputs("\n  ", out), write_cube(nodes.at[i]->cube);
    fputs("\n))\n(check-sat)\n(pop 1)\n", out);
    slot_prefix = "p";
}

static void write_declaration(const Variable *variable) {
    fputs("(declare-fun ", out);
    write_variable(variable, false);
    fputs(" (", out);
    for (int i = 0; i < variable->arity; i++) fputs(i ? " Int" : "Int", out);
    fputs(") ", out);
    write_sort(variable->sort);
    fputs(")\n", out);
}

static void write_signature(Nodes nodes) {
    for (int i = 0; i < model.sorts.size; i++) {
        const Sort *sort = model.sorts.at[i];
        if (!is_datatype(sort)) continue;
        fputs("(declare-datatype ", out);
        write_sort(sort);
        for (int k = 0; k < sort->constructors.size; k++) {
            fputs(k ? " (" : " ((", out);
            write_name("value", sort->constructors.at[k]);
            fputc(')', out);
        }
        fputs("))\n", out);
    }
    for (int i = 1; i < model.variables.size; i++) write_declaration(model.variables.at[i]);
    fputs("; The processes are some integers, and there is at least one.\n(declare-fun process (Int) Bool)\n", out);
    int witnesses = 1;
    for (int i = 0; i < nodes.size; i++)
        if (is_lemma(nodes.at[i]) && nodes.at[i]->cube->processes > witnesses) witnesses = nodes.at[i]->cube->processes;
    for (int p = 0; p < witnesses; p++) fprintf(out, "(declare-const witness%d Int)\n", p);
    fputs("(assert (process witness0))\n", out);
    for (int p = 1; p <= model.size; p++) fprintf(out, "(assert (process %d))\n", p);
}

static void write_transition(const Transition *transition, Nodes nodes) {
    fprintf(out, "; %s keeps the invariant.\n(push 1)\n", transition->name);
    for (int p = 0; p < transition->parameters; p++) fprintf(out, "(declare-const p%d Int)\n", p);
    fputs("(assert (and true true", out);
    write_processes(transition->parameters);
    fputs("))\n", out);
    write_assertion(transition->guard);
    for (int i = 0; i < transition->written.size; i++) {
        const Variable *variable = transition->written.at[i];
        fputs("(define-fun ", out);
        write_variable(variable, true);
        fputs(" (", out);
        for (int k = 0; k < variable->arity; k++) fprintf(out, "%s(p%d Int)", k ? " " : "", FIRST_BOUND + k);
        fputs(") ", out);
        write_sort(variable->sort);
        fputc(' ', out);
        write_tree(transition->updates[variable->id]);
        fputs(")\n", out);
    }
    stepping = transition;
    write_check(nodes);
    stepping = NULL;
}

void write_certificate(FILE *file, Nodes nodes) {
    out = file;
    slot_prefix = "p";
    fputs("; The protocol is safe if every check is unsat.\n(set-logic ALL)\n", out);
    write_signature(nodes);
    fputs("; The ranges and the axioms hold in every state.\n", out);
    write_assertion(model.always);
    for (int i = 0; i < model.hints.size; i++) {
        if (!model.hints.at[i].is_assumed) continue;
        fprintf(out, "; The invariant in line %d is assumed and not proved.\n", model.hints.at[i].line);
        write_assertion(negation(model.hints.at[i].formula));
    }
    fputs("; The initial states satisfy the invariant.\n(push 1)\n", out);
    write_assertion(model.initial);
    write_check(nodes);
    fputs("; The invariant.\n(assert (and true true\n", out);
    for (int i = 0; i < nodes.size; i++)
        if (is_lemma(nodes.at[i])) write_lemma(nodes.at[i]->cube);
    fputs("))\n; It rules out the unsafe states.\n(push 1)\n", out);
    write_assertion(model.any_bad);
    fputs("(check-sat)\n(pop 1)\n", out);
    for (int i = 0; i < model.transitions.size; i++) write_transition(&model.transitions.at[i], nodes);
}
