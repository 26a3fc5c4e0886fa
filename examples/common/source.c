/* Files as people save them, and messages about a place in one. */
#include <errno.h>

#include "common.h"

#define LARGEST_FILE (256u << 20)

static void put_utf8(Text *text, unsigned long code) {
    static const unsigned char lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4] = {(unsigned char)(lead[tail] | code >> 6 * tail)};
    for (int i = 1; i <= tail; i++) bytes[i] = 0x80 | (code >> 6 * (tail - i) & 0x3F);
    put_bytes(text, (char *)bytes, (size_t)tail + 1);
}

/* Decodes one character. A byte that is not UTF-8 is read as Latin-1, which keeps different names different. */
static unsigned long next_utf8(const unsigned char **at) {
    static const unsigned long least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *start = (*at)++;
    int tail = (*start >= 0xC0) + (*start >= 0xE0) + (*start >= 0xF0), found = 0;
    unsigned long code = *start & (0x7Fu >> tail);
    while (found < tail && (start[found + 1] & 0xC0) == 0x80) code = code << 6 | (start[++found] & 0x3F);
    if (!tail || found < tail || code < least[tail] || code > 0x10FFFF || code >> 11 == 0x1B) return *start;
    *at += tail;
    return code;
}

/* `high` is the place of the high byte in each unit. */
static unsigned long next_utf16(const unsigned char **at, const unsigned char *end, int high) {
    unsigned long units[2] = {0, 0};
    for (int i = 0; i < 2 && end - *at > 2 * i + 1; i++) units[i] = 256u * (*at)[2 * i + high] + (*at)[2 * i + !high];
    bool is_pair = units[0] >> 10 == 0x36 && units[1] >> 10 == 0x37;
    *at += end - *at < 2 ? 1 : is_pair ? 4 : 2;
    if (is_pair) return 0x10000 + ((units[0] & 0x3FF) << 10 | (units[1] & 0x3FF));
    return units[0] >> 11 == 0x1B ? 0xFFFD : units[0];
}

static Source decode(const char *path, Text bytes) {
    const unsigned char *at = (unsigned char *)bytes.at, *end = at + bytes.size;
    bool little = bytes.size > 1 && ((at[0] == 0xFF && at[1] == 0xFE) || (at[0] && !at[1]));
    bool big = bytes.size > 1 && ((at[0] == 0xFE && at[1] == 0xFF) || (!at[0] && at[1]));
    Text text = {0};
    /* Plain ASCII, as most files are, needs no decoding. */
    while (!little && !big && *at && *at < 0x80 && *at != '\r') at++;
    put_bytes(&text, bytes.at, (size_t)((const char *)at - bytes.at));
    for (unsigned long code, last = 0; at < end; last = code) {
        code = little || big ? next_utf16(&at, end, little) : next_utf8(&at);
        if (code == 0) reject(&(Source){path, text.at}, text.at + text.size, 0, "unexpected NUL byte");
        if (code != 0xFEFF && !(code == '\n' && last == '\r')) put_utf8(&text, code == '\r' ? '\n' : code);
    }
    free(bytes.at);
    return (Source){path, text.at};
}

Source read_source(const char *path) {
    FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
    Text bytes = {0};
    char block[1 << 14];
    put_bytes(&bytes, "", 0);
    while (file && !feof(file) && !ferror(file) && bytes.size <= LARGEST_FILE)
        put_bytes(&bytes, block, fread(block, 1, sizeof block, file));
    if (!file || !feof(file))
        refuse_input("cannot read %s: %s\n", path, file && !ferror(file) ? "over 256 MiB" : strerror(errno));
    fclose(file);
    return decode(path, bytes);
}

static bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

void complain(const Source *source, const char *culprit, int length, const char *problem) {
    int line = 1, column = 1, shown = 0;
    for (const char *at = source->text; at < culprit; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + !continues_character(*at);
    }
    fprintf(stderr, length ? "%s:%d:%d: %s " : "%s:%d:%d: %s", source->path, line, column, problem);
    for (const char *at = culprit; shown < length && *at != '\n'; at++, shown++) {
        if (shown >= 60 && !continues_character(*at)) break;
        fprintf(stderr, (unsigned char)*at < ' ' ? "\\x%02x" : "%c", *at);
    }
    fputs(shown < length ? "...\n" : "\n", stderr);
}

void reject(const Source *source, const char *culprit, int length, const char *problem) {
    complain(source, culprit, length, problem);
    exit(EXIT_BAD_INPUT);
}
