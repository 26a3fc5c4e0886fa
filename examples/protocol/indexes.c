/*
 * Reads at an index that is not a process variable. A tree reads arrays at slots only, so a[t] is read at a new slot k,
 * and the formula around it says that k is t.
 */
#include "model.h"

int bind_slot(Scope *scope, Token place) {
    if (scope->free_slot == FIRST_BOUND + MAX_BOUND) fail(place, "too many process variables at");
    return scope->free_slot++;
}

int slot_for(Scope *scope, Token place, const Tree *index) {
    if (index->variable == model.identity) return index->slots[0];
    int slot = bind_slot(scope, place);
    PUSH(scope->indexes, comparison(place, process_in(slot), EQUAL, as_value(place, index, &model.process)));
    return slot;
}

const Tree *close_indexes(Scope *scope, int count, Operator op, const Tree *formula) {
    while (count-- > 0) {
        const Tree *equation = scope->indexes.at[--scope->indexes.size];
        formula = op == EXISTS ? both(equation, formula) : either(negation(equation), formula);
        formula = quantified(op, --scope->free_slot, 1, false, formula);
    }
    return formula;
}

const Tree *close_value(Scope *scope, int count, Token place, const Tree *value, Trees *guard) {
    if (!count) return value;
    const Tree *input = old_value(new_variable("read", value->sort, INPUT, 0));
    const Tree *definition = close_indexes(scope, count, EXISTS, comparison(place, input, EQUAL, value));
    for (int slot = FIRST_BOUND; slot < scope->free_slot; slot++)
        if (uses_slot(definition, slot))
            fail(place, "a computed index cannot be mixed with the index of the update in");
    PUSH(*guard, definition);
    return input;
}
