/* Lists, text and tables. */
#include <assert.h>
#include <stdarg.h>

#include "common.h"

static void *granted(void *memory) {
    if (!memory) give_up("out of memory");
    return memory;
}

void *allocate(size_t count, size_t size) { return granted(calloc(count + 1, size)); }

void *make_room(void *items, int *capacity, size_t size) {
    *capacity = *capacity ? 2 * *capacity : 8;
    return granted(realloc(items, (size_t)*capacity * size));
}

/* Returns the place for `count` more bytes, and counts them. */
static char *extend(Text *text, size_t count) {
    if (text->size + count >= text->capacity) {
        text->capacity = 2 * (text->size + count) + 32;
        text->at = granted(realloc(text->at, text->capacity));
    }
    text->at[text->size += count] = '\0';
    return text->at + text->size - count;
}

void put_bytes(Text *text, const char *bytes, size_t count) { memcpy(extend(text, count), bytes, count); }

void put(Text *text, const char *format, ...) {
    va_list arguments, again;
    /* Under its sanitizers, GCC would otherwise warn of a null format. */
    assert(format != NULL);
    va_start(arguments, format);
    va_copy(again, arguments);
    size_t count = (size_t)vsnprintf(NULL, 0, format, arguments);
    vsnprintf(extend(text, count), count + 1, format, again);
    va_end(again);
    va_end(arguments);
}

/* Open addressing. The capacity is a power of two, and at least half of the entries are free. */
struct Entry { char *key; size_t length; void *value; };

static struct Entry *probe(const Table *table, const void *key, size_t length) {
    size_t hash = 2166136261u;
    for (size_t i = 0; i < length; i++) hash = (hash ^ ((const unsigned char *)key)[i]) * 16777619u;
    for (;; hash++) {
        struct Entry *entry = &table->at[hash & (table->capacity - 1)];
        if (!entry->key || (entry->length == length && !memcmp(entry->key, key, length))) return entry;
    }
}

void **table_entry(Table *table, const void *key, size_t length) {
    if (2 * table->size >= table->capacity) {
        Table old = *table;
        table->capacity = old.capacity ? 2 * old.capacity : 1024;
        table->at = allocate(table->capacity, sizeof *table->at);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.at[i].key) *probe(table, old.at[i].key, old.at[i].length) = old.at[i];
        free(old.at);
    }
    struct Entry *entry = probe(table, key, length);
    if (!entry->key) {
        *entry = (struct Entry){memcpy(allocate(length, 1), key, length), length, NULL};
        table->size++;
    }
    return &entry->value;
}

void *table_record(Table *table, const void *key, size_t length, size_t size) {
    void **entry = table_entry(table, key, length);
    return *entry ? *entry : (*entry = granted(calloc(1, size)));
}
