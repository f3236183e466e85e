/* Checks as text and as JUnit XML. */
#include "panelscope/check.h"

#include <string.h>
#include <strings.h>

#define VERDICT_COLUMNS 11
#define ID_COLUMNS 26

static const char *const verdict_names[VERDICT_COUNT] = {"fail", "warn", "pass", "unmeasured"};

const char *verdict_name(enum verdict verdict)
{
    return verdict_names[verdict];
}

bool verdict_parse(const char *name, enum verdict *verdict)
{
    for (*verdict = 0; *verdict < VERDICT_COUNT; (*verdict)++)
        if (strcasecmp(name, verdict_names[*verdict]) == 0)
            return true;
    return false;
}

static void put_column(struct strbuf *out, const char *text, size_t columns)
{
    static const char spaces[ID_COLUMNS] = "                          ";
    size_t length = strlen(text);
    strbuf_add(out, text, length);
    strbuf_add(out, spaces, length < columns ? columns - length : 1);
}

void check_write_line(const struct check *check, struct strbuf *out)
{
    put_column(out, verdict_name(check->verdict), VERDICT_COLUMNS);
    put_column(out, check->id, ID_COLUMNS);
    strbuf_puts(out, check->message);
    if (*check->section)
        strbuf_printf(out, " [%s%s]", check->section, check->assumed ? ", assumed" : "");
    strbuf_putc(out, '\n');
    if (check->verdict == VERDICT_FAIL && *check->advice)
        strbuf_printf(out, "%*s%s\n", VERDICT_COLUMNS, "", check->advice);
}

static void write_case(const struct check *check, const char *suite, struct strbuf *out)
{
    strbuf_puts(out, "  <testcase classname=\"");
    strbuf_xml(out, suite);
    strbuf_puts(out, "\" name=\"");
    strbuf_xml(out, check->id);
    if (check->verdict == VERDICT_FAIL || check->verdict == VERDICT_UNMEASURED) {
        const char *element = check->verdict == VERDICT_FAIL ? "failure" : "skipped";
        strbuf_printf(out, "\"><%s message=\"", element);
        strbuf_xml(out, check->message);
        strbuf_puts(out, "\">");
        strbuf_xml(out, check->advice);
        strbuf_printf(out, "</%s></testcase>\n", element);
    } else {
        strbuf_printf(out, "\"><system-out>%s: ", verdict_name(check->verdict));
        strbuf_xml(out, check->message);
        strbuf_puts(out, "</system-out></testcase>\n");
    }
}

void checks_write_junit(const struct checks *checks, const char *suite, struct strbuf *out)
{
    char name[512];
    TEXT_COPY(name, suite);
    strbuf_puts(out, "<testsuite name=\"");
    strbuf_xml(out, text_make_printable(name));
    strbuf_printf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n", checks->count,
                  checks->totals[VERDICT_FAIL], checks->totals[VERDICT_UNMEASURED]);
    for (size_t i = 0; i < checks->count; i++)
        write_case(&checks->items[i], name, out);
    strbuf_puts(out, "</testsuite>\n");
}
