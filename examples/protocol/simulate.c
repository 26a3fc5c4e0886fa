/* Running an instance on concrete values. This only guides the search: no verdict rests on it. */
#include "protocol.h"

/* A step that computes a larger number is not taken. Products of two such numbers fit a Number. */
#define LARGEST_VALUE (1 << 30)

enum { MAX_REPAIRS = 30 };

static const Layout *layout;
static Value *state;
static bool is_out_of_range;
static uint64_t randomness = 1;

/* The finalizer of SplitMix64. */
static unsigned draw(uint64_t *source, unsigned bound) {
    uint64_t bits = *source += 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    return (unsigned)((bits >> 32) * bound >> 32);
}

unsigned random_below(unsigned bound) { return draw(&randomness, bound); }

static int cell_count(int processes, const Variable *variable) {
    int count = 1;
    for (int i = 0; i < variable->arity; i++) count *= processes;
    return count;
}

Layout layout_for(int processes) {
    Layout result = {processes, 0, allocate((size_t)model.variables.size + 1, sizeof(int))};
    for (int i = 0; i < model.variables.size; i++) {
        result.starts[i] = result.size;
        result.size += cell_count(processes, model.variables.at[i]);
    }
    result.starts[model.variables.size] = result.size;
    return result;
}

int place_of(const Layout *of, const Variable *variable, const signed char *processes) {
    int place = 0;
    for (int i = 0; i < variable->arity; i++) place = place * of->processes + processes[i];
    return of->starts[variable->id] + place;
}

bool next_indexes(signed char *indexes, int arity, int processes) {
    while (arity > 0 && ++indexes[arity - 1] == processes) indexes[--arity] = 0;
    return arity > 0;
}

static inline Value *cell_of(const Tree *read, const Binding *binding) {
    int place = 0;
    for (int i = 0; i < read->variable->arity; i++) place = place * layout->processes + binding->at[read->slots[i]];
    return &state[layout->starts[read->variable->id] + place];
}

static Number small(Number value) {
    if (llabs(value) <= LARGEST_VALUE) return value;
    is_out_of_range = true;
    return 0;
}

static bool holds(const Tree *formula, Binding *binding);
static Number compute(const Tree *term, Binding *binding);

static inline Number evaluate(const Tree *term, Binding *binding) {
    if (term->op == READ) return *cell_of(term, binding);
    return term->op == NUMBER && term->sort->kind != REAL ? small(term->numerator) : compute(term, binding);
}

static Number compute(const Tree *term, Binding *binding) {
    if (term->op == ITE) return evaluate(term->args[holds(term->args[0], binding) ? 1 : 2], binding);
    if (term->op == SUM) return small(evaluate(term->args[0], binding) + evaluate(term->args[1], binding));
    bool is_widened = term->sort->kind == REAL && (term->op == NUMBER || term->args[0]->sort->kind != REAL);
    Number value = term->op == NUMBER ? 1 : evaluate(term->args[0], binding);
    value = small(value * small(term->numerator)) * (is_widened ? small(model.unit) : 1);
    if (term->denominator == 1) return small(value);
    is_out_of_range |= value % term->denominator != 0;
    return small(value / term->denominator);
}

static inline bool compares(const Tree *comparison, Binding *binding) {
    Number difference = evaluate(comparison->args[0], binding) - evaluate(comparison->args[1], binding);
    return comparison->relation >> ((difference >= 0) + (difference > 0)) & 1;
}

static bool holds(const Tree *formula, Binding *binding) {
    bool is_all = formula->op == AND || formula->op == FORALL;
    switch (formula->op) {
    case COMPARE: return compares(formula, binding);
    case SAME: return binding->at[formula->slots[0]] == binding->at[formula->slots[1]];
    case NOT: return !holds(formula->args[0], binding);
    case AND:
    case OR:
        for (int i = 0; i < formula->count; i++)
            if (holds(formula->args[i], binding) != is_all) return !is_all;
        return is_all;
    default: {
        Binding inner = *binding;
        for (signed char p = 0; p < layout->processes; p++) {
            inner.at[formula->slots[0]] = p;
            if (holds(formula->args[0], &inner) != is_all) return !is_all;
        }
        return is_all;
    }
    }
}

bool holds_in(const Layout *of, Value *values, const Tree *formula) {
    layout = of, state = values;
    return holds(formula, &(Binding){{0}});
}

