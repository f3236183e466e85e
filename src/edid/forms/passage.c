#include "edid/forms/passage.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Other lines that may come between two rows: in a log, and once the EDID has all its blocks. */
#define MAX_LINES_BETWEEN 100
#define MAX_LINES_AFTER 3
/* A row this long is not prose. */
#define CONVINCING_BITS 64
#define MAX_MARGIN_WORDS 64

static const unsigned offset_radixes[] = {16, 8, 10};
#define RADIX_COUNT COUNT_OF(offset_radixes)

/* What stands before the bytes of a row. Numbers there vary from row to row; words do not. */
struct prefix {
    size_t words;
    uint32_t hash;
    struct token last;
};

struct row {
    const char *line, *previous_end;
    struct token label; /* may be an offset */
    size_t offset, size;
};

struct reader {
    const struct spelling *spelling;
    const struct layout *layout;
    struct passage *passage;
    struct sink sink;
    struct prefix prefix;
    size_t max_tokens; /* SIZE_MAX without an ASCII column */
    size_t usual_bits, declared_size;
    struct row rows[HEADER_BYTES]; /* the latest, enough to hold a header */
    size_t row_count, lines_between, most_lines_between;
    const char *star; /* a "*" row that waits for the next offset */
    size_t offset_votes[RADIX_COUNT];
    struct flaw jumps[RADIX_COUNT];
};

static void flaw_set(struct flaw *flaw, const char *at, size_t offset, const char *format, ...) PRINTF_LIKE(4);

static void flaw_set(struct flaw *flaw, const char *at, size_t offset, const char *format, ...)
{
    if (flaw->at)
        return;
    *flaw = (struct flaw){.at = at, .offset = offset};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(flaw->cause, sizeof flaw->cause, format, arguments);
    va_end(arguments);
}

static bool is_number_like(const struct token *token)
{
    bool all_hex = true;
    for (const char *c = token->start; c < token->end; c++) {
        if (isdigit((unsigned char)*c))
            return true;
        all_hex &= hex_digit(*c) >= 0;
    }
    return all_hex;
}

/* Returns where the bytes should start, or NULL if the line is too short. */
static const char *read_prefix(const struct reader *reader, const char *line, size_t words, struct prefix *prefix)
{
    *prefix = (struct prefix){.words = words};
    struct token token = {.end = line};
    for (size_t i = 0; i < words; i++) {
        if (i == MAX_MARGIN_WORDS || !token_next(token.end, reader->spelling->notation, &token))
            return NULL;
        prefix->last = token;
        for (const char *c = is_number_like(&token) ? token.end : token.start; c < token.end; c++)
            prefix->hash = prefix->hash * 31 + (uint8_t)*c;
    }
    struct token first;
    token_next(line, reader->spelling->notation, &first);
    prefix->hash += token_follows_comment(&first);
    return token.end;
}

static const struct row *last_row(const struct reader *reader)
{
    return &reader->rows[(reader->row_count - 1) % COUNT_OF(reader->rows)];
}

static bool at_block_boundary(const struct reader *reader)
{
    return reader->sink.size % EDID_BLOCK_BYTES == 0;
}

static bool is_complete(const struct reader *reader)
{
    return reader->sink.size >= reader->declared_size;
}

/* ---- Offsets ---- */

/* How far the offset column moves from the last row to `label`. A fraction of a timestamp is no offset. */
static bool offset_step(const struct reader *reader, const struct token *label, unsigned radix, uint64_t *step)
{
    uint64_t before, after;
    if (!label->start || !token_number(&last_row(reader)->label, radix, &before) || !token_number(label, radix, &after))
        return false;
    *step = after - before;
    return !(strchr(".,:", label->start[-1]) && isdigit((unsigned char)label->start[-2]));
}

static size_t likeliest_radix(const struct reader *reader)
{
    size_t best = 0;
    for (size_t i = 1; i < RADIX_COUNT; i++)
        best = reader->offset_votes[i] > reader->offset_votes[best] ? i : best;
    return best;
}

