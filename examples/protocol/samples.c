/*
 * Reachable states of small instances, found by random walks.
 *
 * The question that is asked of them is whether one lies in a cube. So a literal has a column, with a bit for each
 * sample, and a cube is the intersection of a few columns. Values are stored by cell too, in blocks of 64 samples.
 */
#include "protocol.h"

/* What the samples and their columns may take. Beyond that, walks stop and columns are computed anew. */
#define MAX_SAMPLE_BYTES (250u << 20)
#define MAX_COLUMN_BYTES (100u << 20)

enum {
    BLOCK = 64,
    WALK_LENGTH = 48,  /* a walk starts from any sample, so it need not be long to get deep */
    FRESH_STARTS = 16  /* one walk in this many starts from a new initial state */
};

typedef struct { int parent; Step step; } Arrival;

typedef struct {
    Layout layout;
    int count;
    LIST(Value *) blocks;
    LIST(Arrival) arrivals;
    LIST(uint64_t) whole; /* a bit for each sample that is not partial */
    struct Seen { uint32_t hash; int sample; } *seen; /* open addressing; a hash is never 0 */
    size_t capacity;
    bool is_explored;
} Instance;

struct Column {
    int processes, filled, capacity; /* `filled` counts samples, and `capacity` words */
    unsigned outcomes;
    uint64_t *words;
    struct Column *next;
};

static Instance instances[MAX_PROCESSES + 1];
static LIST(struct Column *) columns;
static size_t sample_bytes, column_bytes;

const Layout *instance_layout(int processes) {
    if (!instances[processes].layout.starts) instances[processes].layout = layout_for(processes);
    return &instances[processes].layout;
}

void load_sample(int processes, int sample, Value *state) {
    const Instance *instance = &instances[processes];
    const Value *values = instance->blocks.at[sample / BLOCK] + sample % BLOCK;
    for (int i = 0; i < instance->layout.size; i++) state[i] = values[i * BLOCK];
}

static uint64_t hash_state(const Value *state, int size) {
    uint64_t hash = 0;
    for (int i = 0; i < size; i++)
        hash = (hash << 23 | hash >> 41) + (uint32_t)state[i] * 0x9E3779B97F4A7C15u + (hash >> 7);
    return (hash ^ hash >> 29) * 0xBF58476D1CE4E5B9u;
}

static bool is_sample(const Instance *instance, int sample, const Value *state) {
    const Value *values = instance->blocks.at[sample / BLOCK] + sample % BLOCK;
    for (int i = 0; i < instance->layout.size; i++)
        if (state[i] != values[i * BLOCK]) return false;
    return true;
}

static void grow_seen(Instance *instance) {
    struct Seen *old = instance->seen;
    size_t count = instance->capacity;
    instance->seen = allocate(instance->capacity = count ? 4 * count : 512, sizeof *old);
    for (size_t i = 0; i < count; i++) {
        size_t place = old[i].hash >> 1;
        while (old[i].hash && instance->seen[place & (instance->capacity - 1)].hash) place++;
        if (old[i].hash) instance->seen[place & (instance->capacity - 1)] = old[i];
    }
    free(old);
}

bool is_partial(int processes, int sample) {
    return !(instances[processes].whole.at[sample / BLOCK] >> sample % BLOCK & 1);
}

static void record_arrival(Instance *instance, int sample, int parent, const Step *step) {
    instance->arrivals.at[sample] = (Arrival){parent, step ? *step : (Step){0}};
    if (parent == INITIAL || (parent != DROPPED && !is_partial(instance->layout.processes, parent)))
        instance->whole.at[sample / BLOCK] |= (uint64_t)1 << sample % BLOCK;
}

int keep_sample(int processes, const Value *state, int parent, const Step *step) {
    Instance *instance = &instances[processes];
    int size = instance->layout.size;
    if (2 * (size_t)instance->count >= instance->capacity) grow_seen(instance);
    stats.sampling += 5 + size / 3;
    uint32_t hash = (uint32_t)(hash_state(state, size) >> 32) | 1;
    struct Seen *entry;
    for (size_t place = hash >> 1; (entry = &instance->seen[place & (instance->capacity - 1)])->hash; place++) {
        if (entry->hash != hash || !is_sample(instance, entry->sample, state)) continue;
        if (is_partial(processes, entry->sample)) record_arrival(instance, entry->sample, parent, step);
        return entry->sample;
    }
    if (instance->count % BLOCK == 0) {
        if (sample_bytes > MAX_SAMPLE_BYTES) return -1;
        sample_bytes += BLOCK * ((size_t)size * sizeof(Value) + 2 * sizeof(Arrival) + 8 * sizeof *entry);
        PUSH(instance->whole, 0);
        PUSH(instance->blocks, allocate(BLOCK * (size_t)size, sizeof(Value)));
    }
    Value *values = instance->blocks.at[instance->count / BLOCK] + instance->count % BLOCK;
    for (int i = 0; i < size; i++) values[i * BLOCK] = state[i];
    PUSH(instance->arrivals, (Arrival){0});
    record_arrival(instance, instance->count, parent, step);
    *entry = (struct Seen){hash, instance->count};
    stats.samples++;
    return instance->count++;
}

