/* The invariant, in Cubicle's notation and the model's names, and the search graph. */
#include "protocol.h"

bool is_lemma(const Node *node) { return node->is_needed && (node->origin == EXACT || node->origin == CONJECTURE); }

/* A name for process `slot` that the model does not use. */
static void put_process(Text *text, int slot) {
    static Text prefix;
    for (bool is_taken = !prefix.size; is_taken;) {
        put(&prefix, "p");
        is_taken = false;
        for (int i = 0; i < model.variables.size; i++) {
            const char *name = model.variables.at[i]->name;
            is_taken |= !strncmp(name, prefix.at, prefix.size) && name[prefix.size] >= '1' && name[prefix.size] <= '9';
        }
    }
    put(text, "%s%d", prefix.at, slot + 1);
}

static void put_number(Text *text, const Tree *tree) {
    char digits[32];
    const Sort *sort = tree->sort;
    bool is_named = sort->kind == ENUMERATION && tree->numerator >= 0 && tree->numerator <= sort->high;
    sprintf(digits, sort->kind == REAL ? "%lld.0" : "%lld", tree->numerator);
    if (sort->kind == BOOLEAN) put(text, tree->numerator ? "True" : "False");
    else put(text, "%s", is_named ? sort->constructors.at[tree->numerator] : digits);
}

/* Appends what literal_tree makes. */
static void put_tree(Text *text, const Tree *tree) {
    static const char *const relations[] = {"", " < ", " = ", " <= ", " > ", " <> ", " >= "};
    if (tree->op == NUMBER) {
        put_number(text, tree);
    } else if (tree->variable == model.identity) {
        put_process(text, tree->slots[0]);
    } else if (tree->op == READ) {
        put(text, "%s", tree->variable->name);
        for (int i = 0; i < tree->variable->arity; i++) put(text, i ? ", " : "["), put_process(text, tree->slots[i]);
        if (tree->variable->arity) put(text, "]");
    } else if (tree->op == MOD) {
        put(text, "(");
        put_tree(text, tree->args[0]);
        put(text, ") mod %lld", tree->args[1]->numerator);
    } else {
        static const char *const signs[] = {[SUM] = " + ", [AND] = " && ", [OR] = " || "};
        const char *sign = tree->op == COMPARE ? relations[tree->relation] : signs[tree->op];
        if (tree->op == SCALE && tree->numerator != 1) put_number(text, tree), put(text, " * ");
        put(text, tree->op == OR ? "(" : "");
        for (int i = 0; i < tree->count; i++) put(text, i ? sign : ""), put_tree(text, tree->args[i]);
        put(text, tree->op == OR ? ")" : "");
    }
}

static void put_literals(Text *text, const Cube *cube, const char *separator) {
    put(text, cube->size ? "" : "true");
    for (int i = 0; i < cube->size; i++) put(text, i ? separator : ""), put_tree(text, literal_tree(cube->literals[i]));
}

void print_proof(Nodes nodes) {
    Text text = {0};
    put(&text, "safe\n");
    for (int i = 0; i < model.hints.size; i++)
        if (model.hints.at[i].is_assumed)
            put(&text, "(* This rests on the invariant in line %d, which was assumed and not proved. *)\n",
                model.hints.at[i].line);
    for (int i = 0; i < nodes.size; i++) {
        if (!is_lemma(nodes.at[i])) continue;
        if (!nodes.at[i]->cube->size && !nodes.at[i]->cube->processes) put(&text, "(* No state is initial. *)\n");
        put(&text, "invariant (");
        for (int p = 0; p < nodes.at[i]->cube->processes; p++) put(&text, p ? " " : ""), put_process(&text, p);
        put(&text, ") { ");
        put_literals(&text, nodes.at[i]->cube, " && ");
        put(&text, " }\n");
    }
    fputs(text.at, stdout);
    free(text.at);
}

static void write_label(FILE *file, const char *label) {
    fputs("label=\"", file);
    for (; *label; label++)
        fprintf(file, *label == '\n' ? "\\n" : *label == '"' || *label == '\\' ? "\\%c" : "%c", *label);
    fputc('"', file);
}

void write_graph(FILE *file, Nodes nodes) {
    static const char *const shapes[] = {
        [GOAL] = "octagon", [EXACT] = "box", [CONJECTURE] = "ellipse", [GIVEN] = "note"};
    Text label = {0};
    fputs("digraph search {\n  rankdir=BT;\n", file);
    for (int i = 0; i < nodes.size; i++) {
        const Node *node = nodes.at[i];
        if (node->cube) put_literals(&label, node->cube, "\n");
        else put(&label, "unsafe");
        fprintf(file, "  n%d [shape=%s, color=%s, ", i, shapes[node->origin],
                node->is_refuted  ? "red"
                : node->is_needed ? "black"
                                  : "gray");
        write_label(file, label.at);
        label.size = 0;
        fputs("];\n", file);
        if (!node->parent) continue;
        const Transition *transition = node->step.transition;
        fprintf(file, "  n%d -> n%d [style=%s, ", i, node->parent->id, node->origin == EXACT ? "solid" : "dashed");
        write_label(file, transition ? transition->name : "");
        fputs("];\n", file);
    }
    fputs("}\n", file);
    free(label.at);
}
