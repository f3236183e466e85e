/* A header in any notation, or failing that the top of a dump, is an anchor. Each anchor is followed under a few
 * layouts, and checksums, offsets and the length decide between them. */
#include "edid/forms/scan.h"

#include "edid/forms/judge.h"
#include "edid/forms/unwrap.h"

#include <stdlib.h>
#include <string.h>

/* Passages may cover the text this many times over, which keeps the time linear. */
#define WORK_FACTOR 24
#define WORK_ALLOWANCE (16 * MIB)
/* Prose quotes a row or two; that is not a truncated EDID worth a note. */
#define QUOTATION_BYTES 32
#define MAX_NARROW_MARGIN_WORDS 24

static const struct layout layouts[] = {
    {MARGIN_AS_FIRST, CHANGE_AT_BREAKS, false}, {MARGIN_AS_FIRST, CHANGE_NEVER, false},
    {MARGIN_NONE, CHANGE_AT_BREAKS, true},      {MARGIN_AS_FIRST, CHANGE_AT_BREAKS, true},
    {MARGIN_TO_RUN, CHANGE_NEVER, false},       {MARGIN_TO_OFFSET, CHANGE_NEVER, false},
    {MARGIN_AS_FIRST, CHANGE_ALWAYS, true},
};

struct scan {
    struct found_edids *found;
    struct span *spans;
    size_t span_capacity;
    struct passage *trial, *best;
    struct verdict verdict; /* of `best` */
    struct flaw flaw;       /* of the longest broken passage */
    size_t flaw_size;
    const char *flaw_end;
    const char *first_dump; /* the first line of bytes that opened no EDID */
    size_t work_left;
};

/* ---- Choosing between readings ---- */

static bool is_better(const struct scan *scan, const struct verdict *verdict)
{
    enum merit merit = verdict->merit, best = scan->verdict.merit;
    if (merit == MERIT_NONE || best == MERIT_NONE)
        return merit > best;
    /* The header and the checksum read the same in 64-bit words of either byte order; the version does not. */
    bool has_version = dump_has_identity(scan->trial->bytes, scan->trial->size);
    if (has_version != dump_has_identity(scan->best->bytes, scan->best->size))
        return has_version;
    /* Part of an extension is a truncated paste, though another layout may overlook it. */
    if (merit <= MERIT_INCOMPLETE && best <= MERIT_INCOMPLETE)
        return scan->trial->end > scan->best->end && !scan->best->doubt.at && !scan->best->jump.at;
    return merit > best;
}

static bool is_settled(const struct scan *scan)
{
    return scan->verdict.merit == MERIT_PROVEN && dump_has_identity(scan->best->bytes, scan->best->size);
}

static bool readings_differ(const struct passage *a, const struct passage *b)
{
    size_t size = forms_proper_size(a->bytes, a->size);
    return size != forms_proper_size(b->bytes, b->size) || memcmp(a->bytes, b->bytes, size) != 0;
}

static void try_anchor(struct scan *scan, const struct anchor *anchor, size_t layout_count)
{
    for (size_t i = 0; i < layout_count && !is_settled(scan) && scan->work_left > 0; i++) {
        size_t work = passage_read(anchor, &layouts[i], scan->trial);
        scan->work_left -= work < scan->work_left ? work : scan->work_left;
        struct verdict verdict = passage_judge(scan->trial);
        /* Numbers picked from any line can add up to a block, so only a checksum vouches for them. */
        if (layouts[i].change == CHANGE_ALWAYS && (!verdict.sums_hold || verdict.merit == MERIT_BROKEN))
            continue;
        /* An offset column that contradicts one layout is not explained away by another that ignores it. */
        if (scan->verdict.merit == MERIT_BROKEN && scan->best->jump.at && scan->trial->size == scan->best->size)
            continue;
        if (is_better(scan, &verdict) || (layouts[i].change == CHANGE_ALWAYS && verdict.merit > scan->verdict.merit &&
                                          scan->trial->size > scan->best->size)) {
            struct passage *spare = scan->best;
            scan->best = scan->trial;
            scan->trial = spare;
            scan->verdict = verdict;
        } else if (verdict.merit == MERIT_UNPROVEN && scan->verdict.merit == MERIT_UNPROVEN &&
                   dump_has_identity(scan->trial->bytes, scan->trial->size) &&
                   readings_differ(scan->trial, scan->best)) {
            scan->verdict.flaw = (struct flaw){anchor->start, 0,
                                               "the dump is ambiguous: its rows read in two ways, and the checksum "
                                               "confirms neither; keep only the bytes"};
        }
    }
}

