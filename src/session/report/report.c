#include "panelscope/report.h"

#include "panelscope/file.h"
#include "session/report/document.h"

#include <string.h>
#include <sys/stat.h>

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static const struct form *form_for(const char *path)
{
    if (strcmp(path, "-") == 0 || text_ends_with(path, ".md"))
        return &form_markdown;
    return text_ends_with(path, ".html") ? &form_html : NULL;
}

bool report_write(const char *log_path, const char *output_path, bool redact, struct error *err)
{
    if (redact)
        return error_set(err, "redaction is not built yet, so %s was not written", output_path);
    if (is_same_file(log_path, output_path))
        return error_set(err, "%s is the log itself; give the report another name", output_path);
    const struct form *form = form_for(output_path);
    if (!form)
        return error_set(err, "cannot tell the form of %s; end its name with .md or .html", output_path);
    struct recording *recording = recording_open(log_path, err);
    if (!recording)
        return false;

    struct strbuf out = {0};
    report_compose(recording, form, &out);
    bool written = file_replace(output_path, out.data, out.length, err);
    strbuf_free(&out);
    recording_close(recording);
    return written;
}
