/* Readings as typed, and as a spreadsheet saves them. */
#include "panelscope/file.h"
#include "panelscope/readings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_CELLS (READINGS_MAX + 8)
#define MAX_MAGNITUDE 1e9
#define NO_COLUMN SIZE_MAX

void readings_init(struct readings *readings)
{
    for (size_t i = 0; i < READINGS_MAX; i++)
        readings->values[i] = NAN;
}

static bool is_blank(const char *text)
{
    return !*text || strcmp(text, "-") == 0 || strcasecmp(text, "n/a") == 0;
}

static bool parse_value(const struct reading_kind *kind, const char *text, double *value, struct error *err)
{
    if (!quantity_parse(text, kind->unit, value, err))
        return error_prefix(err, "%s", kind->key);
    bool is_signed = strcmp(kind->unit, "C") == 0 || strcmp(kind->group, "Link") == 0 ||
                     text_ends_with(kind->key, "_low") || text_ends_with(kind->key, "_negative");
    if (fabs(*value) > MAX_MAGNITUDE || (*value < 0 && !is_signed))
        return error_set(err, "%s cannot be %.40s", kind->key, text);
    return true;
}

bool readings_set(struct readings *readings, const char *name, const char *text, struct error *err)
{
    size_t index;
    double value = NAN;
    if (!reading_find(name, &index, err) || (!is_blank(text) && !parse_value(reading_kind(index), text, &value, err)))
        return false;
    readings->values[index] = value;
    return true;
}

struct sheet {
    struct readings readings;
    size_t count;
    char separator; /* 0 until a row shows it */
    size_t name_column, value_column, unit_column;
    /* The names, where they run across the top and the values below them. */
    char across[MAX_CELLS][80];
    size_t across_count;
};

/* "Lamp current (mA)" names a reading and its unit. */
static bool find_named(const char *cell, size_t *index, char unit[24], struct error *err)
{
    char name[80];
    TEXT_COPY(name, cell);
    char *bracket = name + strcspn(name, "([");
    text_copy(unit, 24, *bracket ? bracket + 1 : "");
    unit[strcspn(unit, ")]")] = '\0';
    *bracket = '\0';
    return reading_find(name, index, err);
}

static bool take(struct sheet *sheet, const char *name, const char *number, const char *unit, struct error *err)
{
    size_t index;
    char named_unit[24], text[120];
    if (!find_named(name, &index, named_unit, err))
        return false;
    if (is_blank(number))
        return true;
    bool has_own_unit = strspn(number, "0123456789+-.,eE") < strlen(number);
    snprintf(text, sizeof text, "%s %s", number, has_own_unit ? "" : is_blank(unit) ? named_unit : unit);
    /* A spreadsheet that separates with semicolons does so because its decimal mark is the comma. */
    if (sheet->separator == ';' && strchr(text, ','))
        *strchr(text, ',') = '.';
    double value, *slot = &sheet->readings.values[index];
    if (!parse_value(reading_kind(index), text_trim(text), &value, err))
        return false;
    if (!isnan(*slot) && *slot != value)
        return error_set(err, "%s is given twice, as %g and %g", reading_kind(index)->key, *slot, value);
    *slot = value;
    sheet->count++;
    return true;
}

static bool read_header(struct sheet *sheet, char **cells, size_t count)
{
    size_t name = NO_COLUMN, value = NO_COLUMN, unit = NO_COLUMN;
    for (size_t i = count; i-- > 0;) {
        if (text_is_one_of(cells[i], "|name|key|reading|measurement|quantity|parameter|item|"))
            name = i;
        else if (text_is_one_of(cells[i], "|value|measured|result|"))
            value = i;
        else if (text_is_one_of(cells[i], "|unit|units|"))
            unit = i;
    }
    if (name == NO_COLUMN || value == NO_COLUMN)
        return false;
    sheet->name_column = name;
    sheet->value_column = value;
    sheet->unit_column = unit;
    return true;
}