/* Takes the best reading so far. Returns where it ends, or NULL if there is none. */
static const char *conclude(struct scan *scan)
{
    struct verdict verdict = scan->verdict;
    scan->verdict = (struct verdict){.merit = MERIT_NONE};
    if (verdict.merit == MERIT_NONE)
        return NULL;
    if (verdict.flaw.at && scan->best->size > scan->flaw_size) {
        scan->flaw = verdict.flaw;
        scan->flaw_size = scan->best->size;
        scan->flaw_end = scan->best->end;
    } else if (!verdict.flaw.at && scan->flaw.at && scan->best->start < scan->flaw_end) {
        /* That was a misreading of these same rows. */
        scan->flaw.at = NULL;
        scan->flaw_size = 0;
    }
    size_t count = scan->found->count;
    if (!verdict.flaw.at)
        passage_take(scan->best, scan->found);
    for (; count < scan->found->count; count++) {
        scan->spans = array_grow(scan->spans, count, &scan->span_capacity, sizeof *scan->spans);
        scan->spans[count] = (struct span){scan->best->start, scan->best->end};
    }
    /* A guess that broke down must not swallow a true header on the lines below. */
    return verdict.flaw.at && !edid_has_header(scan->best->bytes, scan->best->size) ? NULL : scan->best->end;
}

/* ---- Anchors ---- */

/* How many bytes of the header stand at `from`, after the `known` ones; 0 if other bytes follow them. */
static size_t header_bytes_at(const struct spelling *spelling, const char *from, size_t known)
{
    uint8_t bytes[HEADER_BYTES] = {0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00};
    bool masked[HEADER_BYTES];
    struct sink sink = {.bytes = bytes, .masked = masked, .size = known, .capacity = HEADER_BYTES};
    /* Most candidates fail at their second word. */
    for (size_t words = 2; words <= HEADER_BYTES; words *= 4) {
        struct run run = run_read(spelling, from, known > 0 ? 1 : words);
        sink.size = known;
        sink.partial_bits = 0;
        run_append(spelling, &run, &sink);
        if (!edid_has_header(bytes, sizeof bytes))
            return 0;
    }
    return sink.size - known;
}

/* With fewer than eight bytes to a row, the header goes on below. */
static bool opens_header(const struct anchor *anchor, const char *next_line)
{
    size_t known = header_bytes_at(&anchor->spelling, anchor->start, 0);
    if (known == 0 || known == HEADER_BYTES || anchor->index > MAX_NARROW_MARGIN_WORDS)
        return known == HEADER_BYTES;
    const char *below = token_skip(next_line, NULL, anchor->index);
    return (below && header_bytes_at(&anchor->spelling, below, known) > 0) ||
           header_bytes_at(&anchor->spelling, next_line, known) > 0;
}

/* The first word of a header is zero, or has 0xff next to a zero byte. */
static bool may_open_header(const struct token *token)
{
    const char *digits = token->digits;
    if (*digits == '0')
        return strspn(digits, "0") == token->digit_count || (digits[1] == '0' && (digits[2] | 0x20) == 'f');
    if ((*digits | 0x20) == 'f')
        return token->digit_count == 4 || token->digit_count == 8;
    return text_starts_with(digits, "177400") || text_starts_with(digits, "65280");
}

