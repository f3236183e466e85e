#include "session/report/document.h"

#include <string.h>

#define TIMELINE_COLUMNS 100

static void markdown_text(struct strbuf *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("\\`*_[]<>|&~$#@", *text))
            strbuf_putc(out, '\\');
        strbuf_putc(out, *text);
        /* Trackers find mentions and issue numbers after undoing escapes; a word joiner stops them. */
        if (*text == '@' || *text == '#')
            strbuf_puts(out, "&#8288;");
    }
}

/* Indented, so that no content can end it as it could a fence. */
static void markdown_listing(struct strbuf *out, const char *lines)
{
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        strbuf_printf(out, "    %.*s\n", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
    strbuf_putc(out, '\n');
}

static void markdown_timeline(struct strbuf *out, const struct timeline *timeline)
{
    struct strbuf drawing = {0};
    timeline_write_text(timeline, TIMELINE_COLUMNS, &drawing);
    markdown_listing(out, strbuf_text(&drawing));
    strbuf_free(&drawing);
}

static void html_listing(struct strbuf *out, const char *lines)
{
    strbuf_puts(out, "<pre>");
    strbuf_xml(out, lines);
    strbuf_puts(out, "</pre>\n");
}

static void html_timeline(struct strbuf *out, const struct timeline *timeline)
{
    timeline_write_svg(timeline, out);
}

const struct form form_markdown = {
    .text = markdown_text,
    .listing = markdown_listing,
    .timeline = markdown_timeline,
    .page = {"", ""},
    .title = {"# ", "\n\n"},
    .heading = {"## ", "\n\n"},
    .paragraph = {"", "\n\n"},
    .list = {"", "\n"},
    .item = {"- ", "\n"},
    .strong = {"**", "** "},
};

const struct form form_html = {
    .text = strbuf_xml,
    .listing = html_listing,
    .timeline = html_timeline,
    .has_plots = true,
    .page = {"<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>Panel report</title>\n"
             "<style>body{font:15px/1.5 sans-serif;max-width:60em;margin:2em auto;padding:0 1em}"
             "h2{border-bottom:1px solid #999}svg{max-width:100%;height:auto}</style>\n",
             "</html>\n"},
    .title = {"<h1>", "</h1>\n"},
    .heading = {"<h2>", "</h2>\n"},
    .paragraph = {"<p>", "</p>\n"},
    .list = {"<ul>\n", "</ul>\n"},
    .item = {"<li>", "</li>\n"},
    .strong = {"<b>", "</b> "},
};