/* Takes steps from `state`, which is the sample `at`. Of two transitions, the one that was taken less is tried first.
 */
static void walk(int processes, Value *state, int at) {
    static unsigned *taken;
    static int *candidates;
    const Layout *layout = instance_layout(processes);
    if (!taken) taken = allocate((size_t)model.transitions.size, sizeof *taken);
    if (!candidates) candidates = allocate((size_t)model.transitions.size, sizeof *candidates);
    for (int length = 0; at >= 0 && length < WALK_LENGTH; length++) {
        Step step = {0};
        unsigned count = (unsigned)list_candidates(layout, state, candidates);
        for (; count; count--) {
            int *first = &candidates[random_below(count)], *second = &candidates[random_below(count)];
            if (taken[*second] < taken[*first]) first = second;
            step.transition = &model.transitions.at[*first];
            if (draw_step(layout, state, &step) && take_step(layout, state, &step)) break;
            *first = candidates[count - 1];
        }
        if (!count) return;
        taken[step.transition - model.transitions.at]++;
        at = keep_sample(processes, state, at, &step);
    }
}

void explore(int processes, long long effort, int start) {
    Instance *instance = &instances[processes];
    const Layout *layout = instance_layout(processes);
    Value *state = allocate((size_t)layout->size, sizeof *state);
    int first_new = instance->count;
    instance->is_explored |= start < 0;
    for (long long end = stats.sampling + effort; stats.sampling < end && sample_bytes <= MAX_SAMPLE_BYTES;) {
        long long before = stats.sampling += 1 + layout->size / 4;
        int from = start >= 0 ? first_new : 0, count = instance->count - from;
        int at = count && (start < 0 || random_below(2)) ? from + (int)random_below((unsigned)count) : start;
        if (start < 0 && (!count || !random_below(FRESH_STARTS)))
            at = draw_initial(layout, state) ? keep_sample(processes, state, INITIAL, NULL) : -1;
        else load_sample(processes, at, state);
        walk(processes, state, at);
        spend((int)(stats.sampling - before) + 1);
        show_progress();
    }
    free(state);
}

Trace trace_to(int processes, int sample, int *first) {
    const Arrival *arrivals = instances[processes].arrivals.at;
    Trace trace = {processes, {0}};
    for (*first = sample; arrivals[*first].parent >= 0; *first = arrivals[*first].parent)
        PUSH(trace.steps, arrivals[*first].step);
    for (int i = 0, k = trace.steps.size - 1; i < k; i++, k--) {
        Step step = trace.steps.at[i];
        trace.steps.at[i] = trace.steps.at[k];
        trace.steps.at[k] = step;
    }
    return trace;
}

/* A bit for each of the samples from `first` up to `end` in a block. */
static uint64_t evaluate(const Instance *instance, int block, int first, int end, Literal literal) {
    const Atom *atom = literal.atom;
    const Value *values = instance->blocks.at[block];
    double sums[BLOCK], unit = atom->is_real ? (double)model.unit : 1;
    uint64_t bits = 0;
    if (atom->is_finite) {
        const Cell *cell = atom->summands[0].cell;
        Number low = cell->variable->sort->low;
        values += BLOCK * place_of(&instance->layout, cell->variable, cell->at);
        for (int i = first; i < end; i++)
            bits |= (uint64_t)(literal.outcomes >> ((values[i] - low) & (MAX_VALUES - 1)) & 1) << i;
        return bits;
    }
    for (int i = first; i < end; i++) sums[i] = unit * (double)atom->constant;
    for (int k = 0; k < atom->size; k++) {
        const Cell *cell = atom->summands[k].cell;
        const Value *column = values + BLOCK * place_of(&instance->layout, cell->variable, cell->at);
        double factor = (double)atom->summands[k].coefficient * (cell->variable->sort->kind == REAL ? 1 : unit);
        for (int i = first; i < end; i++) sums[i] += factor * column[i];
    }
    /* A double is exact up to about 9e15. A larger sum counts as not divisible. */
    for (int i = first; atom->modulus && i < end; i++)
        sums[i] = sums[i] < -9e15 || sums[i] > 9e15 || (Number)sums[i] % atom->modulus;
    for (int i = first; i < end; i++) bits |= (uint64_t)(literal.outcomes >> ((sums[i] >= 0) + (sums[i] > 0)) & 1) << i;
    return bits;
}

bool sample_satisfies(int processes, int sample, Literal literal) {
    return evaluate(&instances[processes], sample / BLOCK, sample % BLOCK, sample % BLOCK + 1, literal) != 0;
}