/* hexdump and od print "*" for rows that equal the one before; the next offset says how many. */
static bool expand_star(struct reader *reader, const struct token *label)
{
    const struct row *row = last_row(reader);
    struct sink *sink = &reader->sink;
    uint64_t step;
    if (row->size == 0 || !offset_step(reader, label, offset_radixes[likeliest_radix(reader)], &step) ||
        step <= row->size || step > UINT32_MAX)
        return false;
    for (; sink->size < row->offset + step && sink->size < sink->capacity; sink->size++) {
        sink->bytes[sink->size] = sink->bytes[sink->size - row->size];
        sink->masked[sink->size] = sink->masked[sink->size - row->size];
    }
    reader->star = NULL;
    return true;
}

static void check_offset(struct reader *reader, const char *line, const struct token *label)
{
    size_t expected = last_row(reader)->size;
    /* Numbered lines step by one too, and some tools count each block from zero. */
    for (size_t i = 0; i < RADIX_COUNT && expected > 1; i++) {
        uint64_t step;
        if (!offset_step(reader, label, offset_radixes[i], &step))
            continue;
        if (step == expected)
            reader->offset_votes[i]++;
        else if (!at_block_boundary(reader) && (reader->row_count > 1 || reader->layout->margin == MARGIN_AS_FIRST))
            flaw_set(&reader->jumps[i], line, reader->sink.size,
                     "offset %.*s does not follow the row before; a row is missing, cut, doubled or out of order",
                     (int)(label->end - label->start), label->start);
    }
}

static void doubt_star(struct reader *reader)
{
    if (reader->star)
        flaw_set(&reader->passage->doubt, reader->star, reader->sink.size,
                 "no offset after this '*' says how many rows it stands for; dump again with -v");
    reader->star = NULL;
}

/* ---- Rows ---- */

static void append_row(struct reader *reader, const char *line, const struct run *run, const struct prefix *prefix)
{
    struct row row = {line, reader->passage->end, prefix->last, reader->sink.size, 0};
    reader->passage->end = run_append(reader->spelling, run, &reader->sink);
    row.size = reader->sink.size - row.offset;
    reader->rows[reader->row_count++ % COUNT_OF(reader->rows)] = row;
    if (row.offset < 2 * EDID_BLOCK_BYTES)
        reader->declared_size = dump_declared_size(reader->sink.bytes, reader->sink.size);
}

static void add_row(struct reader *reader, const char *line, const struct run *run, const struct prefix *prefix)
{
    const struct row *last = last_row(reader);
    if (reader->row_count > 2 && run->bits == reader->usual_bits && last->size * 8 != run->bits &&
        reader->spelling->notation != &notation_base64 && !at_block_boundary(reader))
        flaw_set(&reader->passage->doubt, last->line, last->offset, "this row has %zu bytes and its neighbours %zu",
                 last->size, run->bits / 8);
    if (reader->lines_between > reader->most_lines_between && run->bits < CONVINCING_BITS &&
        (run->bits != last->size * 8 || reader->lines_between > reader->most_lines_between + 1) && !reader->star &&
        !is_complete(reader))
        flaw_set(&reader->passage->stray, reader->passage->end, reader->sink.size,
                 "the EDID is truncated after %zu of %zu bytes; copy all of it", reader->sink.size,
                 reader->declared_size);
    if (reader->lines_between > reader->most_lines_between)
        reader->most_lines_between = reader->lines_between;
    if (!reader->star || !expand_star(reader, &prefix->last))
        check_offset(reader, line, &prefix->last);
    doubt_star(reader);
    if (last->size * 8 == run->bits)
        reader->usual_bits = run->bits;
    reader->prefix = *prefix;
    append_row(reader, line, run, prefix);
}

/* Up to `capacity` bytes from the start of the run. */
static size_t peek(const struct reader *reader, const struct run *run, uint8_t bytes[2 * HEADER_BYTES])
{
    bool masked[2 * HEADER_BYTES];
    struct sink sink = {.bytes = bytes, .masked = masked, .capacity = sizeof masked};
    run_append(reader->spelling, run, &sink);
    return sink.size;
}

/* "00 01 02 ... 0f" above a block. */
static bool is_ruler(const struct reader *reader, const struct run *run)
{
    uint8_t bytes[2 * HEADER_BYTES];
    size_t size = peek(reader, run, bytes), matching = 0;
    while (matching < size && bytes[matching] == matching)
        matching++;
    return matching >= HEADER_BYTES;
}

static bool ends_its_line(const struct reader *reader, const struct run *run)
{
    struct token next;
    return !token_next(run->end, reader->spelling->notation, &next) || token_follows_comment(&next);
}