/* A string of digits may carry something before the header, such as the address of an I2C transfer. */
static bool skip_to_inner_header(struct token *token)
{
    static const char lower[] = "00ffffffffffff00", upper[] = "00FFFFFFFFFFFF00";
    size_t length = (size_t)(token->end - token->start);
    if (length < sizeof lower)
        return false;
    const char *header = memmem(token->start, length, lower, strlen(lower));
    header = header ? header : memmem(token->start, length, upper, strlen(upper));
    return header && token_next(header, NULL, token);
}

static void try_header(struct scan *scan, const char *line, const char *next_line, struct token token, size_t index)
{
    if (!may_open_header(&token) && !skip_to_inner_header(&token))
        return;
    struct anchor anchor = {.line = line, .start = token.start, .index = index};
    for (size_t i = 0; notation_at(i) && !is_settled(scan); i++)
        if (spelling_learn(notation_at(i), &token, &anchor.spelling) && opens_header(&anchor, next_line))
            try_anchor(scan, &anchor, COUNT_OF(layouts));
}

static void try_base64_header(struct scan *scan, const char *line, const struct token *token)
{
    if (!text_starts_with(token->start, "AP///////w") && !text_starts_with(token->start, "AP_______w"))
        return;
    struct anchor anchor = {.spelling = {.notation = &notation_base64}, .line = line, .start = token->start};
    struct token word = {.end = line};
    while (anchor.index < MAX_NARROW_MARGIN_WORDS && token_next(word.end, &notation_base64, &word) &&
           word.end <= token->start)
        anchor.index++;
    try_anchor(scan, &anchor, COUNT_OF(layouts));
}

/* Returns where the last passage that starts on the line ends, or NULL. */
static const char *scan_for_headers(struct scan *scan, const char *line, const char *line_end)
{
    const char *next_line = line_end + strspn(line_end, LINE_BREAKS);
    const char *passage_end = NULL;
    struct token token = {.end = line};
    for (size_t index = 0; token.end < line_end && token_next(token.end, NULL, &token); index++) {
        try_header(scan, line, next_line, token, index);
        if (*token.start == 'A')
            try_base64_header(scan, line, &token);
        const char *end = conclude(scan);
        if (end)
            token.end = passage_end = end;
        if (scan->found->count > FORMS_MAX_EDIDS || scan->work_left == 0)
            break;
    }
    return passage_end;
}

/* Tries the line as the first row of an EDID whose header is damaged. False if it is no row at all. */
static bool try_spelling(struct scan *scan, const char *line, const struct spelling *spelling)
{
    struct anchor anchor = {.spelling = *spelling, .line = line};
    struct run run = run_longest(spelling, line, &anchor.index);
    struct token next;
    bool fills_line = run.bits > 0 && anchor.index == 0 && !token_next(run.end, NULL, &next);
    if (spelling->notation == &notation_base64 ? run.bits < 32 * 8 : run.bits < 8 * HEADER_BYTES && !fills_line)
        return false;
    anchor.start = run.start;
    try_anchor(scan, &anchor, 3);
    if (run.tokens > HEADER_BYTES) {
        /* Its first word may be an offset. */
        anchor.start = token_skip(run.start, spelling->notation, 1);
        anchor.index++;
        try_anchor(scan, &anchor, 1);
    }
    return true;
}

static bool try_damaged_header(struct scan *scan, const char *line, const char *line_end)
{
    bool has_prefix = memmem(line, (size_t)(line_end - line), "0x", 2) != NULL;
    bool is_row = try_spelling(scan, line, &(struct spelling){.notation = &notation_base64});
    for (size_t i = 0; notation_at(i); i++) {
        is_row |= try_spelling(scan, line, &(struct spelling){.notation = notation_at(i)});
        if (has_prefix && notation_at(i)->radix == 16)
            is_row |= try_spelling(scan, line, &(struct spelling){.notation = notation_at(i), .mark = '0'});
    }
    return is_row;
}