/* Few values are drawn, so that they often coincide. */
static Value draw_value(const Sort *sort, uint64_t *source) {
    unsigned processes = (unsigned)layout->processes;
    if (is_finite(sort)) return (Value)small(sort->low + draw(source, (unsigned)(sort->high - sort->low) + 1));
    if (sort->kind == PROCESS)
        return model.size || draw(source, 8) ? state[draw(source, processes)] : state[processes - 1] + 1;
    if (sort->kind == ABSTRACT) return (Value)draw(source, 3);
    Number value = draw(source, 8) ? (Number)draw(source, processes + 3) : (Number)draw(source, 16) - 4;
    if (sort->kind == REAL) return (Value)small(value * (draw(source, 4) ? small(model.unit) / 2 : 1));
    if (sort->has_low) value = sort->low + llabs(value);
    return (Value)small(sort->has_high && value > sort->high ? sort->high : value);
}

static void repair_comparison(const Tree *comparison, unsigned relation, Binding *binding) {
    int side = random_below(4) == 0;
    if (comparison->args[side]->op == NUMBER || comparison->args[side]->variable == model.identity) side = !side;
    const Tree *target = comparison->args[side];
    bool is_plain = target->op == READ;
    while (target->count)
        target = target->args[target->op == ITE ? 1 + random_below(2) : random_below((unsigned)target->count)];
    if (target->op != READ || target->variable == model.identity) return;
    Value *cell = cell_of(target, binding);
    Number other = evaluate(comparison->args[!side], binding), distance = 1 + random_below(3);
    if (side) relation = converse(relation);
    if (!is_plain || relation == UNEQUAL || (relation != EQUAL && random_below(2)))
        *cell = draw_value(target->sort, &randomness);
    else if (relation == EQUAL || ((relation & EQUAL) && random_below(2))) *cell = (Value)other;
    else *cell = (Value)small(relation & LESS ? other - distance : other + distance);
}

/* Changes cells so that `formula` is likelier to be `wanted`. */
static void repair(const Tree *formula, bool wanted, Binding binding) {
    if (holds(formula, &binding) == wanted || formula->op == SAME) return;
    if (formula->op == COMPARE) {
        repair_comparison(formula, wanted ? formula->relation : formula->relation ^ ANY_SIGN, &binding);
    } else if (formula->op == NOT) {
        repair(formula->args[0], !wanted, binding);
    } else {
        bool is_quantifier = formula->op == FORALL || formula->op == EXISTS;
        bool needs_all = (formula->op == AND || formula->op == FORALL) == wanted;
        int count = is_quantifier ? layout->processes : formula->count, one = (int)random_below((unsigned)count);
        for (int i = 0; i < count; i++) {
            if (is_quantifier) binding.at[formula->slots[0]] = (signed char)i;
            if (needs_all || i == one) repair(formula->args[is_quantifier ? 0 : i], wanted, binding);
        }
    }
}

bool draw_initial(const Layout *of, Value *values) {
    layout = of, state = values;
    bool varies = model.computes_with_indexes && !model.size;
    Value next = varies ? (Value)random_below(3) - !model.process.has_low : 1;
    for (int p = 0; p < layout->processes; p++, next += 1 + (varies && !random_below(4))) state[p] = next;
    for (int i = 1; i < model.variables.size; i++) {
        const Variable *variable = model.variables.at[i];
        for (int k = 0; k < cell_count(layout->processes, variable); k++)
            state[layout->starts[i] + k] = variable->role == INPUT ? 0 : draw_value(variable->sort, &randomness);
    }
    for (int i = 0; i < MAX_REPAIRS; i++) {
        is_out_of_range = false;
        stats.sampling += 4 * layout->size;
        if (holds(model.initial, &(Binding){{0}})) return !is_out_of_range;
        repair(model.initial, true, (Binding){{0}});
    }
    return false;
}

static void set_inputs(const Step *step, bool is_drawn) {
    uint64_t source = step->seed;
    for (int i = 0; i < step->transition->inputs.size; i++) {
        const Variable *input = step->transition->inputs.at[i];
        state[layout->starts[input->id]] = is_drawn ? draw_value(input->sort, &source) : 0;
    }
}

/* Some cell of a finite variable has one of these values. */
typedef struct { int variable; unsigned values; } Demand;

typedef struct {
    Trees levels[MAX_PARAMETERS + 1]; /* the conjuncts of a guard, by how many parameters they need */
    LIST(Demand) demands;
} Plan;

static void add_demand(Plan *plan, const Tree *conjunct) {
    if (conjunct->op != COMPARE || conjunct->args[0]->op != READ || conjunct->args[1]->op != NUMBER) return;
    const Variable *variable = conjunct->args[0]->variable;
    Demand demand = {variable->id, 0};
    if (!is_finite(variable->sort) || variable->role == INPUT) return;
    for (Number value = variable->sort->low; value <= variable->sort->high; value++)
        if (conjunct->relation & sign_of(value - conjunct->args[1]->numerator))
            demand.values |= 1u << (value & (MAX_VALUES - 1));
    PUSH(plan->demands, demand);
}