static struct Column *column_of(int processes, Literal literal) {
    struct Column **link = &literal.atom->columns;
    while (*link && ((*link)->processes != processes || (*link)->outcomes != literal.outcomes)) link = &(*link)->next;
    if (!*link) {
        *(*link = allocate(1, sizeof **link)) = (struct Column){.processes = processes, .outcomes = literal.outcomes};
        PUSH(columns, *link);
    }
    return *link;
}

/* Makes sure that `column` has the bits of the first `count` samples. */
static void fill(struct Column *column, Literal literal, int count) {
    int words = (count + BLOCK - 1) / BLOCK;
    if (words > column->capacity) {
        int capacity = words + words / 2;
        uint64_t *larger = allocate((size_t)capacity, sizeof *larger);
        if (column->words) memcpy(larger, column->words, (size_t)column->capacity * sizeof *larger);
        free(column->words);
        column_bytes += (size_t)(capacity - column->capacity) * sizeof *larger;
        column->words = larger;
        column->capacity = capacity;
    }
    stats.searching += (count - column->filled) / 8;
    while (column->filled < count) {
        int block = column->filled / BLOCK, end = count - block * BLOCK < BLOCK ? count - block * BLOCK : BLOCK;
        column->words[block] |= evaluate(&instances[column->processes], block, column->filled % BLOCK, end, literal);
        column->filled = block * BLOCK + end;
    }
}

static void forget_columns(void) {
    for (int i = 0; i < columns.size; i++) {
        free(columns.at[i]->words);
        columns.at[i]->words = NULL;
        columns.at[i]->filled = columns.at[i]->capacity = 0;
    }
    column_bytes = 0;
}

/* A search of some words of an instance, under every renaming. */
enum { STRETCH = 128 };
typedef struct { const Cube *cube; int first, words, end; Hit *hit; } Scan;

/* `left` has the samples that satisfy the literals before `next`, under the renaming of the first `mapped` processes.
 */
static bool scan_from_literal(const Scan *scan, int next, int mapped, unsigned taken, const uint64_t *left) {
    const Cube *cube = scan->cube;
    Hit *hit = scan->hit;
    uint64_t narrowed[STRETCH];
    for (; next < cube->size && cube->literals[next].atom->last_process < mapped; next++, left = narrowed) {
        Literal literal = rename_literal(cube->literals[next], hit->renaming);
        struct Column *column = column_of(hit->processes, literal);
        if (column->filled < scan->end) fill(column, literal, scan->end);
        const uint64_t *words = column->words + scan->first;
        uint64_t any = 0;
        for (int i = 0; i < scan->words; i++) any |= narrowed[i] = left[i] & words[i];
        stats.searching += 2 + scan->words / 16;
        if (!any) return false;
    }
    if (mapped == cube->processes) {
        int word = 0;
        while (word < scan->words && !left[word]) word++;
        if (word == scan->words) return false;
        hit->sample = (scan->first + word) * BLOCK + count_bits(~left[word] & (left[word] - 1));
        /* The processes that the cube lacks stand for the rest of the instance. */
        for (signed char process = 0; process < hit->processes; process++)
            if (!(taken >> process & 1)) hit->renaming[mapped++] = process;
        return true;
    }
    spend(scan->words);
    for (int process = 0; process < hit->processes; process++) {
        hit->renaming[mapped] = (signed char)process;
        if (!(taken >> process & 1) && scan_from_literal(scan, next, mapped + 1, taken | 1u << process, left))
            return true;
    }
    return false;
}

bool find_sample(const Cube *cube, int size, const Census *since, Hit *hit) {
    uint64_t all[STRETCH];
    if (column_bytes > MAX_COLUMN_BYTES) forget_columns();
    memset(all, 0xFF, sizeof all);
    /* Early samples of each instance come before late ones of any: most cubes that have a sample have many. */
    bool has_more = true;
    for (int done = 0, stretch = 8; has_more; done += stretch, stretch = stretch < STRETCH ? 4 * stretch : STRETCH) {
        has_more = false;
        for (hit->processes = cube->processes; hit->processes <= MAX_PROCESSES; hit->processes++) {
            const Instance *instance = &instances[hit->processes];
            int start = since ? since->counts[hit->processes] : 0, first = start / BLOCK + done;
            if ((size && size != hit->processes) || start == instance->count || first * BLOCK >= instance->count)
                continue;
            int end = (first + stretch) * BLOCK < instance->count ? (first + stretch) * BLOCK : instance->count;
            Scan scan = {cube, first, (end + BLOCK - 1) / BLOCK - first, end, hit};
            has_more |= end < instance->count;
            if (scan_from_literal(&scan, 0, 0, 0, size ? instance->whole.at + first : all)) return true;
        }
    }
    return false;
}

Census take_census(void) {
    Census census;
    for (int i = 0; i <= MAX_PROCESSES; i++) census.counts[i] = instances[i].count;
    return census;
}

int largest_instance(void) {
    int processes = MAX_PROCESSES;
    while (processes && !(instances[processes].is_explored && instances[processes].count)) processes--;
    return processes;
}