/* Does the line have the digits for eight bytes, or little else? Far cheaper than reading it. */
static bool is_rich_in_digits(const char *line, const char *line_end)
{
    size_t longest = 0, streak = 0, others = 0;
    for (const char *c = line; c < line_end; c++) {
        bool is_letter = (*c | 0x20) >= 'g' && (*c | 0x20) <= 'z' && *c != 'x';
        streak = is_letter ? 0 : streak + (hex_digit(*c) >= 0);
        others += is_letter;
        longest = streak > longest ? streak : longest;
    }
    return longest >= 2 * HEADER_BYTES || (longest > 0 && others == 0) ||
           memmem(line, (size_t)(line_end - line), "///", 3);
}

static void scan_lines(struct scan *scan, const char *text)
{
    /* A dump starts on the first of a stretch of rows, or on the second, under a ruler. */
    const size_t top_rows = 2;
    size_t rows_above = 0;
    for (const char *line = text; *line && scan->work_left > 0 && scan->found->count <= FORMS_MAX_EDIDS;) {
        const char *line_end = line + strcspn(line, LINE_BREAKS);
        const char *passage_end = scan_for_headers(scan, line, line_end);
        if (passage_end || !is_rich_in_digits(line, line_end)) {
            rows_above = 0;
        } else if (rows_above < top_rows && try_damaged_header(scan, line, line_end)) {
            passage_end = conclude(scan);
            rows_above = passage_end ? 0 : rows_above + 1;
            if (!scan->first_dump && rows_above == top_rows)
                scan->first_dump = line;
        }
        line = passage_end > line_end ? passage_end : line_end + strnlen(line_end, 1);
    }
}

/* ---- The result ---- */

/* unwrap_text puts a line before the first. */
static size_t line_number(const char *text, const char *at)
{
    size_t number = 0;
    for (; text < at; text++)
        number += *text == '\n';
    return number;
}

static enum scan_result report(const char *source, const char *text, const struct scan *scan, struct error *err)
{
    struct found_edids *found = scan->found;
    if (scan->work_left == 0) {
        error_format(err, "%s has too many fragments that look like the start of an EDID; cut it down", source);
        return SCAN_FAILED;
    }
    if (found->count > 0) {
        names_assign(text, scan->spans, found);
        if (scan->flaw_size > QUOTATION_BYTES)
            found_edid_note(&found->items[0], "another EDID was left out, at line %zu: %s",
                            line_number(text, scan->flaw.at), scan->flaw.cause);
        return SCAN_FOUND;
    }
    if (scan->flaw.at) {
        error_format(err, "%s:%zu: %s", source, line_number(text, scan->flaw.at), scan->flaw.cause);
        return SCAN_FAILED;
    }
    if (scan->first_dump)
        error_format(err,
                     "%s:%zu: no EDID: the bytes here lack its header, 00 ff ff ff ff ff ff 00; the start is "
                     "cut off, or the device is blank",
                     source, line_number(text, scan->first_dump));
    else
        error_format(err, "%s holds no EDID: nothing in it reads as the header 00 ff ff ff ff ff ff 00", source);
    return SCAN_NOTHING;
}

enum scan_result scan_text(const char *source, const char *text, struct found_edids *found, struct error *err)
{
    struct strbuf plain = {0};
    size_t damaged_line;
    if (!unwrap_text(text, &plain, &damaged_line)) {
        strbuf_free(&plain);
        error_format(err, "%s:%zu: the record is truncated or its checksum is wrong", source, damaged_line);
        return SCAN_FAILED;
    }
    struct passage *passages = xrealloc(NULL, 2, sizeof *passages);
    struct scan scan = {.found = found, .trial = &passages[0], .best = &passages[1]};
    scan.best->size = 0;
    scan.work_left = WORK_FACTOR * plain.length + WORK_ALLOWANCE;
    scan_lines(&scan, plain.data);
    enum scan_result result = report(source, plain.data, &scan, err);
    free(passages);
    free(scan.spans);
    strbuf_free(&plain);
    return result;
}
