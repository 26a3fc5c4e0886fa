/* Lists, text and tables. */
#include <stdarg.h>

#include "reach.h"

static const char *last_words;

void set_last_words(const char *lines) { last_words = lines; }

void give_up(const char *reason) {
    fputs(last_words ? last_words : "unknown\n", stdout);
    fprintf(stderr, "reach: %s\n", reason);
    exit(last_words ? EXIT_SUCCESS : EXIT_UNKNOWN);
}

static void *granted(void *memory) {
    if (!memory) give_up("out of memory");
    return memory;
}

void *allocate(size_t count, size_t size) { return granted(calloc(count + 1, size)); }

/* A list needs no record of its capacity: it doubles whenever its size is a power of two. */
void *make_room(void *items, int count, size_t size) {
    bool is_full = count == 0 || (count >= 8 && (count & (count - 1)) == 0);
    return is_full ? granted(realloc(items, (count ? 2 * (size_t)count : 8) * size)) : items;
}

void put_bytes(Text *text, const char *bytes, size_t count) {
    if (text->size + count >= text->capacity) {
        text->capacity = 2 * (text->size + count) + 32;
        text->at = granted(realloc(text->at, text->capacity));
    }
    memcpy(text->at + text->size, bytes, count);
    text->at[text->size += count] = '\0';
}

static void put_integer(Text *text, long long value) {
    char digits[24], *end = digits + sizeof digits, *start = end;
    for (long long rest = llabs(value); rest || start == end; rest /= 10) *--start = (char)('0' + rest % 10);
    if (value < 0) put(text, "(- ");
    put_bytes(text, start, (size_t)(end - start));
    if (value < 0) put(text, ")");
}

void put(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (const char *mark; (mark = strchr(format, '%')); format = mark + 2) {
        put_bytes(text, format, (size_t)(mark - format));
        if (mark[1] == 'd' || mark[1] == 'n') {
            put_integer(text, mark[1] == 'd' ? va_arg(arguments, int) : va_arg(arguments, long long));
        } else if (mark[1] == 'e') {
            const Expr *expr = va_arg(arguments, const Expr *);
            put_bytes(text, expr->text, (size_t)expr->length);
        } else {
            const char *string = va_arg(arguments, const char *);
            put_bytes(text, string, strlen(string));
        }
    }
    put_bytes(text, format, strlen(format));
    va_end(arguments);
}

const char *take(Text *text) {
    text->size = 0;
    return text->at;
}

/* Open addressing. The capacity is a power of two, and at least half of the entries are free. */
struct Entry { char *key; size_t length; void *value; };

static struct Entry *probe(const Table *table, const char *key, size_t length) {
    size_t hash = 2166136261u;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)key[i]) * 16777619u;
    for (;; hash++) {
        struct Entry *entry = &table->at[hash & (table->capacity - 1)];
        if (!entry->key || (entry->length == length && !memcmp(entry->key, key, length))) return entry;
    }
}

void **table_entry(Table *table, const char *key, size_t length) {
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