/* By transition. */
static const Plan *all_plans(void) {
    static Plan *plans;
    if (!plans) {
        plans = allocate((size_t)model.transitions.size, sizeof *plans);
        for (int t = 0; t < model.transitions.size; t++) {
            const Tree *guard = model.transitions.at[t].guard;
            for (int i = 0; i < (guard->op == AND ? guard->count : 1); i++) {
                const Tree *conjunct = guard->op == AND ? guard->args[i] : guard;
                int level = model.transitions.at[t].parameters;
                while (level && !uses_slot(conjunct, level - 1)) level--;
                PUSH(plans[t].levels[level], conjunct);
                add_demand(&plans[t], conjunct);
            }
        }
    }
    return plans;
}

int list_candidates(const Layout *of, const Value *values, int *transitions) {
    static unsigned *present; /* by variable, the values of its cells, modulo MAX_VALUES */
    int count = 0;
    if (!present) present = allocate((size_t)model.variables.size, sizeof *present);
    for (int i = 0, place = 0; i < model.variables.size; i++) {
        unsigned bits = 0;
        while (place < of->starts[i + 1]) bits |= 1u << (values[place++] & (MAX_VALUES - 1));
        present[i] = bits;
    }
    const Plan *plans = all_plans();
    for (int t = 0; t < model.transitions.size; t++) {
        bool is_met = true;
        for (int i = 0; i < plans[t].demands.size; i++)
            is_met &= (present[plans[t].demands.at[i].variable] & plans[t].demands.at[i].values) != 0;
        transitions[count] = t;
        count += is_met;
    }
    stats.sampling += of->size / 6 + model.transitions.size / 2;
    return count;
}

static bool choose_parameters(const Plan *plan, int count, int chosen, unsigned taken, Binding *binding) {
    Trees tests = plan->levels[chosen];
    for (int i = 0; i < tests.size; i++) {
        stats.sampling++;
        if (!(tests.at[i]->op == COMPARE ? compares(tests.at[i], binding) : holds(tests.at[i], binding))) return false;
    }
    if (chosen == count) return true;
    for (int i = 0, process = (int)random_below((unsigned)layout->processes); i < layout->processes; i++) {
        if (++process == layout->processes) process = 0;
        binding->at[chosen] = (signed char)process;
        if (!(taken >> process & 1) && choose_parameters(plan, count, chosen + 1, taken | 1u << process, binding))
            return true;
    }
    return false;
}

bool draw_step(const Layout *of, Value *values, Step *step) {
    const Transition *transition = step->transition;
    const Plan *plan = &all_plans()[transition - model.transitions.at];
    Binding binding = {{0}};
    layout = of, state = values;
    stats.sampling += 3;
    if (transition->inputs.size) step->seed = random_below(~0u), set_inputs(step, true);
    bool is_enabled = choose_parameters(plan, transition->parameters, 0, 0, &binding);
    if (is_enabled) memcpy(step->parameters, binding.at, MAX_PARAMETERS);
    if (transition->inputs.size) set_inputs(step, false);
    return is_enabled;
}

bool take_step(const Layout *of, Value *values, const Step *step) {
    static LIST(Value) written;
    const Transition *transition = step->transition;
    Binding binding = {{0}};
    layout = of, state = values;
    is_out_of_range = false;
    written.size = 0;
    memcpy(binding.at, step->parameters, MAX_PARAMETERS);
    set_inputs(step, true);
    bool is_enabled = holds(transition->guard, &binding);
    for (int i = 0; is_enabled && i < transition->written.size; i++) {
        const Variable *variable = transition->written.at[i];
        signed char *indexes = memset(binding.at + FIRST_BOUND, 0, MAX_ARITY);
        do {
            Value value = (Value)evaluate(transition->updates[variable->id], &binding);
            PUSH(written, value);
        } while (next_indexes(indexes, variable->arity, layout->processes));
    }
    set_inputs(step, false);
    stats.sampling += 10 + written.size;
    if (!is_enabled || is_out_of_range) return false;
    for (int i = 0, next = 0; i < transition->written.size; i++) {
        const Variable *variable = transition->written.at[i];
        for (int k = 0; k < cell_count(layout->processes, variable); k++)
            state[layout->starts[variable->id] + k] = written.at[next++];
    }
    return true;
}