static bool is_row(const struct reader *reader, const struct run *run)
{
    const struct sink *sink = &reader->sink;
    bool convincing = run->bits >= CONVINCING_BITS;
    if (run->bits == 0 || (at_block_boundary(reader) && is_ruler(reader, run)))
        return false;
    if (at_block_boundary(reader) && sink->size > 0 && !convincing && run->bits < last_row(reader)->size * 8 &&
        (is_complete(reader) || reader->lines_between > 1))
        return false;
    bool ends_block = (sink->size + (sink->partial_bits + run->bits) / 8) % EDID_BLOCK_BYTES == 0;
    if (reader->max_tokens != SIZE_MAX)
        return run->tokens == reader->max_tokens || ends_block;
    return convincing || ends_block || ends_its_line(reader, run);
}

/* A row with a margin of its own needs other evidence: its length, and at a block's start a header or a tag. */
static bool is_row_despite_margin(const struct reader *reader, const struct run *run)
{
    enum margin_change change = reader->layout->change;
    if (change == CHANGE_NEVER || !is_row(reader, run))
        return false;
    if (!at_block_boundary(reader))
        return change == CHANGE_ALWAYS ? run->bits >= CONVINCING_BITS || ends_its_line(reader, run)
                                       : reader->row_count == 1 && run->bits >= CONVINCING_BITS;
    uint8_t bytes[2 * HEADER_BYTES];
    size_t size = peek(reader, run, bytes);
    return size >= HEADER_BYTES &&
           (reader->lines_between == 0 || dump_is_extension_tag(bytes[0]) || edid_has_header(bytes, size));
}

/* Says which word broke a line that began as a row. */
static void doubt_row(struct reader *reader, const char *line, const struct run *run)
{
    struct token bad;
    if (is_complete(reader) || !token_next(run->end, reader->spelling->notation, &bad))
        return;
    size_t index;
    size_t bad_bits = bad.digit_count >= CONVINCING_BITS / 4 ? bad.digit_count * 4 : 0;
    size_t bits = run->bits + bad_bits + run_longest(reader->spelling, bad.end, &index).bits;
    if (bits >= CONVINCING_BITS && bits >= last_row(reader)->size * 4)
        flaw_set(&reader->passage->doubt, line, reader->sink.size, "'%.*s' does not read as bytes",
                 bad.end - bad.start > 40 ? 40 : (int)(bad.end - bad.start), bad.start);
}

/* The line after a "*" may hold only the final offset. */
static void read_star(struct reader *reader, const char *line, const struct prefix *prefix, const char *rest)
{
    struct token token;
    if (rest && reader->star && !token_next(rest, reader->spelling->notation, &token) &&
        expand_star(reader, &prefix->last))
        reader->passage->end = rest;
    const char *end = line + strcspn(line, LINE_BREAKS);
    while (end > line && isspace((unsigned char)end[-1]))
        end--;
    if (end > line && end[-1] == '*' && (end - 1 == line || strchr(" \t>", end[-2])))
        reader->star = line;
}

static bool read_line(struct reader *reader, const char *line)
{
    struct prefix prefix;
    const char *rest = read_prefix(reader, line, reader->prefix.words, &prefix);
    bool same_margin = rest && prefix.hash == reader->prefix.hash;
    struct run run = same_margin ? run_read(reader->spelling, rest, reader->max_tokens) : (struct run){0};
    bool fits = same_margin && is_row(reader, &run);

    if (!fits || run.bits < CONVINCING_BITS) {
        size_t index;
        struct prefix other;
        struct run longest = run_longest(reader->spelling, line, &index);
        longest = run_read(reader->spelling, longest.start, reader->max_tokens);
        if ((!fits || longest.start >= run.end) && is_row_despite_margin(reader, &longest) &&
            read_prefix(reader, line, index, &other)) {
            add_row(reader, line, &longest, &other);
            return true;
        }
    }
    if (same_margin && (!fits || (reader->max_tokens == SIZE_MAX && !ends_its_line(reader, &run))))
        doubt_row(reader, line, &run);
    if (fits)
        add_row(reader, line, &run, &prefix);
    else
        read_star(reader, line, &prefix, rest);
    return fits;
}