static size_t count_names(char **cells, size_t count, size_t *first)
{
    size_t names = 0, index;
    char unit[24];
    for (size_t i = count; i-- > 0;) {
        if (find_named(cells[i], &index, unit, NULL)) {
            *first = i;
            names++;
        }
    }
    return names;
}

/* Whether the row is the start of the table under this separator. Until then, rows are its title. */
static bool read_start(struct sheet *sheet, const char *line, char separator, bool *is_data)
{
    char *copy = xstrdup(line), *cells[MAX_CELLS];
    size_t count = csv_split(copy, separator, cells, MAX_CELLS), first = 0;
    size_t names = count_names(cells, count, &first);
    bool has_number = first + 1 < count && (!*cells[first + 1] || strchr("0123456789+-.", *cells[first + 1]));
    bool starts = read_header(sheet, cells, count) || (count > 1 && names > 0);
    *is_data = starts && names > 0 && (has_number || names == 1) && sheet->name_column == NO_COLUMN;
    if (*is_data) {
        sheet->name_column = first;
        sheet->value_column = first + 1;
        sheet->unit_column = first + 2;
    }
    for (size_t i = 0; starts && sheet->name_column == NO_COLUMN && i < count; i++) {
        TEXT_COPY(sheet->across[i], cells[i]);
        sheet->across_count = i + 1;
    }
    free(copy);
    return starts;
}

/* A misspelt first reading must not pass for a title. */
static bool refuse_lookalike(char *line, struct error *err)
{
    size_t length = strcspn(line, ",;\t"), index;
    const char *after = line + length + strspn(line + length, ",;\t \"");
    bool is_key = length > 0 && strspn(line, "abcdefghijklmnopqrstuvwxyz0123456789_") == length;
    if (!is_key || !*after || strspn(after, "0123456789.") < strcspn(after, ",;\t "))
        return true;
    line[length] = '\0';
    return reading_find(line, &index, err);
}

static bool read_line(struct sheet *sheet, char *line, struct error *err)
{
    bool is_data = true;
    for (const char *separator = ";\t,"; !sheet->separator && *separator; separator++)
        if (read_start(sheet, line, *separator, &is_data))
            sheet->separator = *separator;
    if (!sheet->separator)
        return refuse_lookalike(line, err);
    char *cells[MAX_CELLS];
    size_t count = is_data ? csv_split(line, sheet->separator, cells, MAX_CELLS) : 0;
    for (size_t i = 0; i < count && i < sheet->across_count; i++)
        if (*sheet->across[i] && !take(sheet, sheet->across[i], cells[i], "", err))
            return false;
    /* A row without a value is a heading, or a reading still to be taken. */
    if (sheet->name_column >= count || sheet->value_column >= count || is_blank(cells[sheet->value_column]) ||
        read_header(sheet, cells, count))
        return true;
    return take(sheet, cells[sheet->name_column], cells[sheet->value_column],
                sheet->unit_column < count ? cells[sheet->unit_column] : "", err);
}

bool readings_parse(const char *source, const char *text, struct readings *readings, struct error *err)
{
    struct sheet sheet = {.name_column = NO_COLUMN};
    readings_init(&sheet.readings);
    char *copy = xstrdup(text), *rest = copy;
    bool ok = true;
    for (unsigned number = 1; ok && rest; number++) {
        char *line = strsep(&rest, "\n");
        ok = *line == '#' || read_line(&sheet, line, err) || error_prefix(err, "%s:%u", source, number);
    }
    free(copy);
    if (ok && sheet.count == 0)
        return error_set(err, "%s holds no readings; its rows should be NAME, VALUE and an optional UNIT", source);
    for (size_t i = 0; ok && i < READINGS_MAX; i++)
        if (!isnan(sheet.readings.values[i]))
            readings->values[i] = sheet.readings.values[i];
    return ok;
}

void readings_template(const struct panel *panel, struct strbuf *out)
{
    strbuf_puts(out, "name,value,unit,how\n");
    for (size_t i = 0; reading_kind(i); i++)
        if (reading_applies(i, panel))
            strbuf_printf(out, "%s,,%s,\"%s\"\n", reading_kind(i)->key, reading_kind(i)->unit, reading_kind(i)->how);
}
