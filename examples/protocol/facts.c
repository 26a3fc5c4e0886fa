/*
 * What the literals of one cube say at a glance: a filter that spares the library most questions.
 *
 * Equations between two cells put them into one class, at a fixed distance from its root. A cell that equals a number
 * is in the class of `zero`. The other differences are kept between roots, and are not combined.
 */
#include "protocol.h"

/* The sign of left - right + constant is one of `outcomes`. */
typedef struct { Cell *left, *right; Number constant; unsigned outcomes; } Gap;

static unsigned stamp;
static Cell zero;
static LIST(Gap) gaps;
static int orderings;
static bool has_long_sum;

/* The root of the class of `cell`, which is `*offset` less than it. */
static Cell *root_of(Cell *cell, Number *offset) {
    if (cell->stamp != stamp) {
        cell->stamp = stamp;
        cell->parent = NULL;
        cell->has_process = cell->variable == model.identity;
        cell->process_offset = 0;
    }
    for (*offset = 0; cell->parent; cell = cell->parent) *offset = add(*offset, cell->offset);
    return cell;
}

static Gap gap_of(const Atom *atom, unsigned outcomes) {
    Number left_offset, right_offset;
    Cell *left = root_of(atom->summands[0].cell, &left_offset);
    Cell *right = root_of(atom->size == 2 ? atom->summands[1].cell : &zero, &right_offset);
    Number constant = add(add(atom->constant, left_offset), -right_offset);
    return left->id <= right->id ? (Gap){left, right, constant, outcomes}
                                 : (Gap){right, left, -constant, converse(outcomes)};
}

/* Whether left - right + constant = 0 would make two processes one. */
static bool joins_processes(Gap gap) {
    return gap.left->has_process && gap.right->has_process &&
           gap.left->process_offset - gap.constant == gap.right->process_offset;
}

static bool merge(Gap gap) {
    if (gap.left == gap.right) return !gap.constant;
    if (joins_processes(gap)) return false;
    gap.left->parent = gap.right;
    gap.left->offset = -gap.constant;
    if (gap.left->has_process)
        gap.right->has_process = true, gap.right->process_offset = add(gap.left->process_offset, -gap.constant);
    return true;
}

/* The signs that e + shift can have, if e has one of `outcomes`. */
static unsigned shifted(unsigned outcomes, Number shift, bool is_whole) {
    if (shift < 0) return converse(shifted(converse(outcomes), -shift, is_whole));
    if (!shift) return outcomes;
    if (!(outcomes & LESS)) return GREATER;
    return outcomes == LESS && is_whole && shift == 1 ? LESS | EQUAL : ANY_SIGN;
}

static unsigned signs_of(const Atom *atom) {
    Gap gap = gap_of(atom, LESS);
    unsigned signs = gap.left == gap.right ? sign_of(gap.constant) : joins_processes(gap) ? UNEQUAL : ANY_SIGN;
    for (int i = 0; i < gaps.size; i++)
        if (gaps.at[i].left == gap.left && gaps.at[i].right == gap.right)
            signs &= shifted(gaps.at[i].outcomes, gap.constant - gaps.at[i].constant, !atom->is_real);
    return gap.outcomes == LESS ? signs : converse(signs);
}

unsigned outcomes_of(Atom *atom) {
    if (atom->stamp == stamp) return atom->known;
    atom->stamp = stamp;
    return atom->known = !atom->is_finite && atom->is_difference ? atom->all & signs_of(atom) : atom->all;
}

bool load_facts(const Cube *cube) {
    stamp++;
    zero.id = -1;
    gaps.size = orderings = 0;
    has_long_sum = false;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < cube->size; i++) {
            Literal literal = cube->literals[i];
            if (literal.atom->is_finite || !literal.atom->is_difference) {
                literal.atom->stamp = stamp;
                literal.atom->known = literal.outcomes;
                has_long_sum |= !literal.atom->is_finite;
            } else if (!pass && literal.outcomes == EQUAL) {
                if (!merge(gap_of(literal.atom, EQUAL))) return false;
            } else if (pass && literal.outcomes != EQUAL) {
                if (!(signs_of(literal.atom) & literal.outcomes)) return false;
                PUSH(gaps, gap_of(literal.atom, literal.outcomes));
                orderings += literal.outcomes != UNEQUAL;
            }
        }
    }
    return true;
}

bool is_tighter(Literal a, Literal b) {
    if (a.atom->is_finite || a.atom->modulus || b.atom->modulus || a.atom->size != b.atom->size) return false;
    for (int i = 0; i < a.atom->size; i++) {
        Summand x = a.atom->summands[i], y = b.atom->summands[i];
        if (x.cell != y.cell || x.coefficient != y.coefficient) return false;
    }
    return !(shifted(a.outcomes, b.atom->constant - a.atom->constant, !a.atom->is_real) & ~b.outcomes);
}

bool needs_arithmetic(void) { return has_long_sum || orderings > 1; }