/* A header that opens a row starts the next EDID, unless the EEPROM only answers an extension with its base block. */
static bool stop_at_next_header(struct reader *reader, size_t size_before)
{
    struct sink *sink = &reader->sink;
    for (size_t i = 0; i < COUNT_OF(reader->rows) && i < reader->row_count; i++) {
        const struct row *row = &reader->rows[i];
        if (row->offset == 0 || row->offset + HEADER_BYTES <= size_before ||
            !edid_has_header(sink->bytes + row->offset, sink->size - row->offset))
            continue;
        size_t known = sink->size - row->offset < EDID_BLOCK_BYTES ? sink->size - row->offset : EDID_BLOCK_BYTES;
        if (row->offset % EDID_BLOCK_BYTES == 0 && row->offset < reader->declared_size &&
            row->size < EDID_BLOCK_BYTES && reader->lines_between <= 1 &&
            memcmp(sink->bytes, sink->bytes + row->offset, known) == 0)
            continue;
        sink->size = row->offset;
        reader->passage->end = row->previous_end;
        return true;
    }
    return false;
}

/* ---- The first row ---- */

static bool has_ascii_column(const struct reader *reader, const struct run *run)
{
    const size_t fewest_characters = 4;
    struct token next;
    bool has_word = token_next(run->end, reader->spelling->notation, &next);
    if (token_follows_comment(&next) || reader->layout->ragged || run->bits >= 8 * EDID_BLOCK_BYTES)
        return false;
    size_t characters = 0;
    for (const char *c = next.gap; c < next.start; c++)
        characters += !strchr(" \t,\"'\\+)]}", *c);
    return has_word || characters >= fewest_characters;
}

static void read_first_row(struct reader *reader, const struct anchor *anchor)
{
    enum margin margin = reader->layout->margin;
    struct run run = run_read(reader->spelling, anchor->start, SIZE_MAX);
    size_t words = margin == MARGIN_NONE ? 0 : anchor->index;
    if ((margin == MARGIN_TO_RUN || margin == MARGIN_TO_OFFSET) && words < MAX_MARGIN_WORDS) {
        run_longest(reader->spelling, anchor->line, &words);
        words += margin == MARGIN_TO_OFFSET;
        words = words < anchor->index ? words : anchor->index;
    }
    size_t tokens_before = margin == MARGIN_NONE ? 0 : anchor->index - words;
    reader->max_tokens = has_ascii_column(reader, &run) ? tokens_before + run.tokens : SIZE_MAX;
    if (margin != MARGIN_NONE)
        read_prefix(reader, anchor->line, words, &reader->prefix);
    append_row(reader, anchor->line, &run, &reader->prefix);
}

static bool wants_more(const struct reader *reader)
{
    const struct sink *sink = &reader->sink;
    bool in_earnest = sink->size >= HEADER_BYTES && !is_complete(reader);
    return sink->size < sink->capacity && dump_may_open_edid(sink->bytes, sink->size) &&
           reader->lines_between <= (in_earnest ? MAX_LINES_BETWEEN : MAX_LINES_AFTER);
}

size_t passage_read(const struct anchor *anchor, const struct layout *layout, struct passage *passage)
{
    struct reader reader = {
        .spelling = &anchor->spelling,
        .layout = layout,
        .passage = passage,
        .sink = {.bytes = passage->bytes, .masked = passage->masked, .capacity = PASSAGE_MAX_BYTES},
    };
    passage->start = passage->end = anchor->start;
    passage->doubt.at = passage->stray.at = NULL;
    read_first_row(&reader, anchor);

    /* A whole EDID in the middle of a line has no rows below it. */
    const char *end = passage->end;
    struct token next;
    bool is_inline = is_complete(&reader) && token_next(end, NULL, &next);
    while (!is_inline && wants_more(&reader) && *(end += strcspn(end, LINE_BREAKS))) {
        size_t size_before = reader.sink.size;
        bool added = read_line(&reader, ++end);
        if (added && stop_at_next_header(&reader, size_before))
            break;
        reader.lines_between = added ? 0 : reader.lines_between + 1;
    }
    doubt_star(&reader);

    size_t radix = likeliest_radix(&reader);
    bool has_offsets = reader.offset_votes[radix] >= 2 && reader.offset_votes[radix] * 2 >= reader.row_count - 1;
    passage->jump = has_offsets ? reader.jumps[radix] : (struct flaw){0};
    passage->size = reader.sink.size;
    return (size_t)(end - anchor->start) + strnlen(end, 1);
}
